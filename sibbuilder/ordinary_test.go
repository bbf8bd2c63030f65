package sibbuilder_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

func asEncoded(sib sibbuilder.SIB) rrc.SIB {
	return &rrc.EncodedSIB{SIBType: sib.Type, Bytes: sib.Bytes}
}

func TestAChangeIsAnnouncedInThePeriodBeforeIt(t *testing.T) {
	// The modification period is 2,560 slots, with an occasion every 160.
	tests := map[string]struct {
		askedAt               time.Duration
		firstPaging, boundary rrc.Slot
	}{
		"early in a period":    {askedAt: 100 * time.Millisecond, firstPaging: 2560, boundary: 5120},
		"just in time":         {askedAt: 2560 * time.Millisecond, firstPaging: 2560, boundary: 5120},
		"too late for a whole": {askedAt: 2561 * time.Millisecond, firstPaging: 5120, boundary: 7680},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			s := airtest.New(t, withSIBs(sib9(1)))
			s.Run(test.askedAt)
			boundary, err := s.Node.SetSIB(s.Now, defaultCell, sib9(2))
			if err != nil || boundary != test.boundary {
				t.Fatalf("the change is for slot %d, %v; want %d", boundary, err, test.boundary)
			}

			paging := s.During(10*time.Second, rrc.ChannelShortMessage)
			first := paging[0]
			last := paging[len(paging)-1]
			everyOccasion := len(paging) == 16 && first.Slot == test.firstPaging && last.Slot == boundary-160
			if !everyOccasion || first.Payload[0] != 0x80 {
				t.Errorf("%d of Short Message %x from slot %d to %d", len(paging), first.Payload, first.Slot, last.Slot)
			}

			for _, tx := range s.Sent {
				changed := tx.Slot >= boundary
				if tx.Channel == rrc.ChannelSIB1 && (tagIn(s.SIB1(tx).Scheduling, 9) == 1) != changed {
					t.Fatalf("slot %d has the wrong tag", tx.Slot)
				}
				if tx.Channel == rrc.ChannelSI && cmp.Equal(s.FirstSIB(tx), asEncoded(sib9(2))) != changed {
					t.Fatalf("slot %d has the wrong content", tx.Slot)
				}
			}
		})
	}
}

func TestAWarningDoesNotWaitForABoundary(t *testing.T) {
	s := airtest.New(t, withSIBs(sib9(1)))
	s.Run(time.Millisecond)
	_, err := s.Node.RemoveSIB(s.Now, defaultCell, 9)
	mustSucceed(t, err)
	s.Run(3 * time.Second) // into the period that announces it
	s.Send(airtest.Once(cbs.National, 1, 1))

	paging := s.During(160*time.Millisecond, rrc.ChannelShortMessage)
	if paging[0].Payload[0] != 0xc0 {
		t.Errorf("got %x, want both indications", paging[0].Payload)
	}
	s.Run(3 * time.Second)
	if s.NextSIB1().Scheduling != nil {
		t.Error("SIB9 or SIB8 is still scheduled")
	}
}

func TestSettingTheSameSIBIsNoChange(t *testing.T) {
	s := airtest.New(t, withSIBs(sib9(1)))
	s.Run(time.Second)
	_, err := s.Node.SetSIB(s.Now, defaultCell, sib9(1))
	mustSucceed(t, err)

	paging := s.During(10*time.Second, rrc.ChannelShortMessage)
	if tag := nextTag(s, 9); paging != nil || tag != 0 {
		t.Errorf("%d Short Messages, and tag %d", len(paging), tag)
	}

	history := s.Node.History(s.Now)
	s.Restart(func(c *plugin.Config) { c.History = history })
	if nextTag(s, 9) != 1 {
		t.Error("after a restart the content may differ, and the tag does not")
	}
}

// onDemandState prints whether the first two messages are off the air, and the preambles.
func onDemandState(info *rrc.SISchedulingInfo) string {
	var startIndexes []int
	if info.RequestConfig != nil {
		for _, resources := range info.RequestConfig.Resources {
			startIndexes = append(startIndexes, resources.PreambleStartIndex)
		}
	}
	return fmt.Sprint(info.Messages[0].NotBroadcasting, info.Messages[1].NotBroadcasting, startIndexes)
}

