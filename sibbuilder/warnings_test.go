package sibbuilder_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

func constantly(id cbs.MessageIdentifier, serial cbs.SerialNumber, pages int) pws.WriteReplace {
	return airtest.Every(time.Second, airtest.Once(id, serial, pages))
}

// frameAndSlot prints when transmissions were sent, as SFN.slot.
func frameAndSlot(s *airtest.Scene, sent []plugin.Transmission) (times []string) {
	for _, tx := range sent {
		sfn, slot := s.Node.SubcarrierSpacing().SFN(tx.Slot)
		times = append(times, fmt.Sprint(sfn, ".", slot))
	}
	return times
}

func TestWindowsAtEverySpacingAcrossTheSFNWrap(t *testing.T) {
	// With windows of 40 slots, x is 0, 40 and 80 for SIB6, SIB7 and SIB8.
	for scs, want := range map[rrc.SubcarrierSpacing][]string{
		15:  {"1008.0", "1012.0", "1016.0", "0.0", "4.0", "8.0"},
		30:  {"1008.0", "1010.0", "1012.0", "0.0", "2.0", "4.0"},
		60:  {"1008.0", "1009.0", "1010.0", "0.0", "1.0", "2.0"},
		120: {"1008.0", "1008.40", "1009.0", "0.0", "0.40", "1.0"},
	} {
		s := airtest.New(t, func(c *plugin.Config) {
			c.SubcarrierSpacing, c.Cells[0].WindowLength, c.Cells[0].WarningPeriodicity = scs, 40, 16
		})
		s.Now = scs.SlotsIn(1000)
		s.Send(airtest.Once(cbs.National, 1, 1), airtest.Once(cbs.Earthquake, 1, 1), airtest.Primary(1))
		sent := s.During(400*time.Millisecond, rrc.ChannelSI)
		if got := frameAndSlot(s, sent); !slices.Equal(got, want) {
			t.Errorf("%d kHz: got %v, want %v", scs, got, want)
		}
		for i, tx := range sent {
			if got := s.FirstSIB(tx).Type(); got != rrc.WarningSIBs()[i%3] {
				t.Errorf("%d kHz: window %d has %s", scs, i, got)
			}
		}
	}
}

func TestShortMessageAtEveryOccasionOfOneCycle(t *testing.T) {
	tests := []struct {
		paging rrc.PCCHConfig
		want   []string
	}{
		{rrc.PCCHConfig{DefaultPagingCycle: 32}, []string{"0.0", "16.0"}},
		{rrc.PCCHConfig{DefaultPagingCycle: 32, FrameOffset: 3, Ns: 2}, []string{"13.0", "13.1", "29.0", "29.1"}},
		{rrc.PCCHConfig{DefaultPagingCycle: 32, FrameOffset: 1, Ns: 2, FirstOccasions: []int{4, 27}}, []string{"1.7", "15.4", "17.7", "31.4"}},
	}
	for _, test := range tests {
		s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].Paging = test.paging })
		s.Send(airtest.Once(cbs.National, 1, 1))
		sent := s.During(5*time.Second, rrc.ChannelShortMessage)
		if got := frameAndSlot(s, sent); !slices.Equal(got, test.want) || sent[0].Payload[0] != 0x40 {
			t.Errorf("%+v: %x at %v, want 40 at %v", test.paging, sent[0].Payload, got, test.want)
		}
		if s.SIB1(s.Sent[0]).Scheduling == nil {
			t.Error("paging comes before the SIB1 that lists the warning")
		}
	}
}

func TestConcurrentWarningsTakeFairTurns(t *testing.T) {
	s := airtest.New(t)
	s.Send(constantly(cbs.National, 0xa, 15), constantly(cbs.National, 0xb, 1), constantly(cbs.National, 0xc, 8))
	for i, tx := range s.During(20*time.Second, rrc.ChannelSI) {
		segment, _ := s.FirstSIB(tx).(*rrc.SIB8)
		if segments := []int{4, 1, 2}[i%3]; segment.SerialNumber != uint16(0xa+i%3) || segment.Number != i/3%segments {
			t.Fatalf("window %d has segment %d of %x", i, segment.Number, segment.SerialNumber)
		}
	}
}

