package delivery

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
)

// TriggerFault says why a trigger is not known to have reached each cell that broadcasts a
// warning. It is empty if it has, or if the node was never asked or has been told to stop.
func (n *Node) TriggerFault(warning, trigger cbs.Key) string {
	r := n.records[trigger]
	if !r.mayBroadcast() || r.phase == stopping || !n.Knows(warning) {
		return ""
	}
	if !r.isConfirmed() {
		return cmp.Or(r.faultOf(Start), string(NoAnswer))
	}
	if missing := without(n.records[warning].cells, setOf(r.cells)); len(missing) > 0 {
		return fmt.Sprintf("%s has turned it away", missing[0].CGI)
	}
	return ""
}

// ConfirmedCells returns how many cells have taken a trigger that is not yet stopped.
func (n *Node) ConfirmedCells(trigger cbs.Key) int {
	if r := n.records[trigger]; r.mayBroadcast() {
		return len(without(r.cells, r.waiting))
	}
	return 0
}

// HasCutShort reports whether the cancel of a trigger has found a cell that had yet to broadcast it.
// Mapped cells do not count, as they may have had no beam.
func (n *Node) HasCutShort(wanted *Wanted, trigger cbs.Key) bool {
	r := n.records[trigger]
	hasMadeNone := func(cell pws.CellReport) bool { return cell.Broadcasts == 0 && !wanted.isMapped(cell.CGI) }
	return r != nil && r.phase == stopped && slices.ContainsFunc(r.cells, hasMadeNone)
}
