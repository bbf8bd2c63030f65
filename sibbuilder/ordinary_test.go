package sibbuilder_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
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

func withSIBs(sibs ...sibbuilder.SIB) func(*plugin.Config) {
	return func(c *plugin.Config) { c.Cells[0].SIBs = sibs }
}

func TestAChangeIsAnnouncedInThePeriodBeforeIt(t *testing.T) {
	// The modification period is 2,560 slots, and the paging cycle 1,280.
	for asked, want := range map[time.Duration][2]rrc.Slot{
		100 * time.Millisecond:  {160, 2560},
		1280 * time.Millisecond: {1280, 2560},
		1281 * time.Millisecond: {2560, 5120}, // too late to page everyone
	} {
		s := airtest.New(t, withSIBs(sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(1)}))
		s.Run(asked)
		boundary, err := s.Node.SetSIB(s.Now, 0x10, sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(2)})
		notices := s.During(10*time.Second, rrc.ChannelShortMessage)
		if err != nil || boundary != want[1] || notices[0].Slot != want[0] || notices[len(notices)-1].Slot != boundary-160 || notices[0].Payload[0] != 0x80 {
			t.Errorf("asked at %v: notices from %d to %d for %d, %v; want %v", asked, notices[0].Slot, notices[len(notices)-1].Slot, boundary, err, want)
		}
		for _, tx := range s.Sent {
			changed := tx.Slot >= boundary
			if tx.Channel == rrc.ChannelSIB1 && (s.SIB1(tx).Scheduling.Messages[0].SIBs[0].ValueTag == rrc.Some(1)) != changed {
				t.Fatalf("slot %d has the wrong tag", tx.Slot)
			}
			if tx.Channel == rrc.ChannelSI && cmp.Equal(s.FirstSIB(tx), rrc.SIB(&rrc.EncodedSIB{SIBType: 9, Bytes: airtest.SIB9(2)})) != changed {
				t.Fatalf("slot %d has the wrong content", tx.Slot)
			}
		}
	}
}

func TestAWarningDoesNotWaitForABoundary(t *testing.T) {
	s := airtest.New(t, withSIBs(sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(1)}))
	s.Run(time.Millisecond)
	_, err := s.Node.RemoveSIB(s.Now, 0x10, 9)
	s.Send(airtest.Once(cbs.National, 1, 1))
	if notice := s.During(160*time.Millisecond, rrc.ChannelShortMessage); err != nil || notice[0].Payload[0] != 0xc0 {
		t.Errorf("got %x, %v; want both indications", notice[0].Payload, err)
	}
	if s.Run(3 * time.Second); s.NextSIB1().Scheduling != nil {
		t.Error("SIB9 or SIB8 is still scheduled")
	}
}

func TestSettingTheSameSIBIsNoChange(t *testing.T) {
	sib := sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(1)}
	s := airtest.New(t, withSIBs(sib))
	s.Run(time.Second)
	_, err := s.Node.SetSIB(s.Now, 0x10, sib)
	if notices := s.During(10*time.Second, rrc.ChannelShortMessage); err != nil || notices != nil || tagOf(s, 9) != 0 {
		t.Errorf("%d notices, %v", len(notices), err)
	}
	history := s.Node.History(s.Now)
	if s.Restart(func(c *plugin.Config) { c.History = history }); tagOf(s, 9) != 1 {
		t.Error("after a restart the content may differ, and the tag does not")
	}
}

