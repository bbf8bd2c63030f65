package sibbuilder_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// Times in slots of the default cell.
const (
	minute   rrc.Slot = 60_000
	validity          = 10 * minute
)

// A host drives a Planner, and fails its test on an error.
type host struct {
	*sibbuilder.Planner
	t   *testing.T
	now rrc.Slot
}

func newHost(t *testing.T, config sibbuilder.Config) *host {
	t.Helper()
	planner, err := sibbuilder.NewPlanner(config)
	mustSucceed(t, err)
	return &host{Planner: planner, t: t}
}

func (h *host) has(content sibbuilder.Content) sibbuilder.Schedule {
	h.t.Helper()
	schedule, err := h.Update(h.now, content)
	mustSucceed(h.t, err)
	return schedule
}

func (h *host) hasSIBs(sibs ...sibbuilder.SIB) sibbuilder.Schedule {
	h.t.Helper()
	return h.has(sibbuilder.Content{SIBs: sibs})
}

// wantSIB8Tag updates to the given warnings, and checks the value tag of SIB8.
func (h *host) wantSIB8Tag(want int, warnings ...sibbuilder.Warning) {
	h.t.Helper()
	schedule := h.has(sibbuilder.Content{Warnings: warnings})
	if got := tagIn(schedule.Info, rrc.TypeSIB8); got != want {
		h.t.Errorf("slot %d: SIB8 has tag %d, want %d", h.now, got, want)
	}
}

// warningIn returns a warning whose bytes differ by number.
func warningIn(sib rrc.SIBType, number int) sibbuilder.Warning {
	return sibbuilder.Warning{Type: sib, Segments: [][]byte{fmt.Append(nil, number)}}
}

func cmas(number int) sibbuilder.Warning { return warningIn(rrc.TypeSIB8, number) }

// restarted returns a host with the history of h, after that has been through JSON.
func (h *host) restarted(config sibbuilder.Config) *host {
	h.t.Helper()
	stored, err := json.Marshal(h.History(h.now))
	mustSucceed(h.t, err)
	mustSucceed(h.t, json.Unmarshal(stored, &config.History))
	return newHost(h.t, config)
}

func TestAPlannerWorksWithAZeroConfig(t *testing.T) {
	h := newHost(t, sibbuilder.Config{})
	if idle := h.has(sibbuilder.Content{}); idle.Info != nil || idle.InfoV1700 != nil || len(idle.SIB1) == 0 {
		t.Errorf("an idle cell has %+v", idle)
	}

	got := h.has(sibbuilder.Content{Warnings: []sibbuilder.Warning{cmas(1)}})
	sib8 := rrc.SIBTypeInfo{Type: rrc.TypeSIB8, ValueTag: rrc.Some(0)}
	want := &rrc.SISchedulingInfo{
		WindowLength: 10,
		Messages:     []rrc.SchedulingInfo{{Periodicity: 8, SIBs: []rrc.SIBTypeInfo{sib8}}},
	}
	if diff := cmp.Diff(want, got.Info); diff != "" {
		t.Error(diff)
	}
}

func TestAPlannersTagChangesExactlyWithItsSet(t *testing.T) {
	restarted := cmas(1)
	restarted.Started = 5
	paused := cmas(1)
	paused.Paused = true
	type warnings = []sibbuilder.Warning

	// Each case begins with cmas(1) under tag 0, and ends with a tag to check.
	tests := map[string]struct {
		between, last warnings
		want          int
	}{
		"the same warning":                     {between: warnings{cmas(1)}, last: warnings{cmas(1)}, want: 0},
		"other bytes":                          {between: warnings{cmas(1)}, last: warnings{cmas(2)}, want: 1},
		"cancelled and sent again":             {between: nil, last: warnings{cmas(1)}, want: 1},
		"replaced and sent again":              {between: warnings{cmas(2)}, last: warnings{cmas(1)}, want: 2},
		"sent again with no update in between": {between: warnings{cmas(1)}, last: warnings{restarted}, want: 1},
		"paused and resumed":                   {between: warnings{paused}, last: warnings{cmas(1)}, want: 0},
		"another came and went":                {between: warnings{cmas(1), cmas(2)}, last: warnings{cmas(1)}, want: 0},
		"the same two in another order": {
			between: warnings{cmas(1), cmas(2)},
			last:    warnings{cmas(2), cmas(1)},
			want:    1,
		},
		"resumed beside another": {
			between: warnings{paused, cmas(2)},
			last:    warnings{cmas(1), cmas(2)},
			want:    2,
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			h := newHost(t, sibbuilder.DefaultConfig())
			h.wantSIB8Tag(0, cmas(1))
			h.has(sibbuilder.Content{Warnings: test.between})
			h.wantSIB8Tag(test.want, test.last...)
		})
	}
}

