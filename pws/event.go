package pws

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// An EventKind is what happened to a warning in a cell.
type EventKind uint8

const (
	// Started means that the cell has taken on the warning.
	Started EventKind = iota + 1
	// Replaced means that a newer warning has ended it.
	Replaced
	// Duplicate means that it was asked for again while it was running.
	Duplicate
	// Finished means that it has been sent as often or as long as was asked.
	Finished
	// Cancelled means that a PWS Cancel has ended it.
	Cancelled
	// Refused means that it is not sent, for the event's Reason.
	Refused
	// Lost means that the cell has failed or restarted while it was running.
	Lost
	// Waiting means that a mapped cell keeps it, and no beam is broadcasting it there.
	Waiting
	// Left means that a beam has stopped it, having moved off its area.
	Left
)

var eventKindNames = [...]string{
	Started:   "started",
	Replaced:  "replaced",
	Duplicate: "duplicate",
	Finished:  "finished",
	Cancelled: "cancelled",
	Refused:   "refused",
	Lost:      "lost",
	Waiting:   "waiting",
	Left:      "left",
}

func (k EventKind) String() string {
	if k == 0 || int(k) >= len(eventKindNames) {
		return fmt.Sprintf("event %d", uint8(k))
	}
	return eventKindNames[k]
}

// An Event reports a change in one cell. The primary and secondary notification
// of an ETWS warning each have their own.
type Event struct {
	Kind EventKind
	Slot rrc.Slot
	// Cell is zero when a request matched no cell.
	Cell rrc.CGI
	Key  cbs.Key
	// SIB is zero when the event is about the request as a whole. In an LTE cell
	// it is SIB10, SIB11 or SIB12.
	SIB rrc.SIBType
	// Segments is the number of SI messages in one broadcast.
	Segments int
	// Broadcasts is how many broadcasts were completed.
	Broadcasts int
	// By is the warning that has Replaced this one.
	By cbs.Key
	// Reason says why a warning is Refused, or what a Started one had to leave out.
	Reason error
	// Mapped says that Cell is a mapped cell. Its beams have events of their own.
	Mapped bool
}

func (e Event) String() string {
	text := fmt.Sprintf("%s %s", e.Key, e.Kind)
	if e.SIB != 0 {
		text += " in " + e.SIB.String()
	}
	switch e.Kind {
	case Started:
		text += ", " + plural.Of(e.Segments, "segment")
	case Replaced:
		text += " by " + e.By.String()
	case Finished, Cancelled, Lost, Left:
		text += " after " + plural.Of(e.Broadcasts, "broadcast")
	case Duplicate, Refused, Waiting: // these have no details
	}
	if e.Reason != nil {
		text += ": " + e.Reason.Error()
	}
	return text
}
