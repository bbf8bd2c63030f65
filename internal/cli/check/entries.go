package check

import (
	"math/bits"
	"slices"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// An entry is one item of the report.
type entry interface {
	// kind is the member "type" of its JSON.
	kind() string
	// lines is its text.
	lines() []string
}

// maxSchedulingRows keeps memory flat for a cell whose SIB1 is ever new.
const maxSchedulingRows = 64

type cellEntry struct {
	Cell         string                `json:"cell"`
	Format       string                `json:"format"`
	DraftLayouts bool                  `json:"draftLayouts,omitzero"`
	Spacing      rrc.SubcarrierSpacing `json:"subcarrierSpacing,omitzero"`
	Paging       *rrc.PCCHConfig       `json:"pcch-Config,omitzero"`
	SIB1s        int                   `json:"sib1Count"`
	// WarningPagings counts the pagings that indicate a warning. It is absent if the capture cannot tell.
	WarningPagings rrc.Optional[int] `json:"warningPagings,omitzero"`
	// Scheduling has each place that a SIB has had in SIB1.
	Scheduling     []schedulingRow `json:"scheduling,omitzero"`
	MoreScheduling bool            `json:"moreScheduling,omitzero"`
}

type schedulingRow struct {
	place
	FirstFrame int   `json:"firstFrame"`
	ValueTags  []int `json:"valueTags,omitzero"`
}

// A place is a SIB, and the SI window that SIB1 gives it.
type place struct {
	Type            rrc.SIBType `json:"sib"`
	Position        int         `json:"position"`
	Periodicity     rrc.Frames  `json:"si-Periodicity"`
	WindowLength    rrc.Slot    `json:"si-WindowLength"`
	NotBroadcasting bool        `json:"notBroadcasting,omitzero"`
}

func (e *cellEntry) addScheduling(sib1 *schedule, frame int) {
	e.Spacing = sib1.spacing
	for _, m := range sib1.messages {
		for _, sib := range m.SIBs {
			listed := place{sib.Type, m.Position, m.Periodicity, m.WindowLength, m.NotBroadcasting}
			e.addPlace(listed, sib.ValueTag, frame)
		}
	}
}

func (e *cellEntry) addPlace(p place, tag rrc.Optional[int], frame int) {
	i := slices.IndexFunc(e.Scheduling, func(row schedulingRow) bool { return row.place == p })
	if i < 0 && len(e.Scheduling) == maxSchedulingRows {
		e.MoreScheduling = true
		return
	}
	if i < 0 {
		i = len(e.Scheduling)
		e.Scheduling = append(e.Scheduling, schedulingRow{place: p, FirstFrame: frame})
	}
	if row := &e.Scheduling[i]; tag.Present && !slices.Contains(row.ValueTags, tag.Value) {
		row.ValueTags = append(row.ValueTags, tag.Value)
	}
}

type warningEntry struct {
	Cell string      `json:"cell"`
	SIB  rrc.SIBType `json:"sib"`
	cbs.Key
	*describe.Warning
	// Segments counts the different ones that were sent.
	Segments   int      `json:"segments"`
	Complete   bool     `json:"complete"`
	First      sighting `json:"first"`
	Last       sighting `json:"last"`
	Frames     int      `json:"frames"`
	Broadcasts int      `json:"broadcasts"`
}

func newWarningEntry(cell string, w *warning) *warningEntry {
	e := &warningEntry{
		Cell:       cell,
		SIB:        w.sibType,
		Key:        w.key,
		Segments:   bits.OnesCount64(uint64(w.heard)),
		Complete:   w.whole != nil,
		First:      w.first,
		Last:       w.last,
		Frames:     w.frames,
		Broadcasts: w.broadcasts,
	}
	switch {
	case w.whole == nil:
		e.Warning = describe.WarningOf(w.key, nil, nil)
	case w.whole.scheme.Present:
		e.Warning = describe.WarningOf(w.key, new(w.whole.message()), w.whole.coordinates)
	default:
		e.Warning = describe.WarningOf(w.key, nil, w.whole.coordinates)
	}
	if w.role == rrc.TypeSIB6 {
		e.WarningType = w.whole.warningType.String()
	}
	return e
}

type findingEntry struct {
	Rule string `json:"rule"`
	// Frame is where the fault first shows, and Count how many frames it concerns.
	Frame   int    `json:"frame"`
	Count   int    `json:"count"`
	Clause  string `json:"clause"`
	Cell    string `json:"cell"`
	Message string `json:"message"`
	*cbs.Key
	Text string `json:"text"`
	// AndOthers says that Count has the rule's faults in other warnings and cells too.
	AndOthers bool `json:"andOthers,omitzero"`

	cell *cell
}

type unjudgedEntry struct {
	What  string `json:"what"`
	Why   string `json:"why"`
	Frame int    `json:"frame,omitzero"`
}

type summaryEntry struct {
	Frames int `json:"frames"`
	// Broadcasts counts the frames that a cell has broadcast.
	Broadcasts int `json:"broadcastFrames"`
	Cells      int `json:"cells"`
	Warnings   int `json:"warnings"`
	Findings   int `json:"findings"`
	// Unread names the parts that could not be read, and may hold a warning.
	Unread []string `json:"unread,omitzero"`
}

func (*cellEntry) kind() string     { return "cell" }
func (*warningEntry) kind() string  { return "warning" }
func (*findingEntry) kind() string  { return "finding" }
func (*unjudgedEntry) kind() string { return "not-judged" }
func (*summaryEntry) kind() string  { return "summary" }