func TestOnDemandSI(t *testing.T) {
	withPreambles := func(c *plugin.Config) { c.Cells[0].RequestConfig = preambles(60, 61) }
	s := airtest.New(t, withSIBs(onDemand(sib2()), onDemand(sib9(1))), withPreambles)
	if sent := s.During(3*time.Second, rrc.ChannelSI); sent != nil {
		t.Fatalf("%d SI messages before any request", len(sent))
	}

	states := []string{onDemandState(s.NextSIB1().Scheduling)}
	for _, sib := range []rrc.SIBType{2, 9} {
		mustSucceed(t, s.Node.RequestSIB(s.Now, defaultCell, sib))
		states = append(states, onDemandState(s.NextSIB1().Scheduling))
	}

	// SIB9 has slot 10 of every 320, and the modification period ends at 5,120.
	sent := s.During(10*time.Second, rrc.ChannelSI)
	if last := sent[len(sent)-1].Slot; last != 5120-320+10 {
		t.Errorf("the last window is in slot %d", last)
	}
	isPaging := func(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelShortMessage }
	if slices.ContainsFunc(s.Sent, isPaging) {
		t.Error("UEs were paged")
	}

	states = append(states, onDemandState(s.NextSIB1().Scheduling))
	want := []string{"true true [60 61]", "false true [61]", "false false []", "true true [60 61]"}
	if !slices.Equal(states, want) {
		t.Errorf("got %q, want %q", states, want)
	}
	if err := s.Node.RequestSIB(s.Now, defaultCell, 5); !errors.Is(err, sibbuilder.ErrNoSuchSIB) {
		t.Errorf("got %v", err)
	}
}

func TestAHostsEntriesTakeTheHostsBytes(t *testing.T) {
	hostList := firstList(20, 16, 2, 9)
	withHostSIB1 := func(c *plugin.Config) { c.Cells[0].SIB1 = hostSIB1(t, hostList, nil) }
	s := airtest.New(t, withSIBs(sib9(1), sib2(), sib19()), withHostSIB1)
	sent := s.During(100*time.Millisecond, rrc.ChannelSI)

	shared, err := rrc.ParseSystemInformation(sent[0].Payload, rrc.Standard)
	mustSucceed(t, err)
	if diff := cmp.Diff([]rrc.SIB{asEncoded(sib2()), asEncoded(sib9(1))}, shared.SIBs); diff != "" {
		t.Error(diff)
	}

	sib1 := s.SIB1(s.Sent[0])
	if diff := cmp.Diff(hostList, sib1.Scheduling); diff != "" {
		t.Error(diff)
	}
	if position := sib1.SchedulingV1700.Messages[0].WindowPosition; position != 5 || sent[1].Slot != 80 {
		t.Errorf("SIB19 is at position %d, in slot %d", position, sent[1].Slot)
	}
	wantCell := rrc.CGI{PLMN: rrc.PLMN{MCC: "001", MNC: "01"}, Cell: 0x77}
	if sent[0].Cell != wantCell {
		t.Errorf("the cell is %s, want %s", sent[0].Cell, wantCell)
	}
}

func TestEveryVectorSIB1IsKeptAndTakesWarnings(t *testing.T) {
	for _, vector := range vectors.AllSIB1(t) {
		t.Run(vector.Name, func(t *testing.T) {
			s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].SIB1 = vector.Hex })
			got := s.During(time.Millisecond, rrc.ChannelSIB1)[0]
			if !bytes.Equal(got.Payload, vector.Hex) || got.Cell.Cell != vector.CellIdentity {
				t.Errorf("it comes back as %x from %s", got.Payload, got.Cell)
			}

			sendAllThree(s)
			if messages := s.NextSIB1().Scheduling.Messages; len(messages) != len(vector.Scheduled)+3 {
				t.Errorf("it schedules %v", messages)
			}
		})
	}
}

