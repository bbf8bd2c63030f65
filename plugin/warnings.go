package plugin

import (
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
