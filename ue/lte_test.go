package ue_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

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
	tests := []struct {
		name   string
		paging rrc.PCCHConfig
		id     uint64
		want   rrc.Slot
	}{
		{name: "one paging frame", paging: rrc.PCCHConfig{FrameSpacing: 32}, id: 5, want: 329},
		{name: "eight paging frames", paging: rrc.PCCHConfig{FrameSpacing: 4}, id: 5, want: 209},
		{name: "the first of two occasions", paging: rrc.PCCHConfig{Ns: 2}, id: 20, want: 204},
		{name: "the first of four occasions", paging: rrc.PCCHConfig{Ns: 4}, id: 20, want: 200},
		{name: "the third of four occasions", paging: rrc.PCCHConfig{Ns: 4}, id: 2*32 + 20, want: 205},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.paging.DefaultPagingCycle = 32
			s, phone := camp(t, ue.Config{ID: test.id}, airtest.LTE, withPaging(test.paging))
			s.Run(time.Millisecond) // SIB2 comes in slot 160
			paged := record(s, ue.Paged)

			s.Send(airtest.Once(cbs.National, 1, 15))
			s.Run(2 * time.Second)
			if !slices.Equal(paged.slots(), []rrc.Slot{test.want}) {
				t.Errorf("paged in slots %v, want %d", paged.slots(), test.want)
			}
			wantShown(t, phone, 1)
		})
	}
}

func TestLTEWakesOnlyThePhonesThatCare(t *testing.T) {
	s, etws := camp(t, ue.Config{NoCMAS: true}, airtest.LTE)
	cmas := s.Add("", ue.Config{NoETWS: true})
	s.Run(time.Second)
	before := cmas.Counters()

	s.Send(airtest.Primary(1))
	s.Run(3 * time.Second)
	wantShown(t, etws, 1)
	if cmas.Counters() != before {
		t.Errorf("the phone without ETWS has read %+v", cmas.Counters())
	}
}

func TestLTEByProfile(t *testing.T) {
	request := fenced(t, airtest.Once(cbs.Earthquake, 1, 15))
	request.WarningType = rrc.Some(cbs.Popup)
	request.SecurityInformation = bytes.Repeat([]byte{7}, 50)
	security := map[rrc.Profile][]byte{rrc.Standard: nil, rrc.Extended: nil, rrc.Draft: request.SecurityInformation}
	for profile, wantSecurity := range security {
		t.Run(profile.String(), func(t *testing.T) {
			s, phone := camp(t, ue.Config{Profile: profile, Position: &outside}, airtest.LTE, inProfile(profile))
			s.Send(request, fenced(t, airtest.Once(cbs.National, 2, 15)))
			s.Run(3 * time.Second)

			wantShown(t, phone, 2) // only SIB12 has coordinates
			if got := phone.Shown[0].Alert.SecurityInformation; !bytes.Equal(got, wantSecurity) {
				t.Errorf("the security information is %x", got)
			}
			if secondary := phone.Shown[1].Alert; !bytes.Equal(secondary.Message.Contents, request.Contents) {
				t.Errorf("the secondary notification is %s", secondary)
			}
			const want = "4352/0x0001 started in SIB11, 5 segments: " +
				"it goes out without its coordinates: ETWS in LTE has no place for them"
			if got := s.Events[1].String(); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}

// sib11Segment matches the transmissions of one segment of SIB11. If number is absent, it matches none.
func sib11Segment(t *testing.T, number rrc.Optional[int]) func(plugin.Transmission) bool {
	return func(tx plugin.Transmission) bool {
		if tx.Channel != rrc.ChannelLTESI {
			return false
		}
		message, err := lte.ParseSystemInformation(tx.Payload, rrc.Draft)
		if len(message.SIBs) == 0 {
			t.Fatalf("%x has no SIB: %v", tx.Payload, err)
		}
		return slices.ContainsFunc(message.SIBs, func(sib lte.SIB) bool {
			sib11, isSIB11 := sib.(*lte.SIB11)
			return isSIB11 && rrc.Some(sib11.Number) == number
		})
	}
}

// Moving to another network shows what RRC keeps in the draft, as the layer above then takes
// every warning for new.
func TestWhatLTEKeepsOnEnteringACell(t *testing.T) {
	type heard struct {
		request       pws.WriteReplace
		missedSegment rrc.Optional[int]
	}
	primary := heard{request: airtest.Primary(1)}
	otherPrimary := heard{request: airtest.Primary(2)}
	secondary := heard{request: airtest.Once(cbs.Earthquake, 1, 5)} // two segments
	firstHalf := heard{request: secondary.request, missedSegment: rrc.Some(1)}
	secondHalf := heard{request: secondary.request, missedSegment: rrc.Some(0)}
	halfOfAnother := heard{request: airtest.Once(cbs.Earthquake, 2, 5), missedSegment: rrc.Some(1)}

	tests := []struct {
		name   string
		before []heard
		after  heard
		shown  int // after the move
	}{
		{name: "the key of SIB10", before: []heard{primary}, after: primary, shown: 0},
		{name: "only the last one", before: []heard{primary, otherPrimary}, after: primary, shown: 1},
		{name: "the key of a whole SIB11", before: []heard{secondary}, after: secondary, shown: 0},
		{name: "not that of an unfinished one", before: []heard{firstHalf}, after: secondary, shown: 1},
		{name: "nor one before that", before: []heard{secondary, halfOfAnother}, after: secondary, shown: 1},
		{name: "nor its segments", before: []heard{firstHalf}, after: secondHalf, shown: 0},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, phone := camp(t, ue.Config{Profile: rrc.Draft}, airtest.LTE, inProfile(rrc.Draft))
			hear := func(h heard) {
				phone.Misses = sib11Segment(t, h.missedSegment)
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
			wantShown(t, phone, test.shown)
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

	wantShown(t, phone, 1)
	if why := phone.Why(request.Key); why != ue.Duplicate {
		t.Errorf("got %s", why)
	}
}
