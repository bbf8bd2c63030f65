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

// warningPeriod is the slots between two windows of a warning SIB in the default cell.
const warningPeriod = 80

// frameAndSlot prints when transmissions were sent, as SFN.slot.
func frameAndSlot(s *airtest.Scene, sent []plugin.Transmission) []string {
	var times []string
	for _, tx := range sent {
		sfn, slot := s.Node.SubcarrierSpacing().SFN(tx.Slot)
		times = append(times, fmt.Sprint(sfn, ".", slot))
	}
	return times
}

func TestWindowsAtEverySpacingAcrossTheSFNWrap(t *testing.T) {
	// With windows of 40 slots, SIB6, SIB7 and SIB8 start 0, 40 and 80 slots into their period.
	tests := map[rrc.SubcarrierSpacing][]string{
		15:  {"1008.0", "1012.0", "1016.0", "0.0", "4.0", "8.0"},
		30:  {"1008.0", "1010.0", "1012.0", "0.0", "2.0", "4.0"},
		60:  {"1008.0", "1009.0", "1010.0", "0.0", "1.0", "2.0"},
		120: {"1008.0", "1008.40", "1009.0", "0.0", "0.40", "1.0"},
	}
	for scs, want := range tests {
		t.Run(fmt.Sprintf("%d kHz", scs), func(t *testing.T) {
			s := airtest.New(t, func(c *plugin.Config) {
				c.SubcarrierSpacing = scs
				c.Cells[0].WindowLength = 40
				c.Cells[0].WarningPeriodicity = 16
			})
			s.Now = scs.SlotsIn(1000)
			s.Send(airtest.Once(cbs.National, 1, 1), airtest.Once(cbs.Earthquake, 2, 1), airtest.Primary(1))

			sent := s.During(400*time.Millisecond, rrc.ChannelSI)
			if got := frameAndSlot(s, sent); !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
			for i, tx := range sent {
				if got := s.FirstSIB(tx).Type(); got != rrc.WarningSIBs()[i%3] {
					t.Errorf("window %d has %s", i, got)
				}
			}
		})
	}
}

func TestShortMessageAtEveryOccasionOfOneCycle(t *testing.T) {
	tests := map[string]struct {
		paging rrc.PCCHConfig
		want   []string
	}{
		"one occasion in a frame": {
			paging: rrc.PCCHConfig{DefaultPagingCycle: 32},
			want:   []string{"0.0", "16.0"},
		},
		"two occasions and an offset": {
			paging: rrc.PCCHConfig{DefaultPagingCycle: 32, FrameOffset: 3, Ns: 2},
			want:   []string{"13.0", "13.1", "29.0", "29.1"},
		},
		"listed first occasions": {
			paging: rrc.PCCHConfig{DefaultPagingCycle: 32, FrameOffset: 1, Ns: 2, FirstOccasions: []int{4, 27}},
			want:   []string{"1.7", "15.4", "17.7", "31.4"},
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].Paging = test.paging })
			s.Send(airtest.Once(cbs.National, 1, 1))

			sent := s.During(5*time.Second, rrc.ChannelShortMessage)
			if got := frameAndSlot(s, sent); !slices.Equal(got, test.want) || sent[0].Payload[0] != 0x40 {
				t.Errorf("%x at %v, want 40 at %v", sent[0].Payload, got, test.want)
			}
			if s.SIB1(s.Sent[0]).Scheduling == nil {
				t.Error("paging comes before the SIB1 that lists the warning")
			}
		})
	}
}

func TestConcurrentWarningsTakeFairTurns(t *testing.T) {
	s := airtest.New(t)
	s.Send(constantly(cbs.National, 0xa, 15), constantly(cbs.National, 0xb, 1), constantly(cbs.National, 0xc, 8))
	segmentCounts := []int{4, 1, 2}

	for window, tx := range s.During(20*time.Second, rrc.ChannelSI) {
		segment, ok := s.FirstSIB(tx).(*rrc.SIB8)
		if !ok {
			t.Fatalf("window %d has no SIB8", window)
		}
		warning := window % len(segmentCounts)
		round := window / len(segmentCounts)
		if segment.SerialNumber != uint16(0xa+warning) || segment.Number != round%segmentCounts[warning] {
			t.Fatalf("window %d has segment %d of %x", window, segment.Number, segment.SerialNumber)
		}
	}
}

func TestBroadcastsAreOnePeriodApart(t *testing.T) {
	tests := map[string]struct {
		period     time.Duration
		wantStarts []rrc.Slot
	}{
		"each at the next SIB1":     {period: 5 * time.Second, wantStarts: []rrc.Slot{0, 5120, 10080}},
		"back to back, with no gap": {period: time.Second, wantStarts: []rrc.Slot{0}},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			request := airtest.Once(cbs.National, 1, 1)
			request.RepetitionPeriod = test.period
			request.Broadcasts = 3
			s := airtest.New(t)
			s.Send(request)

			var starts []rrc.Slot
			sent := s.During(time.Minute, rrc.ChannelSI)
			for i, tx := range sent {
				if i == 0 || tx.Slot-sent[i-1].Slot > warningPeriod {
					starts = append(starts, tx.Slot)
				}
			}
			if !slices.Equal(starts, test.wantStarts) {
				t.Errorf("began at %v, want %v", starts, test.wantStarts)
			}
			if last := s.Events[len(s.Events)-1]; last.Kind != pws.Finished || last.Broadcasts != 3 {
				t.Errorf("the last event is %v", last)
			}
		})
	}
}

func TestThePrimaryEndsAfterItsDuration(t *testing.T) {
	s := airtest.New(t)
	s.Send(airtest.Primary(1))

	sent := s.During(2*time.Minute, rrc.ChannelSI)
	if last := sent[len(sent)-1].Slot; last != 59_920 || len(sent) != 750 {
		t.Errorf("%d windows, the last in slot %d", len(sent), last)
	}
	if s.NextSIB1().Scheduling != nil {
		t.Error("SIB6 is still scheduled")
	}
}

func TestSIB6IsOnTheAirBeforeSIB7(t *testing.T) {
	// The first SIB1 falls between the two windows of a long period.
	s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].WindowLength = 160 })
	s.Run(time.Millisecond)
	s.Send(airtest.Once(cbs.Earthquake, 1, 1), airtest.Primary(1))

	sent := s.During(2*time.Second, rrc.ChannelSI)
	if first := s.FirstSIB(sent[0]).Type(); first != rrc.TypeSIB6 {
		t.Errorf("%s comes first", first)
	}
}

func TestNoWindowMovesWhenWarningsComeAndGo(t *testing.T) {
	s := airtest.New(t, withSIBs(
		sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(0), Periodicity: 8},
		sibbuilder.SIB{Type: 19, Bytes: []byte{0}, Periodicity: 8},
	))
	random := rand.New(rand.NewPCG(7, 8))
	requests := []pws.WriteReplace{airtest.Primary(1), constantly(cbs.Tsunami, 2, 1), constantly(cbs.National, 3, 1)}
	offsets := make(map[rrc.SIBType]rrc.Slot)

	for range 300 {
		i := random.IntN(len(requests))
		if random.IntN(2) == 0 {
			s.Send(requests[i])
		} else {
			// A SIB that is stopped may come back in any window. All others stay.
			s.Cancel(requests[i])
			delete(offsets, rrc.WarningSIBs()[i])
		}

		wait := time.Duration(random.IntN(300)) * time.Millisecond
		for _, tx := range s.During(wait, rrc.ChannelSI) {
			sib := s.FirstSIB(tx).Type()
			offset := tx.Slot % warningPeriod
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