func TestAPlannerSharesNoMemoryWithItsHost(t *testing.T) {
	config := sibbuilder.DefaultConfig()
	config.RequestConfig = preambles(60)
	h := newHost(t, config)
	content := sibbuilder.Content{SIBs: []sibbuilder.SIB{onDemand(sib9(1))}, Warnings: []sibbuilder.Warning{cmas(1)}}
	want := h.has(content)

	scribbled := h.has(content)
	scribbled.Info.RequestConfig.Resources[0].PreambleStartIndex = 1
	clear(scribbled.Info.Messages[0].SIBs)
	clear(scribbled.SIB1)
	clear(scribbled.SIMessages[9])
	if diff := cmp.Diff(want, h.has(content)); diff != "" {
		t.Error(diff)
	}

	// The host writes new content into its old buffers.
	copy(content.SIBs[0].Bytes, sib9(2).Bytes)
	copy(content.Warnings[0].Segments[0], cmas(2).Segments[0])
	if info := h.has(content).Info; tagIn(info, 9) != 1 || tagIn(info, rrc.TypeSIB8) != 1 {
		t.Errorf("new content hides behind an old tag: %+v", info.Messages)
	}
}

func TestATagIsHeldFromTheUpdateThatReplacesIt(t *testing.T) {
	h := newHost(t, sibbuilder.DefaultConfig())
	h.wantSIB8Tag(0, cmas(0))

	// Tag 0 stays on the air for a day without a call.
	const replaced = 24 * 60 * minute
	h.now = replaced
	for number := 1; number < rrc.ValueTags; number++ {
		h.wantSIB8Tag(number, cmas(number))
		h.now++
	}
	h.wantSIB8Tag(untagged, cmas(100))
	h.now = replaced + validity - 1
	h.wantSIB8Tag(untagged, cmas(101))
	h.now = replaced + validity
	h.wantSIB8Tag(0, cmas(102))
}

func TestAPlannersHistoryAcrossARestart(t *testing.T) {
	config := sibbuilder.DefaultConfig()
	t.Run("the tag on the air is held from the new start", func(t *testing.T) {
		before := newHost(t, config)
		before.wantSIB8Tag(0, cmas(0))
		before.now = 100 * minute

		// The first restart ends before its first update.
		after := before.restarted(config).restarted(config)
		after.now = 7 * minute
		for number := 1; number < rrc.ValueTags; number++ {
			after.wantSIB8Tag(number, cmas(number))
		}
		after.now += validity - 1
		after.wantSIB8Tag(untagged, cmas(100))
		after.now++
		after.wantSIB8Tag(0, cmas(101))
	})
	t.Run("an ordinary SIB gets the next tag", func(t *testing.T) {
		before := newHost(t, config)
		before.hasSIBs(sib9(1))
		if got := tagIn(before.restarted(config).hasSIBs(sib9(2)).Info, 9); got != 1 {
			t.Errorf("SIB9 has tag %d", got)
		}
	})
	t.Run("lost", func(t *testing.T) {
		lost := config
		lost.History = &sibbuilder.TagHistory{Lost: true}
		h := newHost(t, lost)
		h.now = 100 * minute
		h.wantSIB8Tag(untagged, cmas(1))
		h.now += validity - 1
		h.wantSIB8Tag(untagged, cmas(2))
		h.now++
		h.wantSIB8Tag(0, cmas(3))
	})
}

