package delivery

import (
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A State is what is known of a warning at one node.
type State string

// The first five states are those of a live warning, and the last two follow its end.
const (
	NoAnswer     State = "no answer"
	OnAir        State = "on air"
	NotBroadcast State = "in no cell"
	Displaced    State = "displaced"
	NotConnected State = "not connected"
	Stopping     State = "not yet stopped"
	Stopped      State = "stopped"
)

// A live warning at OCUDU has these states in place of OnAir, NotBroadcast and Displaced.
const (
	Accepted State = "accepted, cells not reported"
	Waiting  State = "waiting for its turn"
	HeldBack State = "held back"
)

// WaitingForBeam is the state of a live warning that a node keeps for mapped cells, of which no beam covers any.
const WaitingForBeam State = "waiting for a beam"

// FaultAway is the Fault of a cancel that cannot be sent.
const FaultAway = "it is not connected"

// A Status is the state of a warning at one node.
type Status struct {
	State State `json:"state"`
	// At is when the node last reported on the warning.
	At time.Time `json:"at,omitzero"`
	// Cells has the cells in which the warning is on the air, or was stopped.
	Cells []pws.CellReport `json:"cells,omitzero"`
	// Waiting has the mapped cells that no beam covers.
	Waiting []rrc.CGI `json:"waitingCells,omitzero"`
	// Displaced has the cells in which another ETWS warning has its place.
	Displaced []rrc.CGI `json:"displacedCells,omitzero"`
	// Missing has the other cells of the area that the node is known to have, and that do not broadcast it.
	Missing []rrc.CGI `json:"missingCells,omitzero"`
	// Fault says why the node's answer has not come, if that is known, or why it is not asked.
	Fault string `json:"fault,omitzero"`
	// Widened says how the node carries the warning further than asked.
	Widened string `json:"widened,omitzero"`
	// Until is when the last broadcast must be over, at a node that takes no cancel.
	Until time.Time `json:"until,omitzero"`
}

// Status returns the state of a warning at the node, and false if it does not concern the node.
func (n *Node) Status(wanted *Wanted, w *Warning, now time.Time) (Status, bool) {
	r := n.records[w.Key]
	if !w.IsLive(now) {
		if r == nil {
			return Status{}, false
		}
		return n.endedStatus(w, r, now), true
	}

	if r == nil {
		r = new(record)
	}
	switch {
	case n.IsUnnamed() && !r.confirmed, !n.MayServe(w.Warning):
		return Status{}, false
	case !n.IsConnected():
		return Status{State: NotConnected, At: r.at}, n.IsOCUDU() || n.isExpectedIn(w)
	case n.IsOCUDU():
		return n.ocuduStatus(w, r), true
	}
	status := n.liveStatus(wanted, w, r, now)
	// Without a roster, every node is asked for every tracking area.
	isElsewhere := status.State == NotBroadcast && w.Cells == nil && !n.servesArea(w.Warning)
	return status, !isElsewhere
}

// Awaits reports whether an answer about the warning can be expected from the node.
func (n *Node) Awaits(wanted *Wanted, w *Warning, now time.Time) bool {
	if !n.IsConnected() {
		return false
	}
	status, _ := n.Status(wanted, w, now)
	return status.Fault == "" && (status.State == NoAnswer || status.State == Stopping)
}

func (n *Node) endedStatus(w *Warning, r *record, now time.Time) Status {
	switch {
	case r.stopped:
		return Status{State: Stopped, At: r.at, Cells: r.cells}
	case !now.Before(w.CountedOut()):
		return Status{State: Stopped, At: r.at}
	case n.IsOCUDU():
		return lastBroadcastStatus(r)
	case !n.IsConnected():
		return Status{State: Stopping, At: r.at, Cells: r.cells, Fault: FaultAway}
	}
	return Status{State: Stopping, At: r.at, Cells: r.cells, Fault: r.faultOf(Stop)}
}

// Fault says why the request for a warning has not been answered, if that is known.
func (n *Node) Fault(key cbs.Key) string {
	if r := n.records[key]; r != nil && r.pending != nil {
		return r.pending.fault
	}
	return ""
}

// HasNeverAnswered reports whether the node has had time to answer a request for the
// warning, and has answered neither that nor any other.
func (n *Node) HasNeverAnswered(key cbs.Key, now time.Time) bool {
	const ampleTime = time.Second
	r := n.records[key]
	if r == nil || r.pending == nil || !n.heard.IsZero() {
		return false
	}
	return r.pending.rejected || r.pending.tries > 1 || now.Sub(r.pending.askedAt) >= ampleTime
}

func (r *record) faultOf(kind Kind) string {
	if r.pending == nil || r.pending.kind != kind {
		return ""
	}
	return r.pending.fault
}

// isExpectedIn reports whether a node that is away would broadcast the warning, for all that is known.
func (n *Node) isExpectedIn(w *Warning) bool {
	return n.servesArea(w.Warning) || (n.TAIs == nil && w.TAIs != nil) || len(n.knownCellsIn(w.area())) > 0
}

func (n *Node) liveStatus(wanted *Wanted, w *Warning, r *record, now time.Time) Status {
	status := Status{State: NoAnswer, At: r.at, Fault: r.faultOf(Start)}
	if r.confirmed {
		status.Cells = r.cells
		status.Missing = slices.DeleteFunc(slices.Clone(r.missing), func(cell rrc.CGI) bool { return cell == someCell })
		status.State = NotBroadcast
	}
	if w.ID.IsETWS() {
		n.addDisplacement(&status, wanted, w, now)
	}
	status.setWaitingApart(r.waiting)
	if len(status.Cells) > 0 {
		status.State = OnAir
	}
	if len(status.Missing) == 0 {
		status.Missing = nil
	}
	return status
}

// addDisplacement takes the cells of other ETWS warnings out of a status.
func (n *Node) addDisplacement(status *Status, wanted *Wanted, w *Warning, now time.Time) {
	c := n.claimAgainst(wanted, w, now)
	_, hasCells := n.areaLeft(w, c)
	isAwaited := c.undecided || (status.State == NoAnswer && hasCells)
	if r := n.records[w.Key]; r != nil && hasCells && (c.leavesAny(r.yielded) || r.isRegaining()) {
		isAwaited = true
	}
	if isAwaited {
		*status = Status{State: NoAnswer, At: status.At, Fault: status.Fault}
		return
	}

	displaced := n.knownCellsIn(w.area())
	maps.Copy(displaced, setOf(status.Cells))
	for _, cell := range w.Cells {
		displaced[cell] = true
	}
	maps.DeleteFunc(displaced, func(cell rrc.CGI, _ bool) bool { return !c.cells[cell] })
	status.Displaced = displaced.sorted()
	status.Cells = without(status.Cells, c.cells)
	if len(status.Cells) == 0 {
		status.Cells = nil
	}
	if status.Displaced != nil || (!hasCells && (w.Cells == nil || n.servesArea(w.Warning))) {
		status.State = Displaced
	} else {
		status.State = NotBroadcast
	}
}

// isRegaining reports whether a warning that has left cells to others is being asked for again.
func (r *record) isRegaining() bool { return r.pending != nil && r.pending.regains }
