package ue_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestOnlyTheDraftOfLTEDropsARepeatForEver(t *testing.T) {
	shownByProfile := map[rrc.Profile]int{rrc.Standard: 4, rrc.Extended: 4, rrc.Draft: 2}
	for profile, want := range shownByProfile {
		for _, mnc := range []string{"93", "01"} {
			t.Run(fmt.Sprint(profile, "/MNC ", mnc), func(t *testing.T) {
				s, phone := camp(t, ue.Config{Profile: profile}, airtest.LTE, inProfile(profile))
				for range 2 {
					s.Send(airtest.Primary(1), airtest.Once(cbs.Earthquake, 1, 1))
					s.Run(2 * time.Minute)
					wantShown(t, phone, 2)
				}

				s.Now += s.Node.SubcarrierSpacing().Slots(25 * time.Hour)
				s.Restart(func(c *plugin.Config) { c.PLMN.MNC = mnc })
				s.Enter(phone, 0)
				s.Send(airtest.Primary(1), airtest.Once(cbs.Earthquake, 1, 1))
				s.Run(10 * time.Second)
				wantShown(t, phone, want)
			})
		}
	}
}

func TestASharedMCCHasTheOneHourRuleInJapan(t *testing.T) {
	tests := []struct {
		name     string
		mcc      string
		position *geo.Point
		shown    int
	}{
		{name: "Tokyo", mcc: "901", position: new(at(35.68, 139.77)), shown: 2},
		{name: "Wakkanai", mcc: "999", position: new(at(45.42, 141.67)), shown: 2},
		{name: "Nemuro", mcc: "901", position: new(at(43.33, 145.58)), shown: 2},
		{name: "Tsushima", mcc: "901", position: new(at(34.2, 129.29)), shown: 2},
		{name: "Yonaguni", mcc: "901", position: new(at(24.47, 123)), shown: 2},
		{name: "Chichijima", mcc: "901", position: new(at(27.09, 142.19)), shown: 2},
		{name: "Busan", mcc: "901", position: new(at(35.1, 129.04)), shown: 1},
		{name: "Taipei", mcc: "901", position: new(at(25.03, 121.56)), shown: 1},
		{name: "Vladivostok", mcc: "901", position: new(at(43.12, 131.89)), shown: 1},
		{name: "no position", mcc: "901", shown: 1},
		{name: "another country's MCC", mcc: "208", position: new(at(35.68, 139.77)), shown: 1},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			config := ue.Config{Position: test.position, Profile: rrc.Standard}
			s, phone := camp(t, config, func(c *plugin.Config) { c.PLMN.MCC = test.mcc })
			s.OnAir = nil
			s.Send(airtest.Every(31*time.Minute, airtest.Once(cbs.National, 1, 1)))
			s.Run(time.Hour)
			wantShown(t, phone, 1)
			s.Run(3 * time.Minute)
			wantShown(t, phone, test.shown)
		})
	}
}

func TestAPhoneSaysThatAPrimaryCameTooLate(t *testing.T) {
	s, _ := camp(t, ue.Config{})
	s.Send(airtest.Once(cbs.Earthquake, 1, 1))
	s.Run(3 * time.Second)

	silences := record(s, ue.Silent)
	s.Send(airtest.Primary(1))
	s.Run(3 * time.Second)
	if !slices.Contains(silences.lines(), "does not show 4352/0x0001: its secondary notification came first") {
		t.Errorf("got %q", silences.lines())
	}
}