func TestAScheduleThatCannotWorkIsRefusedWithItsNumbers(t *testing.T) {
	sib19AtPosition3 := &rrc.SISchedulingInfoV1700{Messages: []rrc.SchedulingInfo2{{
		WindowPosition: 3,
		Periodicity:    32,
		SIBs:           []rrc.SIBTypeInfoV1700{{SIBTypeInfo: rrc.SIBTypeInfo{Type: 19}}},
	}}}
	padded := firstList(10, 8, 2)
	padded.Extensions = rrc.Extensions{nil, make([]byte, 346)}
	emptyOnDemand := func(sib rrc.SIBType) sibbuilder.SIB {
		return sibbuilder.SIB{Type: sib, Bytes: []byte{0}, OnDemand: true}
	}

	tests := map[string]struct {
		cell plugin.CellConfig
		want string
	}{
		"a window beyond its period": {
			cell: plugin.CellConfig{WindowLength: 40, WarningPeriodicity: 8},
			want: "SIB8 (position 3, every 8 frames) never occurs: it takes slots 80 to 119 of a period of 80",
		},
		"the second list in a warning's window": {
			cell: plugin.CellConfig{SIB1: hostSIB1(t, firstList(10, 8, 2), sib19AtPosition3)},
			want: "SIB7 (position 3, every 512 frames) and SIB19 (position 3, every 32 frames) collide",
		},
		"a repeat of SIB2 in a warning's window": {
			cell: plugin.CellConfig{SIB1: hostSIB1(t, firstList(40, 8, 2), nil)},
			want: "and SIB2 (position 1, every 8 frames) collide: they open at slots 0 and 0 of every 80",
		},
		"a full SIB1": {
			cell: plugin.CellConfig{SIB1: hostSIB1(t, padded, nil)},
			want: "SIB1 has 3008 bits, and the limit is 2976; take 4 octets out",
		},
		"a SIB1 with a warning entry": {
			cell: plugin.CellConfig{SIB1: hostSIB1(t, firstList(10, 8, 8), nil)},
			want: "already schedules SIB8",
		},
		"a SIB that is too large": {
			cell: plugin.CellConfig{SIBs: []sibbuilder.SIB{{Type: 19, Bytes: make([]byte, 372)}}},
			want: "SIB19 has 3016 bits, and the limit is 2976",
		},
		"a truncated SIB": {
			cell: plugin.CellConfig{SIBs: []sibbuilder.SIB{{Type: 9, Bytes: []byte{0x40}}}},
			want: "SIB9: message is truncated",
		},
		"a warning as an ordinary SIB": {
			cell: plugin.CellConfig{SIBs: []sibbuilder.SIB{emptyOnDemand(6)}},
			want: "SIB6 cannot be handed over",
		},
		"area scope without an area": {
			cell: plugin.CellConfig{SIBs: []sibbuilder.SIB{{Type: 9, Bytes: []byte{0}, AreaScope: true}}},
			want: "no systemInformationAreaID",
		},
		"preambles for an uplink that is not there": {
			cell: plugin.CellConfig{RequestConfigSUL: preambles(0, 0)},
			want: "supplementary uplink",
		},
		"too few preambles": {
			cell: plugin.CellConfig{
				RequestConfig: preambles(0, 0),
				SIBs:          []sibbuilder.SIB{emptyOnDemand(3), emptyOnDemand(9), emptyOnDemand(10)},
			},
			want: "2 entries for 3 on-demand messages",
		},
		"a paging offset beyond the spacing": {
			cell: plugin.CellConfig{Paging: rrc.PCCHConfig{FrameSpacing: 2, FrameOffset: 2}},
			want: "the paging frame offset is 2, not in 0..1",
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			config := plugin.DefaultConfig()
			config.Cells[0] = test.cell
			_, err := plugin.New(config)
			wantErrorWith(t, err, test.want)
		})
	}
}

func TestTheHistoryHasATagOnceItsChangeIsAnnounced(t *testing.T) {
	s := airtest.New(t, withSIBs(sib9(1)))
	s.Run(time.Second)
	_, err := s.Node.SetSIB(s.Now, defaultCell, sib9(2))
	mustSucceed(t, err)
	history := s.Node.History(s.Now)
	s.Run(6 * time.Second)
	if tag := nextTag(s, 9); tag != 1 {
		t.Fatalf("the change has tag %d", tag)
	}

	s.Restart(func(c *plugin.Config) {
		c.History = history
		c.HistoryLost = true
	})
	if tag := nextTag(s, 9); tag != 2 {
		t.Errorf("after a crash the tag is %d", tag)
	}
}

func TestWithoutAnyHistoryTheFirstTagFollowsFromTheContent(t *testing.T) {
	tagOf := func(sib sibbuilder.SIB) int {
		return nextTag(airtest.New(t, withSIBs(sib), func(c *plugin.Config) { c.HistoryLost = true }), 9)
	}
	first := tagOf(sib9(1))
	same := tagOf(sib9(1))
	other := tagOf(sib9(2))
	if same != first || other == first {
		t.Errorf("the tag was %d, and is %d for the same SIB and %d for another", first, same, other)
	}
}
