package delivery

import (
	"time"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// This file is the life of one warning at one node. These always hold:
//
//   - A node without a record has never been asked to start the warning.
//   - In every phase but stopped, the node may be broadcasting it, and is owed a cancel at its end.
//   - A record has a pending attempt in the phases starting, refreshing and stopping, and in no other.
//   - Its cells are said to be on the air only in the phases confirmed and refreshing.
//   - Only [record.on] changes the phase.

// A phase is what is known of a warning at a node.
type phase uint8

const (
	// unconfirmed: the node may have been asked for it, and has to be asked again.
	unconfirmed phase = iota
	// starting: a Write-Replace Warning Request awaits its answer.
	starting
	// confirmed: the node has answered, and has lost nothing since.
	confirmed
	// refreshing: it is confirmed, and a further request awaits its answer.
	refreshing
	// doubted: it was confirmed, and the node has been out of sight since.
	doubted
	// stopping: a PWS Cancel Request awaits its answer.
	stopping
	// stopped: it is off the air.
	stopped
)

// An event is something that can change the phase.
type event uint8

const (
	startAsked event = iota
	startAnswered
	// earlierTryAnswered is the answer to a start whose repeat is still under way.
	earlierTryAnswered
	// startUnanswered is a start that has failed, or whose answer is overdue.
	startUnanswered
	stopAsked
	// offAir is the answer to a cancel, or the end of the last broadcast at a node that takes none.
	offAir
	// contactLost says that answers may have gone astray.
	contactLost
	// doubtLifted says that the node has lost nothing meanwhile.
	doubtLifted
	// distrusted says that the node may have lost the warning, or has to confirm it anew.
	distrusted
)

// transitions has the phase that follows, by event and phase. A phase that is not listed stays.
var transitions = map[event]map[phase]phase{
	startAsked: {
		unconfirmed: starting, confirmed: refreshing, doubted: starting, stopping: starting,
	},
	startAnswered:      {starting: confirmed, refreshing: confirmed},
	earlierTryAnswered: {starting: refreshing},
	startUnanswered:    {refreshing: starting},
	stopAsked: {
		unconfirmed: stopping, starting: stopping, confirmed: stopping, refreshing: stopping, doubted: stopping,
	},
	offAir: {
		unconfirmed: stopped, starting: stopped, confirmed: stopped, refreshing: stopped, doubted: stopped,
		stopping: stopped,
	},
	contactLost: {starting: unconfirmed, confirmed: doubted, refreshing: doubted, stopping: unconfirmed},
	doubtLifted: {doubted: confirmed},
	distrusted: {
		starting: unconfirmed, confirmed: unconfirmed, refreshing: unconfirmed, doubted: unconfirmed,
		stopping: unconfirmed,
	},
}

// awaits returns the kind of request whose answer is awaited in the phase.
func (p phase) awaits() Kind {
	switch p {
	case starting, refreshing:
		return Start
	case stopping:
		return Stop
	case unconfirmed, confirmed, doubted, stopped:
	}
	return nothing
}

// A record is what is known of one warning at one node.
type record struct {
	phase   phase
	pending *attempt
	// since is the earliest time at which the node can have begun its count of broadcasts.
	since time.Time
	answer
	// yielded has the cells that it has left to other ETWS warnings.
	yielded cellSet
	// broadcast is used only at a node that is asked for each broadcast by itself.
	broadcast broadcast
}

// An answer is the latest that a node has given about a warning.
type answer struct {
	at    time.Time
	cells []pws.CellReport
	// missing has the cells of the area that have turned it away.
	missing []rrc.CGI
	// hasMappedCells says that the area has some. Those that no beam covers are in cells, and also in waiting.
	hasMappedCells bool
	waiting        cellSet
}

// An attempt is a request and its repeats.
type attempt struct {
	first, last Round
	askedAt     time.Time
	tries       int
	area        Area
	answered    [MaxParts]bool
	cells       []pws.CellReport // from the parts that are answered
	fault       string
	rejected    bool
	regains     bool // whether it is for cells that were left to other ETWS warnings
	addsCells   bool // whether its area leaves out the cells that have the warning already
}

// on makes the transition for an event. If the new phase awaits another kind of answer than the old one, a new
// attempt begins.
func (r *record) on(e event) {
	next, changes := transitions[e][r.phase]
	if !changes {
		return
	}
	switch next.awaits() {
	case nothing:
		r.pending = nil
	case r.phase.awaits():
	default:
		r.pending = new(attempt)
	}
	r.phase = next
}

// stop notes that the warning is off the air, and forgets all else.
func (r *record) stop(cells []pws.CellReport, at time.Time) {
	r.on(offAir)
	*r = record{phase: r.phase, answer: answer{cells: cells, at: at}}
}

// isConfirmed reports whether the node's answer about the warning still holds. It is false for a nil record.
func (r *record) isConfirmed() bool {
	return r != nil && (r.phase == confirmed || r.phase == refreshing)
}

// mayBroadcast reports whether the warning may be on the air at the node. It is false for a nil record.
func (r *record) mayBroadcast() bool { return r != nil && r.phase != stopped }

// hasUnansweredStart reports whether the node may have started the warning in cells that it has not named.
func (r *record) hasUnansweredStart() bool {
	return r.mayBroadcast() && r.phase != confirmed && r.phase != stopping
}

// isMisplaced reports whether the node may have the warning in cells that have since left its area.
func (r *record) isMisplaced(w *Warning) bool { return r.mayBroadcast() && r.since.Before(w.Moved) }

// faultOf says why the pending request of a kind has not been answered, if that is known.
func (r *record) faultOf(kind Kind) string {
	if r.phase.awaits() != kind {
		return ""
	}
	return r.pending.fault
}
