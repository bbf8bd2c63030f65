package plugin

import (
	"slices"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// WriteReplace starts a warning, and returns the cells that broadcast it. For
// each other cell of its area, a Refused event says why not.
//
// Satellites' cells are returned as the mapped cells that they serve. A mapped cell
// that none serves yet keeps the warning, and has a Waiting event.
func (n *Node) WriteReplace(now rrc.Slot, request pws.WriteReplace) pws.Report {
	n.start(now)
	return n.warnings.WriteReplace(now, request)
}

// Cancel stops a warning at once, and returns the cells in which it was running or waiting.
func (n *Node) Cancel(now rrc.Slot, request pws.Cancel) pws.Report {
	n.start(now)
	return n.warnings.Cancel(now, request)
}

// CellsWithWarning returns the cells in which a warning is running, also between its
// broadcasts. Unlike a report, it names a satellite's cells and not the mapped ones.
func (n *Node) CellsWithWarning() []rrc.CellIdentity {
	var ids []rrc.CellIdentity
	for _, identity := range n.identity.Cells {
		if id := identity.CGI.Cell; !n.cells[id].warnings.Idle() {
			ids = append(ids, id)
		}
	}
	return ids
}

// WarningSIBs returns which of SIB6, SIB7 and SIB8 have a warning running in a cell, also
// between the broadcasts, when SIB1 does not list them.
func (n *Node) WarningSIBs(id rrc.CellIdentity) []rrc.SIBType {
	c := n.cells[id]
	if c == nil {
		return nil
	}
	var sibs []rrc.SIBType
	for notification := range c.warnings.Notifications() {
		sibs = append(sibs, notification.SIB)
	}
	slices.Sort(sibs)
	return slices.Compact(sibs)
}
