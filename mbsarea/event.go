package mbsarea

import (
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// An EventKind is what happened to a session in a cell.
type EventKind uint8

// The cell has taken the session on, changed it, dropped it or turned it away.
const (
	Started EventKind = iota
	Changed
	Stopped
	Refused
	// Waiting means that the node keeps the session until a beam covers its area.
	Waiting
)

func (k EventKind) String() string {
	if k == Waiting {
		return "waiting"
	}
	names := [...]string{Started: "started", Changed: "changed", Stopped: "stopped", Refused: "refused"}
	return names[min(k, Refused)]
}

// An Event reports a decision. The air follows within a few modification periods.
type Event struct {
	Kind EventKind
	Slot rrc.Slot
	// Cell is zero when the session is refused, or waits, as a whole.
	Cell rrc.CGI
	TMGI rrc.TMGI
	// Growth says by how much fitting has enlarged the session's areas.
	Growth geo.Growth
	// Reason says why the session is Refused.
	Reason error
}

func (e Event) String() string {
	text := fmt.Sprintf("session %s %s", e.TMGI, e.Kind)
	if e.Growth.After > e.Growth.Before {
		text += ", its areas " + e.Growth.String()
	}
	if e.Reason != nil {
		text += ": " + e.Reason.Error()
	}
	return text
}
