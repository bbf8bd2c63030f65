package rrc_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func warningScheduling() (*rrc.SISchedulingInfo, *rrc.SISchedulingInfoV1700) {
	return &rrc.SISchedulingInfo{
			Messages:     []rrc.SchedulingInfo{{Periodicity: 8, SIBs: []rrc.SIBTypeInfo{{Type: rrc.TypeSIB8, ValueTag: rrc.Some(3)}}}},
			WindowLength: 10, PWSValidityTime: 10,
		}, &rrc.SISchedulingInfoV1700{Messages: []rrc.SchedulingInfo2{{
			WindowPosition: 5, Periodicity: 32,
			SIBs: []rrc.SIBTypeInfoV1700{{SIBTypeInfo: rrc.SIBTypeInfo{Type: 20, ValueTag: rrc.Some(1)}}},
		}}}
}

func TestSIB1Vectors(t *testing.T) {
	for _, v := range vectors.AllSIB1(t) {
		t.Run(v.Name, func(t *testing.T) {
			sib1, err := rrc.ParseSIB1(v.Hex)
			if err != nil {
				t.Fatal(err)
			}
			type fields struct {
				Cell         rrc.CellIdentity
				Cycle, Coeff number
				Scheduled    [][]number
				HasV1700     bool
			}
			got := fields{Cell: sib1.CellIdentity, HasV1700: sib1.SchedulingV1700 != nil}
			if cell := sib1.ServingCell; cell != nil {
				got.Cycle, got.Coeff = number(cell.PCCH.DefaultPagingCycle), number(cell.BCCH.ModificationPeriodCoeff)
			}
			if sib1.Scheduling != nil {
				for _, message := range sib1.Scheduling.Messages {
					var types []number
					for _, sib := range message.SIBs {
						types = append(types, number(sib.Type))
					}
					got.Scheduled = append(got.Scheduled, types)
				}
			}
			want := fields{v.CellIdentity, numberIn(v.DefaultPagingCycle), numberIn(v.ModificationPeriodCoeff), nil, v.HasSchedulingInfoV1700}
			for _, names := range v.Scheduled {
				var types []number
				for _, name := range names {
					types = append(types, numberIn(name))
				}
				want.Scheduled = append(want.Scheduled, types)
			}
			if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
				t.Error(diff)
			}
			// Failing on the last octet shows that the parser walks the whole message.
			for size := range len(v.Hex) {
				if _, err := rrc.ParseSIB1(v.Hex[:size]); !errors.Is(err, rrc.ErrTruncated) {
					t.Fatalf("the first %d of %d octets: got %v, want ErrTruncated", size, len(v.Hex), err)
				}
			}
		})
	}
}

func TestSIB1RoundTrip(t *testing.T) {
	want := rrc.SIB1{
		PLMN: rrc.PLMN{MCC: "001", MNC: "001"}, TAC: rrc.Some[rrc.TAC](0xabcdef), CellIdentity: 1<<36 - 1,
		ServingCell: &rrc.ServingCellConfig{
			Band: 78, SubcarrierSpacing: 30,
			BCCH: rrc.BCCHConfig{ModificationPeriodCoeff: 4},
			PCCH: rrc.PCCHConfig{DefaultPagingCycle: 64, FrameSpacing: 4, FrameOffset: 3, Ns: 2},
		},
	}
	want.Scheduling, want.SchedulingV1700 = warningScheduling()
	encoded, err := want.Append(nil)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := rrc.ParseSIB1(encoded); err != nil || !cmp.Equal(want, got) {
		t.Errorf("%v\n%s", err, cmp.Diff(want, got))
	}
	if _, err := rrc.ParseSystemInformation(encoded, rrc.Standard); !errors.Is(err, rrc.ErrUnsupported) {
		t.Errorf("read as an SI message: got %v, want ErrUnsupported", err)
	}
}

func TestSIB1TemplateKeepsEveryOtherBit(t *testing.T) {
	for _, v := range vectors.AllSIB1(t) {
		template, original, err := rrc.NewSIB1Template(v.Hex)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := template.WithScheduling(original.Scheduling, original.SchedulingV1700); err != nil || !bytes.Equal(got, v.Hex) {
			t.Errorf("%s with its own lists: got %x, %v; want %x", v.Name, got, err, v.Hex)
		}
		checkReplacedScheduling(t, template, original)
	}
}

func checkReplacedScheduling(t *testing.T, template *rrc.SIB1Template, want rrc.SIB1) {
	t.Helper()
	want.Scheduling, want.SchedulingV1700 = warningScheduling()
	changed, err := template.WithScheduling(want.Scheduling, want.SchedulingV1700)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := rrc.ParseSIB1(changed); err != nil || !cmp.Equal(want, got) {
		t.Errorf("%x: %v\n%s", changed, err, cmp.Diff(want, got))
	}
}

func FuzzSIB1(f *testing.F) {
	for _, v := range vectors.AllSIB1(f) {
		f.Add([]byte(v.Hex))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		if template, sib1, err := rrc.NewSIB1Template(message); err == nil {
			checkReplacedScheduling(t, template, sib1)
		}
	})
}

func TestSlotsAtEverySpacing(t *testing.T) {
	for scs, perFrame := range map[rrc.SubcarrierSpacing]rrc.Slot{15: 10, 30: 20, 60: 40, 120: 80} {
		sfn, slot := scs.SFN(1025*perFrame + 3)
		if scs.Duration(perFrame) != rrc.Frames(1).Duration() || scs.Slots(rrc.Frames(7).Duration()) != 7*perFrame || sfn != 1 || slot != 3 {
			t.Errorf("%d kHz: a frame lasts %v; 3 slots into frame 1025 is %d.%d", scs, scs.Duration(perFrame), sfn, slot)
		}
	}
}