func TestOnDemandSI(t *testing.T) {
	s := airtest.New(t, withSIBs(
		sibbuilder.SIB{Type: 2, Bytes: rrc.MinimalSIB2(), OnDemand: true},
		sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(1), OnDemand: true},
	), func(c *plugin.Config) {
		c.Cells[0].RequestConfig = &rrc.SIRequestConfig{Resources: []rrc.SIRequestResources{{PreambleStartIndex: 60}, {PreambleStartIndex: 61}}}
	})
	state := func() string {
		scheduling, preambles := s.NextSIB1().Scheduling, []int{}
		if scheduling.RequestConfig != nil {
			for _, resources := range scheduling.RequestConfig.Resources {
				preambles = append(preambles, resources.PreambleStartIndex)
			}
		}
		return fmt.Sprint(scheduling.Messages[0].NotBroadcasting, scheduling.Messages[1].NotBroadcasting, preambles)
	}
	if sent := s.During(3*time.Second, rrc.ChannelSI); sent != nil {
		t.Fatalf("%d SI messages before any request", len(sent))
	}
	got := []string{state()}
	for _, sib := range []rrc.SIBType{2, 9} {
		if err := s.Node.RequestSIB(s.Now, 0x10, sib); err != nil {
			t.Fatal(err)
		}
		got = append(got, state())
	}
	sent := s.During(10*time.Second, rrc.ChannelSI)
	if last := sent[len(sent)-1].Slot; last != 5120-320+10 || slices.ContainsFunc(s.Sent, func(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelShortMessage }) {
		t.Errorf("the last window is in slot %d, or there was a notice", last)
	}
	if want := []string{"true true [60 61]", "false true [61]", "false false []", "true true [60 61]"}; !slices.Equal(append(got, state()), want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if err := s.Node.RequestSIB(s.Now, 0x10, 5); !errors.Is(err, sibbuilder.ErrNoSuchSIB) {
		t.Errorf("got %v", err)
	}
}

// hostSIB1 returns a SIB1 of cell 0x77 with the given lists.
func hostSIB1(t *testing.T, first *rrc.SISchedulingInfo, second *rrc.SISchedulingInfoV1700) []byte {
	t.Helper()
	sib1 := rrc.SIB1{PLMN: rrc.PLMN{MCC: "001", MNC: "01"}, CellIdentity: 0x77, Scheduling: first, SchedulingV1700: second}
	message, err := sib1.Append(nil)
	if err != nil {
		t.Fatal(err)
	}
	return message
}

func firstList(window rrc.Slot, periodicity rrc.Frames, types ...rrc.SIBType) *rrc.SISchedulingInfo {
	message := rrc.SchedulingInfo{Periodicity: periodicity}
	for _, t := range types {
		message.SIBs = append(message.SIBs, rrc.SIBTypeInfo{Type: t, ValueTag: rrc.Some(7)})
	}
	return &rrc.SISchedulingInfo{WindowLength: window, Messages: []rrc.SchedulingInfo{message}}
}

func TestAHostsEntriesTakeTheHostsBytes(t *testing.T) {
	s := airtest.New(t, withSIBs(
		sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(1)}, sibbuilder.SIB{Type: 2, Bytes: rrc.MinimalSIB2()}, sibbuilder.SIB{Type: 19, Bytes: []byte{0}},
	), func(c *plugin.Config) { c.Cells[0].SIB1 = hostSIB1(t, firstList(20, 16, 2, 9), nil) })
	sent := s.During(100*time.Millisecond, rrc.ChannelSI)
	shared, _ := rrc.ParseSystemInformation(sent[0].Payload, rrc.Standard)
	want := []rrc.SIB{&rrc.EncodedSIB{SIBType: 2, Bytes: rrc.MinimalSIB2()}, &rrc.EncodedSIB{SIBType: 9, Bytes: airtest.SIB9(1)}}
	if diff := cmp.Diff(want, shared.SIBs); diff != "" {
		t.Error(diff)
	}
	sib1 := s.SIB1(s.Sent[0])
	if got := sib1.SchedulingV1700.Messages[0].WindowPosition; got != 5 || sent[1].Slot != 80 || !cmp.Equal(sib1.Scheduling, firstList(20, 16, 2, 9)) {
		t.Errorf("SIB19 is at position %d, in slot %d, beside %+v", got, sent[1].Slot, sib1.Scheduling)
	}
	if got, want := sent[0].Cell, (rrc.CGI{PLMN: rrc.PLMN{MCC: "001", MNC: "01"}, Cell: 0x77}); got != want {
		t.Errorf("the cell is %s, want %s", got, want)
	}
}

