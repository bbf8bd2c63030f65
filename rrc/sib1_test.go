package rrc_test

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

// withTestScheduling returns the SIB1 with SIB8 in its first list and SIB20 in its second.
func withTestScheduling(sib1 rrc.SIB1) rrc.SIB1 {
	sib8 := rrc.SIBTypeInfo{Type: rrc.TypeSIB8, ValueTag: rrc.Some(3)}
	sib1.Scheduling = &rrc.SISchedulingInfo{
		Messages:        []rrc.SchedulingInfo{{Periodicity: 8, SIBs: []rrc.SIBTypeInfo{sib8}}},
		WindowLength:    10,
		PWSValidityTime: 10,
	}

	sib20 := rrc.SIBTypeInfoV1700{SIBTypeInfo: rrc.SIBTypeInfo{Type: rrc.TypeSIB20, ValueTag: rrc.Some(1)}}
	sib1.SchedulingV1700 = &rrc.SISchedulingInfoV1700{
		Messages: []rrc.SchedulingInfo2{{WindowPosition: 5, Periodicity: 32, SIBs: []rrc.SIBTypeInfoV1700{sib20}}},
	}
	return sib1
}

// A sib1Summary is the fields that a SIB1 vector states.
type sib1Summary struct {
	Cell              rrc.CellIdentity
	PagingCycle       number
	ModificationCoeff number
	Scheduled         [][]number
	HasV1700          bool
}

func summaryOfVector(v vectors.SIB1) sib1Summary {
	summary := sib1Summary{
		Cell:              v.CellIdentity,
		PagingCycle:       numberIn(v.DefaultPagingCycle),
		ModificationCoeff: numberIn(v.ModificationPeriodCoeff),
		HasV1700:          v.HasSchedulingInfoV1700,
	}
	for _, names := range v.Scheduled {
		var types []number
		for _, name := range names {
			types = append(types, numberIn(name))
		}
		summary.Scheduled = append(summary.Scheduled, types)
	}
	return summary
}

func summaryOfSIB1(sib1 rrc.SIB1) sib1Summary {
	summary := sib1Summary{Cell: sib1.CellIdentity, HasV1700: sib1.SchedulingV1700 != nil}
	if cell := sib1.ServingCell; cell != nil {
		summary.PagingCycle = number(cell.PCCH.DefaultPagingCycle)
		summary.ModificationCoeff = number(cell.BCCH.ModificationPeriodCoeff)
	}
	if sib1.Scheduling == nil {
		return summary
	}
	for _, message := range sib1.Scheduling.Messages {
		var types []number
		for _, sib := range message.SIBs {
			types = append(types, number(sib.Type))
		}
		summary.Scheduled = append(summary.Scheduled, types)
	}
	return summary
}

func TestSIB1Vectors(t *testing.T) {
	for _, v := range vectors.AllSIB1(t) {
		t.Run(v.Name, func(t *testing.T) {
			sib1, err := rrc.ParseSIB1(v.Hex)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(summaryOfVector(v), summaryOfSIB1(sib1), cmpopts.EquateEmpty()); diff != "" {
				t.Error(diff)
			}
			// Failing without the last octet shows that the parser walks the whole message.
			malformed.CheckTruncations(t, v.Hex, sib1Codec().parseError)
		})
	}
}

func TestSIB1RoundTrip(t *testing.T) {
	sib1 := withTestScheduling(rrc.SIB1{
		PLMN:         rrc.PLMN{MCC: "001", MNC: "001"},
		TAC:          rrc.Some[rrc.TAC](0xabcdef),
		CellIdentity: 1<<36 - 1,
		ServingCell: &rrc.ServingCellConfig{
			Band:              78,
			SubcarrierSpacing: 30,
			BCCH:              rrc.BCCHConfig{ModificationPeriodCoeff: 4},
			PCCH:              rrc.PCCHConfig{DefaultPagingCycle: 64, FrameSpacing: 4, FrameOffset: 3, Ns: 2},
		},
	})
	encoded := sib1Codec().checkRoundTrip(t, sib1)

	if _, err := rrc.ParseSystemInformation(encoded, rrc.Standard); !errors.Is(err, rrc.ErrUnsupported) {
		t.Errorf("read as an SI message: got %v, want ErrUnsupported", err)
	}
}

func TestSIB1TemplateKeepsEveryOtherBit(t *testing.T) {
	for _, v := range vectors.AllSIB1(t) {
		t.Run(v.Name, func(t *testing.T) {
			template, original, err := rrc.NewSIB1Template(v.Hex)
			if err != nil {
				t.Fatal(err)
			}
			got, err := template.WithScheduling(original.Scheduling, original.SchedulingV1700)
			if err != nil || !bytes.Equal(got, v.Hex) {
				t.Errorf("with its own lists: got %x, %v; want %x", got, err, v.Hex)
			}
			checkReplacedScheduling(t, template, original)
		})
	}
}

func checkReplacedScheduling(t *testing.T, template *rrc.SIB1Template, original rrc.SIB1) {
	t.Helper()
	want := withTestScheduling(original)
	changed, err := template.WithScheduling(want.Scheduling, want.SchedulingV1700)
	if err != nil {
		t.Fatal(err)
	}
	sib1Codec().checkParses(t, want, changed)
}

func FuzzSIB1(f *testing.F) {
	for _, v := range vectors.AllSIB1(f) {
		f.Add([]byte(v.Hex))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		if template, sib1, err := rrc.NewSIB1Template(message); err == nil {
			checkReplacedScheduling(t, template, sib1)
			checkReplacedNTNFields(t, message)
		}
	})
}

func TestSlotsAtEverySpacing(t *testing.T) {
	slotsPerFrame := map[rrc.SubcarrierSpacing]rrc.Slot{15: 10, 30: 20, 60: 40, 120: 80}
	for scs, perFrame := range slotsPerFrame {
		t.Run(fmt.Sprintf("%d kHz", scs), func(t *testing.T) {
			if got := scs.Duration(perFrame); got != rrc.Frames(1).Duration() {
				t.Errorf("a frame lasts %v", got)
			}
			if got := scs.Slots(rrc.Frames(7).Duration()); got != 7*perFrame {
				t.Errorf("7 frames have %d slots", got)
			}
			if sfn, slot := scs.SFN(1025*perFrame + 3); sfn != 1 || slot != 3 {
				t.Errorf("3 slots into frame 1025 is %d.%d, want 1.3", sfn, slot)
			}
		})
	}
}