func TestBroadcastsAreOnePeriodApart(t *testing.T) {
	for period, want := range map[time.Duration][]rrc.Slot{
		5 * time.Second: {0, 5120, 10080}, // each at the next SIB1
		time.Second:     {0},              // back to back, so with no gap
	} {
		s, request := airtest.New(t), airtest.Once(cbs.National, 1, 1)
		request.RepetitionPeriod, request.Broadcasts = period, 3
		s.Send(request)
		var starts []rrc.Slot
		previous := rrc.Slot(-1000)
		for _, tx := range s.During(time.Minute, rrc.ChannelSI) {
			if tx.Slot-previous > 80 {
				starts = append(starts, tx.Slot)
			}
			previous = tx.Slot
		}
		if last := s.Events[len(s.Events)-1]; !slices.Equal(starts, want) || last.Kind != pws.Finished || last.Broadcasts != 3 {
			t.Errorf("every %v: began at %v, want %v; then %v", period, starts, want, last)
		}
	}
}

func TestThePrimaryEndsAfterItsDuration(t *testing.T) {
	s := airtest.New(t)
	s.Send(airtest.Primary(1))
	sent := s.During(2*time.Minute, rrc.ChannelSI)
	if last := sent[len(sent)-1].Slot; last != 59_920 || len(sent) != 750 || s.NextSIB1().Scheduling != nil {
		t.Errorf("%d windows, the last in slot %d", len(sent), last)
	}
}

func TestSIB6IsOnTheAirBeforeSIB7(t *testing.T) {
	// The first SIB1 falls between the two windows of a long period.
	s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].WindowLength = 160 })
	s.Run(time.Millisecond)
	s.Send(airtest.Once(cbs.Earthquake, 1, 1), airtest.Primary(1))
	if first := s.FirstSIB(s.During(2*time.Second, rrc.ChannelSI)[0]).Type(); first != rrc.TypeSIB6 {
		t.Errorf("%s comes first", first)
	}
}

func TestNoWindowMovesWhenWarningsComeAndGo(t *testing.T) {
	s := airtest.New(t, func(c *plugin.Config) {
		c.Cells[0].SIBs = []sibbuilder.SIB{{Type: 9, Bytes: airtest.SIB9(0), Periodicity: 8}, {Type: 19, Bytes: []byte{0}, Periodicity: 8}}
	})
	random := rand.New(rand.NewPCG(7, 8))
	requests := []pws.WriteReplace{airtest.Primary(1), constantly(cbs.Tsunami, 2, 1), constantly(cbs.National, 3, 1)}
	offsets := make(map[rrc.SIBType]rrc.Slot)
	for range 300 {
		// A SIB that is stopped may come back in any place. All others stay.
		if i := random.IntN(3); random.IntN(2) == 0 {
			s.Send(requests[i])
		} else {
			s.Cancel(requests[i])
			delete(offsets, rrc.WarningSIBs()[i])
		}
		for _, tx := range s.During(time.Duration(random.IntN(300))*time.Millisecond, rrc.ChannelSI) {
			sib, offset := s.FirstSIB(tx).Type(), tx.Slot%80
			if before, known := offsets[sib]; known && before != offset {
				t.Fatalf("%s has moved from slot %d to %d of its period", sib, before, offset)
			}
			offsets[sib] = offset
		}
	}
	if offsets[9] != 0 || offsets[19] != 40 {
		t.Errorf("SIB9 and SIB19 are at %v", offsets)
	}
}

func ExampleBuilder() {
	cells := pws.NewCells(nil)
	warnings, _ := cells.Add(pws.CellConfig{Format: pws.Format{MaxOctets: 372}, SubcarrierSpacing: 15})
	builder, _ := sibbuilder.New(sibbuilder.Config{
		Cell: rrc.CGI{PLMN: rrc.PLMN{MCC: "001", MNC: "01"}}, SubcarrierSpacing: 15, WindowLength: 10, MaxSIOctets: 372,
		BCCH: rrc.BCCHConfig{ModificationPeriodCoeff: 2},
		PCCH: rrc.PCCHConfig{DefaultPagingCycle: 32, FrameSpacing: 16, FrameOffset: 12, Ns: 1},
	}, warnings)

	builder.Start(0)
	cells.WriteReplace(0, pws.WriteReplace{WarningType: rrc.Some(cbs.WarningTsunami)})
	for builder.Next() <= 160 {
		tx, _ := builder.Take()
		fmt.Print(tx.Slot, ":", tx.Channel, " ")
	}
	// Output: 0:sib1 0:si 40:short-message 80:si 160:sib1 160:si
}