func TestEveryVectorSIB1IsKeptAndTakesWarnings(t *testing.T) {
	for _, v := range vectors.AllSIB1(t) {
		s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].SIB1 = v.Hex })
		if got := s.During(time.Millisecond, rrc.ChannelSIB1)[0]; !bytes.Equal(got.Payload, v.Hex) || got.Cell.Cell != v.CellIdentity {
			t.Errorf("%s comes back as %x from %s", v.Name, got.Payload, got.Cell)
		}
		s.Send(airtest.Primary(1), airtest.Once(cbs.Earthquake, 1, 1), airtest.Once(cbs.National, 1, 1))
		if got := s.NextSIB1().Scheduling.Messages; len(got) != len(v.Scheduled)+3 {
			t.Errorf("%s schedules %v", v.Name, got)
		}
	}
}

func TestAScheduleThatCannotWorkIsRefusedWithItsNumbers(t *testing.T) {
	second := &rrc.SISchedulingInfoV1700{Messages: []rrc.SchedulingInfo2{{
		WindowPosition: 3, Periodicity: 32, SIBs: []rrc.SIBTypeInfoV1700{{SIBTypeInfo: rrc.SIBTypeInfo{Type: 19}}},
	}}}
	padded := firstList(10, 8, 2)
	padded.Extensions = rrc.Extensions{nil, make([]byte, 346)}
	preambles := &rrc.SIRequestConfig{Resources: make([]rrc.SIRequestResources, 2)}
	onDemand := func(t rrc.SIBType) sibbuilder.SIB { return sibbuilder.SIB{Type: t, Bytes: []byte{0}, OnDemand: true} }
	for want, cell := range map[string]plugin.CellConfig{
		"SIB8 (position 3, every 8 frames) never occurs: it takes slots 80 to 119 of a period of 80": {WindowLength: 40, WarningPeriodicity: 8},
		"SIB7 (position 3, every 512 frames) and SIB19 (position 3, every 32 frames) collide":        {SIB1: hostSIB1(t, firstList(10, 8, 2), second)},
		"and SIB2 (position 1, every 8 frames) collide: they open at slots 0 and 0 of every 80":      {SIB1: hostSIB1(t, firstList(40, 8, 2), nil)},
		"SIB1 has 3008 bits, and the limit is 2976; take 4 octets out":                               {SIB1: hostSIB1(t, padded, nil)},
		"already schedules SIB8":                     {SIB1: hostSIB1(t, firstList(10, 8, 8), nil)},
		"SIB19 has 3016 bits, and the limit is 2976": {SIBs: []sibbuilder.SIB{{Type: 19, Bytes: make([]byte, 372)}}},
		"SIB9: message is truncated":                 {SIBs: []sibbuilder.SIB{{Type: 9, Bytes: []byte{0x40}}}},
		"SIB6 cannot be handed over":                 {SIBs: []sibbuilder.SIB{onDemand(6)}},
		"no systemInformationAreaID":                 {SIBs: []sibbuilder.SIB{{Type: 9, Bytes: []byte{0}, AreaScope: true}}},
		"supplementary uplink":                       {RequestConfigSUL: preambles},
		"2 entries for 3 on-demand messages":         {RequestConfig: preambles, SIBs: []sibbuilder.SIB{onDemand(3), onDemand(9), onDemand(10)}},
		"the paging frame offset is 2, not in 0..1":  {Paging: rrc.PCCHConfig{FrameSpacing: 2, FrameOffset: 2}},
	} {
		config := plugin.DefaultConfig()
		config.Cells[0] = cell
		if _, err := plugin.New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}
