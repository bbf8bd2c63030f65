package delivery

import (
	"maps"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A cell broadcasts one ETWS warning: the one that it was asked for last (TS 38.413
// §8.9.1.2). So the newest is asked for first, and each older one for the cells that are left.

// yield gives up those of the warning's cells that another has taken.
func (r *record) yield(taken cellSet) {
	if r.yielded == nil {
		r.yielded = make(cellSet)
	}
	for _, cell := range r.cells {
		if taken[cell.CGI] {
			r.yielded[cell.CGI] = true
		}
	}
	r.cells = without(r.cells, taken)
}

// displaceOthers takes the cells in which an ETWS warning has started from our other ones, as the node has done.
func (n *Node) displaceOthers(wanted *Wanted, key cbs.Key, taken cellSet) {
	for _, w := range wanted.etws {
		if r := n.records[w.Key]; w.Key != key && r.mayBroadcast() {
			r.yield(taken)
		}
	}
}

// doubtETWS is for an ETWS warning that is cancelled before its start is answered. Nobody will know from which
// cells it has displaced the others, so they are all asked for again.
func (n *Node) doubtETWS(key cbs.Key) {
	for other, r := range n.records {
		if other != key && other.ID.IsETWS() && r.mayBroadcast() {
			r.yield(setOf(r.cells))
		}
	}
}

// A reservation is the part of a node that one ETWS warning has to leave to those with precedence over it.
type reservation struct {
	cells cellSet
	// scopes has the tracking areas that are reserved in full, or wholeNode.
	scopes map[rrc.TAI]bool
	// undecided says that the node has yet to answer about a warning with precedence, so more cells may be
	// reserved.
	undecided bool
	// at is when the reservation was worked out.
	at time.Time
}

func (n *Node) reservedAgainst(wanted *Wanted, w *Warning, now time.Time) reservation {
	reserved := reservation{cells: make(cellSet), scopes: make(map[rrc.TAI]bool), at: now}
	for _, foreign := range n.foreign {
		if w.Rank <= foreign.after {
			for _, cell := range foreign.cells {
				reserved.cells[cell] = true
			}
		}
	}

	for _, other := range wanted.etws {
		if other == w {
			break
		}
		if other.IsLive(now) && n.MayServe(other.Warning) {
			n.reserve(&reserved, other)
		}
	}
	return reserved
}

// reserve adds the cells of a warning to a reservation, which has those of all warnings with precedence over it.
func (n *Node) reserve(reserved *reservation, w *Warning) {
	r := n.records[w.Key]
	switch {
	case r != nil && r.pending != nil && r.pending.rejected:
	case r.isConfirmed():
		if _, hasCells := n.areaLeft(w, *reserved); hasCells && (r.isRegaining() || reserved.leavesAny(r.yielded)) {
			reserved.undecided = true
		}
		maps.Copy(reserved.cells, setOf(r.cells))
		if len(r.cells) > 0 {
			for _, tai := range w.area().scopes() {
				reserved.scopes[tai] = true
			}
		}
	default:
		_, hasCells := n.areaLeft(w, *reserved)
		reserved.undecided = reserved.undecided || hasCells
	}
}

// areaLeft returns the part of a warning's area that is neither reserved nor finished, and whether there is any.
//
// A tracking area whose cells are not known is asked for whole. If that takes a reserved
// cell, the answer shows it, and the newer warning is asked for again.
func (n *Node) areaLeft(w *Warning, reserved reservation) (_ Area, hasCells bool) {
	if finished := n.finishedCells(w, reserved.at); finished != nil {
		maps.Copy(finished, reserved.cells)
		reserved.cells = finished
	}
	if len(reserved.cells) == 0 {
		return w.area(), true
	}
	if reserved.scopes[wholeNode] {
		return Area{}, false
	}

	scopes := w.area().scopes()
	if w.IsEverywhere() && !n.surveyed[wholeNode] {
		if n.TAIs == nil {
			return Area{}, true
		}
		scopes = n.TAIs
	}
	var left Area
	cells := make(cellSet)
	for _, tai := range scopes {
		switch {
		case reserved.scopes[tai] || (n.TAIs != nil && tai != wholeNode && !n.Serves(tai)):
		case n.surveyed[tai]:
			maps.Copy(cells, n.cellsOf[tai])
		default:
			left.TAIs = append(left.TAIs, tai)
		}
	}
	for _, cell := range w.Cells {
		if cell.RAT == n.ID.RAT() {
			cells[cell] = true
		}
	}
	maps.DeleteFunc(cells, func(cell rrc.CGI, _ bool) bool { return reserved.cells[cell] })
	left.Cells = cells.sorted()
	return left, !left.isEverywhere()
}

// finishedCells returns the cells in which a request could start a warning anew, as its count may have run out.
func (n *Node) finishedCells(w *Warning, now time.Time) cellSet {
	if r := n.records[w.Key]; r.isConfirmed() && len(r.cells) > 0 && w.isInLastPeriod(now) {
		return setOf(r.cells)
	}
	return nil
}

// narrowed cuts the start of an ETWS warning down to the cells that no warning with precedence has. It returns an
// empty request if there are none, or if that is not known yet.
func (p *planner) narrowed(request Request) Request {
	reserved := p.node.reservedAgainst(p.wanted, request.Warning, p.now)
	area, hasCells := p.node.areaLeft(request.Warning, reserved)
	if reserved.undecided || !hasCells {
		return Request{}
	}
	request.Area = area
	request.addsCells = p.node.finishedCells(request.Warning, p.now) != nil
	request.Narrowed = len(reserved.cells) > 0 || request.addsCells
	request.yielded = reserved.cells
	return request
}

// hasCellsToRegain reports whether a warning is to get back a cell that it has left to another.
func (p *planner) hasCellsToRegain(w *Warning, r *record) bool {
	if len(r.yielded) == 0 {
		return false
	}
	reserved := p.node.reservedAgainst(p.wanted, w, p.now)
	if !reserved.leavesAny(r.yielded) {
		return false
	}
	// If the roster shows another CBC's older warning in the cell, it may only lag behind our own answer. So wait
	// for it.
	maps.Copy(reserved.cells, p.node.foreignCells())
	return reserved.leavesAny(r.yielded) || p.isDue(r.at.Add(rosterLag))
}

// leavesAny reports whether one of the cells is not reserved.
func (r reservation) leavesAny(cells cellSet) bool {
	for cell := range cells {
		if !r.cells[cell] {
			return true
		}
	}
	return false
}
