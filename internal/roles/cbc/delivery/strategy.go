package delivery

import (
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A strategy is how one kind of node is kept to what is wanted:
//
//   - A [delegator] gives a node each warning once, with its count, and later the cancel.
//   - A [repeater] asks OCUDU for each broadcast by itself.
//   - An [unnamed] asks all the nodes of an AMF that does not list them.
type strategy interface {
	// mayServe reports whether the node may have a cell of the warning's area.
	mayServe(w *alert.Warning) bool
	// answersFor reports whether a cell is the node's, though the node never names it.
	answersFor(cell rrc.CGI) bool

	// advance makes the transitions that follow from the time alone, and returns the warnings that have stopped.
	advance(wanted *Wanted, now time.Time) []*Warning
	// plan returns the requests that are due at the connected node, in order.
	plan(p *planner) []Request
	// asked takes a request of the plan, whose attempt is up to date.
	asked(r *record, request Request, now time.Time)
	// started takes a Write-Replace Warning Response.
	started(wanted *Wanted, w *Warning, reply Reply, cells []pws.CellReport, now time.Time)

	// liveStatus returns the state of a live warning that the node may serve, and whether it concerns the node.
	liveStatus(wanted *Wanted, w *Warning, r *record, now time.Time) (Status, bool)
	// stoppingStatus returns the state of a warning that has to stop, and that the node may still broadcast.
	stoppingStatus(r *record) Status
	// stoppedNote says what a state of stopped rests on, if that is not the node's word.
	stoppedNote() string
	// awaitsTurn reports whether a live warning is about to begin, or an ended one will be over by a deadline.
	awaitsTurn(w *Warning, now, deadline time.Time) bool
}

func (n *Node) strategy() strategy {
	switch {
	case n.OCUDU.Present:
		return repeater{Node: n}
	case n.IsUnnamed():
		return unnamed{delegator{Node: n}}
	}
	return delegator{Node: n}
}

// MayServe reports whether the node may have a cell of the warning's area.
func (n *Node) MayServe(w *alert.Warning) bool { return n.strategy().mayServe(w) }

// AnswersFor reports whether a cell is the node's, though the node never names it.
func (n *Node) AnswersFor(cell rrc.CGI) bool { return n.strategy().answersFor(cell) }

// Advance makes the transitions that follow from the time alone, and returns the warnings
// that have stopped. It is called before each [Plan].
func (n *Node) Advance(wanted *Wanted, now time.Time) []*Warning {
	return n.strategy().advance(wanted, now)
}

// StoppedNote says what a state of stopped rests on. It is empty if that is the node's word.
func (n *Node) StoppedNote() string { return n.strategy().stoppedNote() }

// AwaitsTurn reports whether a node at which warnings take turns is about to begin a live one,
// or will be done with an ended one by a deadline.
func (n *Node) AwaitsTurn(w *Warning, now, deadline time.Time) bool {
	return n.strategy().awaitsTurn(w, now, deadline)
}