// TestAPlannerNeverHidesAWarningOrMovesItsWindow keeps the books of a UE that reads
// every tag at the last moment, and holds it for as long as it may.
func TestAPlannerNeverHidesAWarningOrMovesItsWindow(t *testing.T) {
	type heldTag struct {
		meaning string
		until   rrc.Slot
	}
	config := sibbuilder.DefaultConfig()
	h := newHost(t, config)
	random := rand.New(rand.NewPCG(1, 2))
	held := make(map[rrc.SIBTypeInfo]heldTag)
	var onAir []rrc.SIBTypeInfo // the warning entries, in order
	var warnings []sibbuilder.Warning
	var reused, withheld int

	for step := range 5000 {
		h.now += rrc.Slot(random.IntN(8000))
		if random.IntN(300) == 0 {
			h.now += 3 * validity
		}
		for _, entry := range onAir {
			held[entry] = heldTag{meaning: held[entry].meaning, until: h.now + validity}
		}

		// One SIB loses its warning, and mostly gets a new one.
		changed := rrc.WarningSIBs()[random.IntN(3)]
		warnings = slices.DeleteFunc(warnings, func(w sibbuilder.Warning) bool { return w.Type == changed })
		ongoing := slices.Clone(warnings)
		if random.IntN(3) > 0 {
			warnings = append(warnings, warningIn(changed, step))
		}
		if random.IntN(200) == 0 {
			now := h.now
			h = h.restarted(config)
			h.now = now
			ongoing = nil
		}

		previous := onAir
		onAir = warningEntries(h.has(sibbuilder.Content{Warnings: warnings}))
		for _, warning := range ongoing {
			if positionOf(warning.Type, onAir) != positionOf(warning.Type, previous) {
				t.Fatalf("step %d: %s has moved from %v to %v", step, warning.Type, previous, onAir)
			}
		}
		for _, entry := range onAir {
			meaning := contentOf(entry.Type, warnings)
			old, known := held[entry]
			switch {
			case !entry.ValueTag.Present:
				withheld++
			case known && old.meaning != meaning && h.now < old.until:
				t.Fatalf("step %d: %+v stands for %q, and a UE holds it for %q", step, entry, meaning, old.meaning)
			case known && old.meaning != meaning:
				reused++
			}
			held[entry] = heldTag{meaning: meaning}
		}
	}
	if reused == 0 || withheld == 0 {
		t.Errorf("the run is too easy: %d tags reused, %d withheld", reused, withheld)
	}
}

func warningEntries(schedule sibbuilder.Schedule) []rrc.SIBTypeInfo {
	if schedule.Info == nil {
		return nil
	}
	var entries []rrc.SIBTypeInfo
	for _, message := range schedule.Info.Messages {
		entries = append(entries, message.SIBs[0])
	}
	return entries
}

func positionOf(sib rrc.SIBType, entries []rrc.SIBTypeInfo) int {
	return slices.IndexFunc(entries, func(entry rrc.SIBTypeInfo) bool { return entry.Type == sib })
}

func contentOf(sib rrc.SIBType, warnings []sibbuilder.Warning) string {
	for _, warning := range warnings {
		if warning.Type == sib {
			return string(warning.Segments[0])
		}
	}
	return ""
}

func TestAPlannerTagsOrdinarySIBsByTheirBytes(t *testing.T) {
	h := newHost(t, sibbuilder.DefaultConfig())
	wantList := func(after, want string, sibs ...sibbuilder.SIB) {
		t.Helper()
		var got string
		for _, message := range h.hasSIBs(sibs...).Info.Messages {
			got += fmt.Sprintf("%s:%d ", message.SIBs[0].Type, message.SIBs[0].ValueTag.Value)
		}
		if got != want {
			t.Errorf("after %s: got %q, want %q", after, got, want)
		}
	}

	wantList("the start", "SIB9:0 SIB2:0 ", sib9(1), sib2())
	wantList("another order", "SIB9:0 SIB2:0 ", sib2(), sib9(1))
	wantList("new bytes", "SIB9:1 SIB2:0 ", sib2(), sib9(2))
	wantList("a removal", "SIB2:0 ", sib2())
	wantList("its return", "SIB2:0 SIB9:2 ", sib2(), sib9(3))
}

func TestAPlannerAddsSIB2ToALoneSecondList(t *testing.T) {
	h := newHost(t, sibbuilder.DefaultConfig())
	first := h.hasSIBs(sib19())
	if tagIn(first.Info, 2) != 0 || first.SIMessages[2] == nil || first.InfoV1700.Messages[0].WindowPosition != 5 {
		t.Errorf("got %+v", first)
	}
	if again := h.hasSIBs(sib19()); !bytes.Equal(again.SIB1, first.SIB1) {
		t.Errorf("the same content changes SIB1 from %x to %x", first.SIB1, again.SIB1)
	}
	if after := h.hasSIBs(); tagIn(after.Info, 2) != 0 || after.InfoV1700 != nil {
		t.Errorf("without SIB19, want SIB2 alone: %+v", after)
	}
}

