package deliverysim

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestAnAndroidPhoneThatWalksInIsAlertedOnlyWithARecheck(t *testing.T) {
	tests := []struct {
		name    string
		amf     amfKind
		rat     rrc.RAT
		profile rrc.Profile
		recheck int
	}{
		{name: "no recheck", amf: ourGateway},
		{name: "standard", amf: ourGateway, recheck: 30},
		{name: "the shortest period", amf: ourGateway, recheck: 6},
		{name: "extended", amf: ourGateway, profile: rrc.Extended, recheck: 6},
		{name: "draft", amf: ourGateway, profile: rrc.Draft, recheck: 6},
		{name: "LTE", amf: ourGateway, rat: rrc.EUTRA, recheck: 6},
		{name: "no roster", amf: standardAMF, recheck: 30},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				config := nodeConfig(1, test.rat)
				config.Profile = test.profile
				addCell(&config, 1)
				l := layout{amf: test.amf, cbcs: 1, nodes: []plugin.Config{config}, latency: time.Millisecond}
				walkIn(t, newWorld(t, chance.New(0, 0), l), test.recheck)
			})
		})
	}
}

func walkIn(t *testing.T, w *world, recheckSeconds int) {
	c := w.cells()[0]
	c.switchOn(ue.Config{Model: ue.Android, Position: &geo.Point{Latitude: 25, Longitude: 121}})
	options := alert.Options{Type: "extreme", RecheckSeconds: rrc.Some(recheckSeconds), MaxWaitSeconds: rrc.Some(20)}
	request := alert.Request{Options: options, Text: "Leave", Places: alert.Places{Circles: []string{fence}}}
	_, err := w.cbcs[0].client().Send(context.Background(), request)
	w.must(err)

	time.Sleep(100 * time.Second)
	if early := c.movePhone(fenceCentre); early != nil {
		t.Fatalf("outside the area, the phone shows %q", early)
	}
	time.Sleep(time.Duration(recheckSeconds)*time.Second + listening)
	want := []string{"Leave"}
	if recheckSeconds == 0 {
		time.Sleep(time.Minute)
		want = nil
	}
	if shown := c.switchPhoneOff(); !slices.Equal(shown, want) {
		t.Errorf("the phone shows %q, want %q\n%s", shown, want, w.transcript)
	}
	if listed, err := w.cbcs[0].client().List(context.Background(), 9, false); err != nil || listed[0].Problems != nil {
		t.Errorf("the list: %v\n%s", err, listed)
	}
}

// movePhone returns the texts that the phone has shown so far.
func (c *cell) movePhone(to geo.Point) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.noteShown(c.phone.Move(c.lastSlot, to))
	return c.heard
}
