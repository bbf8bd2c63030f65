package ue_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
	"github.com/nrcast/nrcast/ue"
)

func TestLTEPagingOccasions(t *testing.T) {
	// With T = 32 the paging of a warning at 160 ms runs from slot 165 to 485.
	for _, test := range []struct {
		paging rrc.PCCHConfig
		id     uint64
		want   rrc.Slot
	}{
		{rrc.PCCHConfig{FrameSpacing: 32}, 5, 329},
		{rrc.PCCHConfig{FrameSpacing: 4}, 5, 209},
		{rrc.PCCHConfig{Ns: 2}, 20, 204},
		{rrc.PCCHConfig{Ns: 4}, 20, 200},
		{rrc.PCCHConfig{Ns: 4}, 2*32 + 20, 205},
	} {
		test.paging.DefaultPagingCycle = 32
		s, phone := camp(t, ue.Config{ID: test.id}, airtest.LTE, func(c *plugin.Config) { c.Cells[0].Paging = test.paging })
		s.Run(time.Millisecond) // SIB2 comes in slot 160
		var paged []rrc.Slot
		s.OnEvent = func(_ *air.Phone, e ue.Event) {
			if e.Kind == ue.Paged {
				paged = append(paged, e.Slot)
			}
		}
		s.Send(airtest.Once(cbs.National, 1, 15))
		if s.Run(2 * time.Second); !slices.Equal(paged, []rrc.Slot{test.want}) {
			t.Errorf("%+v: paged in slots %v", test, paged)
		}
		wantShown(t, phone, 1)
	}
}

func TestLTEWakesOnlyThePhonesThatCare(t *testing.T) {
	s, etws := camp(t, ue.Config{NoCMAS: true}, airtest.LTE)
	cmas := s.Add("", ue.Config{NoETWS: true})
	s.Run(time.Second)
	before := cmas.Counters()
	s.Send(airtest.Primary(1))
	s.Run(3 * time.Second)
	if wantShown(t, etws, 1); cmas.Counters() != before {
		t.Errorf("the phone without ETWS has read %+v", cmas.Counters())
	}
}

func TestLTEByProfile(t *testing.T) {
	request := fenced(t, airtest.Once(cbs.Earthquake, 1, 15))
	request.WarningType, request.SecurityInformation = rrc.Some(cbs.Popup), bytes.Repeat([]byte{7}, 50)
	for profile, want := range map[rrc.Profile][]byte{rrc.Standard: nil, rrc.Extended: nil, rrc.Draft: request.SecurityInformation} {
		s, phone := camp(t, ue.Config{Profile: profile, Position: &outside}, airtest.LTE, func(c *plugin.Config) { c.Profile = profile })
		s.Send(request, fenced(t, airtest.Once(cbs.National, 2, 15)))
		s.Run(3 * time.Second)
		wantShown(t, phone, 2) // only SIB12 has coordinates
		if got := phone.Shown[0].Alert.SecurityInformation; !bytes.Equal(got, want) || !bytes.Equal(phone.Shown[1].Alert.Message.Contents, request.Contents) {
			t.Errorf("%s: security information %x, then %s", profile, got, phone.Shown[1].Alert)
		}
		if got, want := s.Events[1].String(), "4352/0x0001 started in SIB11, 5 segments: it goes out without its coordinates: ETWS in LTE has no place for them"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// Moving to another network shows what RRC keeps, as the layer above then takes
// every warning for new.
func TestWhatLTEKeepsOnEnteringACell(t *testing.T) {
	secondary := airtest.Once(cbs.Earthquake, 1, 5) // two segments
	other := airtest.Once(cbs.Earthquake, 2, 5)
	const none = -1
	type heard struct {
		request pws.WriteReplace
		missed  int
	}
	tests := []struct {
		name           string
		before         []heard
		after          heard
		shownAfterward int
	}{
		{"the key of SIB10", []heard{{airtest.Primary(1), none}}, heard{airtest.Primary(1), none}, 0},
		{"only the last one", []heard{{airtest.Primary(1), none}, {airtest.Primary(2), none}}, heard{airtest.Primary(1), none}, 1},
		{"the key of a whole SIB11", []heard{{secondary, none}}, heard{secondary, none}, 0},
		{"not that of an unfinished one", []heard{{secondary, 1}}, heard{secondary, none}, 1},
		{"nor one before that", []heard{{secondary, none}, {other, 1}}, heard{secondary, none}, 1},
		{"nor its segments", []heard{{secondary, 1}}, heard{secondary, 0}, 0},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, phone := camp(t, ue.Config{}, airtest.LTE)
			hear := func(h heard) {
				phone.Misses = func(tx plugin.Transmission) bool {
					message, _ := lte.ParseSystemInformation(tx.Payload, rrc.Standard)
					return tx.Channel == rrc.ChannelLTESI && slices.ContainsFunc(message.SIBs, func(sib lte.SIB) bool {
						segment, ok := sib.(*lte.SIB11)
						return ok && segment.Number == h.missed
					})
				}
				s.Send(h.request)
				s.Run(3 * time.Second)
			}
			for _, h := range test.before {
				hear(h)
			}
			s.Restart(func(c *plugin.Config) { c.PLMN.MNC = "01" })
			s.Enter(phone, 0)
			phone.Shown = nil
			hear(test.after)
			wantShown(t, phone, test.shownAfterward)
		})
	}
}

func TestOneHistoryServesBothRadios(t *testing.T) {
	s, phone := camp(t, ue.Config{}, func(c *plugin.Config) { c.SubcarrierSpacing = 120 })
	request := airtest.Once(cbs.National, 1, 1)
	s.Send(request)
	s.Run(3 * time.Second)
	s.Now = lte.SubcarrierSpacing.Slots(s.Elapsed(s.Now))
	s.Restart(airtest.LTE, func(c *plugin.Config) { c.SubcarrierSpacing = 0 })
	s.Enter(phone, 0)
	s.Send(request)
	s.Run(3 * time.Second)
	if wantShown(t, phone, 1); phone.Why(request.Key) != ue.Duplicate {
		t.Errorf("got %s", phone.Why(request.Key))
	}
}
