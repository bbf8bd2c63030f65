package timetable_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

func TestPositioningSIBsTakeTheirWindowAndAreNoSIBType(t *testing.T) {
	sib2 := rrc.SIBTypeInfo{Type: 2}
	sib19 := rrc.SIBTypeInfo{Type: rrc.TypeSIB19}
	positioning := rrc.SIBTypeInfoV1700{Positioning: &rrc.PosSIBType{Type: 3}}
	sib1 := rrc.SIB1{
		Scheduling: &rrc.SISchedulingInfo{
			WindowLength: 20,
			Messages:     []rrc.SchedulingInfo{{Periodicity: 16, SIBs: []rrc.SIBTypeInfo{sib2}}},
		},
		PositioningMessages: 2,
		SchedulingV1700: &rrc.SISchedulingInfoV1700{Messages: []rrc.SchedulingInfo2{
			{WindowPosition: 4, Periodicity: 16, SIBs: []rrc.SIBTypeInfoV1700{positioning}},
			{WindowPosition: 6, Periodicity: 32, SIBs: []rrc.SIBTypeInfoV1700{positioning, {SIBTypeInfo: sib19}}},
		}},
	}
	want := timetable.Timetable{
		{Position: 1, Periodicity: 16, WindowLength: 20, SIBs: []rrc.SIBTypeInfo{sib2}},
		{Position: 4, Periodicity: 16, WindowLength: 20},
		{Position: 6, Periodicity: 32, WindowLength: 20, SIBs: []rrc.SIBTypeInfo{sib19}},
	}
	if diff := cmp.Diff(want, timetable.OfNR(&sib1)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestWhenAWindowIsOpen(t *testing.T) {
	// At 30 kHz, x = 50 is slot 10 of the frames with SFN mod 8 = 2, and the period has 160 slots.
	sixth := timetable.Message{Position: 6, Periodicity: 8, WindowLength: 10}
	cases := map[string]struct {
		message timetable.Message
		want    []rrc.Slot
	}{
		"the sixth window":  {sixth, []rrc.Slot{50, 210}},
		"beyond the period": {message: timetable.Message{Position: 17, Periodicity: 8, WindowLength: 10}},
		"no window length":  {message: timetable.Message{Position: 1, Periodicity: 8}},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			var starts []rrc.Slot
			for now := range rrc.Slot(320) {
				if start, open := c.message.WindowAround(now, 30); open {
					starts = append(starts, start)
				}
			}
			if len(starts) != 10*len(c.want) || !slices.Equal(slices.Compact(starts), c.want) {
				t.Errorf("the open slots are of the windows at %v, want 10 each of %v", starts, c.want)
			}
		})
	}
}

func TestPagingOccasions(t *testing.T) {
	pcch := &rrc.PCCHConfig{DefaultPagingCycle: 32, FrameSpacing: 8, FrameOffset: 3, Ns: 2, FirstOccasions: []int{4, 9}}
	// UE 6 has (SFN + 3) mod 32 = 8 × 2, which is SFN 13, and the occasion floor(6/4) mod 2 = 1.
	if got := timetable.PagingOccasion(pcch, 15, 32, 6); got != 139 {
		t.Errorf("UE 6 listens in slot %d", got)
	}
	if got := timetable.PagingOccasions(pcch, 15); !slices.Equal(got, []rrc.Slot{54, 59}) {
		t.Errorf("the occasions are in slots %v", got)
	}
}
