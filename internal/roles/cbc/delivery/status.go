package delivery

import (
	"cmp"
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
	switch {
	case !w.IsLive(now):
		return n.endedStatus(w, r, now), r != nil
	case r.isMisplaced(w):
		return n.strategy().stoppingStatus(r), true
	case !n.MayServe(w.Warning):
		return Status{}, false
	}
	return n.strategy().liveStatus(wanted, w, cmp.Or(r, new(record)), now)
}

// IsConfirmed reports whether the node has named cells that have the live warning.
func (s Status) IsConfirmed() bool { return s.State == OnAir || s.State == WaitingForBeam }

// answer returns the answer that a confirmed status was made of.
func (s Status) answer() answer {
	a := answer{at: s.At, cells: s.Cells, missing: s.Missing, waiting: setOfCGIs(s.Waiting)}
	for _, cell := range s.Waiting {
		a.cells = merged(a.cells, []pws.CellReport{{CGI: cell}})
	}
	return a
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
	case r == nil:
		return Status{}
	case r.phase == stopped:
		return Status{State: Stopped, At: r.at, Cells: r.cells}
	case !now.Before(w.CountedOut()):
		return Status{State: Stopped, At: r.at}
	}
	return n.strategy().stoppingStatus(r)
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
