package delivery

import (
	"maps"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// addDisplacement moves the cells that other ETWS warnings have from a status's Cells to Displaced, and sets its
// State.
func (n *Node) addDisplacement(status *Status, wanted *Wanted, w *Warning, now time.Time) {
	reserved := n.reservedAgainst(wanted, w, now)
	_, hasCells := n.areaLeft(w, reserved)
	isAwaited := reserved.undecided || (status.State == NoAnswer && hasCells)
	if r := n.records[w.Key]; r != nil && hasCells && (reserved.leavesAny(r.yielded) || r.isRegaining()) {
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
	maps.DeleteFunc(displaced, func(cell rrc.CGI, _ bool) bool { return !reserved.cells[cell] })
	status.Displaced = displaced.sorted()
	status.Cells = without(status.Cells, reserved.cells)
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
