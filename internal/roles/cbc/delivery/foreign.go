package delivery

import (
	"maps"
	"time"

	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// Of two CBCs' ETWS warnings, the newer keeps the cell. They share no clock, so each takes its own for the newer
// if it had seen the other's before it was given its own. That cannot hold for both, so they never fight over a
// cell.

// A foreignWarning is another CBC's ETWS warning at a node.
type foreignWarning struct {
	cells []rrc.CGI
	// after is the Rank of the newest of our warnings that was there before it.
	after uint64
}

type foreignName struct {
	caller string
	key    cbs.Key
}

// A sighting is when a foreign warning was seen, and which of ours were there by then. It outlasts the roster's
// entry, because a displaced warning leaves the roster and may return.
type sighting struct {
	after    uint64
	lastSeen time.Time
}

// noteForeign takes the other callers' ETWS warnings from a node's entry in the roster.
func (k *Known) noteForeign(wanted *Wanted, n *Node, listed []namf.ETWSWarning, ownNFID string, now time.Time) {
	if k.sightings == nil {
		k.sightings = make(map[foreignName]sighting)
	}
	n.foreign = nil
	for _, w := range listed {
		if w.Caller == ownNFID {
			continue
		}
		name := foreignName{caller: w.Caller, key: w.Key}
		seen, isKnown := k.sightings[name]
		if !isKnown {
			seen.after = wanted.newest
		}
		seen.lastSeen = now
		k.sightings[name] = seen
		n.foreign = append(n.foreign, foreignWarning{cells: w.Cells, after: seen.after})
	}
	n.yieldToForeign(wanted)
}

// forgetSightings drops the sightings that are so old that their key may be in use for a new warning.
func (k *Known) forgetSightings(now time.Time) {
	maps.DeleteFunc(k.sightings, func(_ foreignName, seen sighting) bool { return now.Sub(seen.lastSeen) >= Memory })
}

// yieldToForeign takes the cells that the roster shows as other CBCs' from our warnings.
func (n *Node) yieldToForeign(wanted *Wanted) {
	if n.foreign != nil {
		n.displaceOthers(wanted, cbs.Key{}, n.foreignCells())
	}
}

func (n *Node) foreignCells() cellSet {
	cells := make(cellSet)
	for _, foreign := range n.foreign {
		for _, cell := range foreign.cells {
			cells[cell] = true
		}
	}
	return cells
}