func TestAPlannerListsRequestedSIBsAsBroadcasting(t *testing.T) {
	config := sibbuilder.DefaultConfig()
	config.RequestConfig = preambles(60, 61)
	h := newHost(t, config)
	sibs := []sibbuilder.SIB{onDemand(sib2()), onDemand(sib9(1))}

	var states []string
	for _, requested := range [][]rrc.SIBType{nil, {2}, {2, 9}, nil} {
		schedule := h.has(sibbuilder.Content{SIBs: sibs, Requested: requested})
		states = append(states, onDemandState(schedule.Info))
	}
	want := []string{"true true [60 61]", "false true [61]", "false false []", "true true [60 61]"}
	if !slices.Equal(states, want) {
		t.Errorf("got %q, want %q", states, want)
	}
}

func TestABadUpdateIsAnErrorAndChangesNothing(t *testing.T) {
	warnings := func(list ...sibbuilder.Warning) sibbuilder.Content {
		return sibbuilder.Content{SIBs: []sibbuilder.SIB{sib9(2)}, Warnings: list}
	}
	segments := func(sib rrc.SIBType, count, octets int) sibbuilder.Content {
		list := slices.Repeat([][]byte{make([]byte, octets)}, count)
		return warnings(sibbuilder.Warning{Type: sib, Segments: list})
	}
	sibs := func(list ...sibbuilder.SIB) sibbuilder.Content { return sibbuilder.Content{SIBs: list} }

	tests := map[string]struct {
		content sibbuilder.Content
		want    string
	}{
		"a warning in SIB9":     {content: warnings(warningIn(9, 1)), want: "not in SIB9"},
		"no segments":           {content: segments(8, 0, 1), want: "1 to 64 segments, not 0"},
		"too many segments":     {content: segments(8, 65, 1), want: "1 to 64 segments, not 65"},
		"a segmented primary":   {content: segments(6, 2, 1), want: "SIB6 has one segment, not 2"},
		"an empty segment":      {content: segments(8, 1, 0), want: "has 0 octets"},
		"a segment too large":   {content: segments(8, 1, 101), want: "101 octets, and an SI message has 1 to 100"},
		"a warning twice":       {content: warnings(cmas(2), cmas(2)), want: "SIB8 is given twice"},
		"two primaries":         {content: warnings(warningIn(6, 1), warningIn(6, 2)), want: "SIB6 carries one"},
		"two secondaries":       {content: warnings(warningIn(7, 1), warningIn(7, 2)), want: "SIB7 carries one"},
		"a SIB twice":           {content: sibs(sib9(2), sib9(3)), want: "SIB9 is given twice"},
		"an empty SIB":          {content: sibs(sibbuilder.SIB{Type: 9}), want: "SIB9 is empty"},
		"a request for nothing": {content: sibbuilder.Content{Requested: []rrc.SIBType{9}}, want: "no such SIB"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			h := newHost(t, sibbuilder.Config{MaxSIOctets: 100})
			good := sibbuilder.Content{SIBs: []sibbuilder.SIB{sib9(1)}, Warnings: []sibbuilder.Warning{cmas(1)}}
			before := h.has(good)

			_, err := h.Update(minute, test.content)
			wantErrorWith(t, err, test.want)
			if diff := cmp.Diff(before, h.has(good)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestMisuseOfAPlannerIsAnError(t *testing.T) {
	h := newHost(t, sibbuilder.Config{})
	h.now = minute
	h.hasSIBs()
	if _, err := h.Update(minute-1, sibbuilder.Content{}); !errors.Is(err, sibbuilder.ErrOutOfOrder) {
		t.Errorf("time that goes back: got %v", err)
	}
	if _, err := new(sibbuilder.Planner).Update(0, sibbuilder.Content{}); !errors.Is(err, sibbuilder.ErrOutOfOrder) {
		t.Errorf("without NewPlanner: got %v", err)
	}
	lte := sibbuilder.Config{Cell: rrc.CGI{RAT: rrc.EUTRA}}
	if _, err := sibbuilder.NewPlanner(lte); !errors.Is(err, rrc.ErrUnsupported) {
		t.Errorf("an LTE cell: got %v", err)
	}
}
