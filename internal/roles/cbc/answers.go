package cbc

import (
	"cmp"
	"slices"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// Notify updates the alerts from a node's answer or indication. It holds c.mu for
// all the other methods in this file.
func (c *CBC) Notify(n namf.Notification) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch m := n.Message.(type) {
	case *free5gc.WriteReplaceWarningResponse:
		c.noteHeard(n.Node)
		c.noteStarted(nodeName(n.Node), m.Key, m.Completed.AllCells())
	case *free5gc.PWSCancelResponse:
		c.noteHeard(n.Node)
		c.noteStopped(nodeName(n.Node), m.Key, m.Cancelled.AllCells())
	case *free5gc.PWSFailureIndication:
		c.noteHeard(m.Node)
		c.noteCellsLost(nodeName(m.Node), m.Cells)
	case *free5gc.PWSRestartIndication:
		c.noteHeard(m.Node)
		c.noteCellsLost(nodeName(m.Node), m.Cells)
		c.scheduleReload(m.Node)
	}

	// Wake every Send and Cancel that waits for answers.
	close(c.changed)
	c.changed = make(chan struct{})
}

// nodeName returns the name under which a node's status is kept. If the AMF does
// not say who has answered, all nodes share one.
func nodeName(node free5gc.NodeID) string {
	if node == (free5gc.NodeID{}) {
		return "unnamed nodes"
	}
	return node.String()
}

func (c *CBC) noteHeard(node free5gc.NodeID) {
	name := nodeName(node)
	if _, known := c.heard[name]; !known {
		c.newNodes = true
	}
	c.heard[name] = c.config.Now()
}

// scheduleReload has Run send the live warnings to a node that has restarted.
func (c *CBC) scheduleReload(node free5gc.NodeID) {
	c.restarted[node] = true
	select {
	case c.wake <- struct{}{}:
	default: // Run has been told already
	}
}

// noteStarted takes the cells of a Write-Replace Warning Response.
func (c *CBC) noteStarted(node string, key cbs.Key, cells []pws.CellReport) {
	a := c.alertWith(key)
	if a == nil {
		return
	}
	w := a.warning(key)
	if w.TAIs != nil && w.Cells != nil {
		// Tracking areas and cells go in separate requests, and each answer has only its own cells.
		cells = mergeCells(cells, w.Nodes[node].Cells)
	}

	switch {
	case a.State != Live:
		// The node may have got the request after the cancel, so it is cancelled again.
		c.setStatus(a, w, node, NodeStatus{State: Stopping, Cells: cells})
	case len(cells) == 0:
		c.setStatus(a, w, node, NodeStatus{State: NotBroadcast})
	default:
		c.setStatus(a, w, node, NodeStatus{State: OnAir, Cells: cells})
	}
}

// mergeCells adds the earlier cells that are missing from cells, and sorts the result.
func mergeCells(cells, earlier []pws.CellReport) []pws.CellReport {
	for _, cell := range earlier {
		if !slices.Contains(cells, cell) {
			cells = append(cells, cell)
		}
	}
	slices.SortFunc(cells, func(a, b pws.CellReport) int { return cmp.Compare(a.Cell, b.Cell) })
	return cells
}

// noteStopped takes the cells of a PWS Cancel Response. Only a node's first answer
// is kept, because a repeated cancel finds nothing running and counts no broadcasts.
func (c *CBC) noteStopped(node string, key cbs.Key, cells []pws.CellReport) {
	a := c.alertWith(key)
	if a == nil || a.State == Live {
		return
	}
	if w := a.warning(key); w.Nodes[node].State != Stopped {
		c.setStatus(a, w, node, NodeStatus{State: Stopped, Cells: cells})
	}
}

// noteCellsLost takes cells that have failed or restarted off every live warning.
func (c *CBC) noteCellsLost(node string, cells []rrc.CGI) {
	lost := make(map[rrc.CGI]bool)
	for _, cell := range cells {
		lost[cell] = true
	}
	for _, a := range c.live() {
		for _, w := range a.Warnings {
			if status := w.Nodes[node]; status.State == OnAir {
				c.setStatus(a, w, node, status.without(lost))
			}
		}
	}
}

// without returns what is left of a status when some cells stop broadcasting.
func (s NodeStatus) without(lost map[rrc.CGI]bool) NodeStatus {
	isLost := func(cell pws.CellReport) bool { return lost[cell.CGI] }
	s.Cells = slices.DeleteFunc(slices.Clone(s.Cells), isLost)
	if len(s.Cells) == 0 {
		s.State = NotBroadcast
	}
	return s
}

// alertWith returns the alert that a warning belongs to, or nil if it is another CBC's.
func (c *CBC) alertWith(key cbs.Key) *Alert {
	var a *Alert
	err := c.store.view(func(t tx) error {
		id := t.lastUserOf(key)
		if id == noAlert {
			return nil
		}
		var err error
		a, err = c.load(t, id)
		return err
	})
	if err != nil {
		c.Log.WithError(err).Error("an alert cannot be read")
	}
	return a
}

// setStatus records a node's report. If that is news, the alert is to be stored
// again, and is reopened if it was closed.
func (c *CBC) setStatus(a *Alert, w *Warning, node string, status NodeStatus) {
	if old := w.Nodes[node]; old.State != status.State || !slices.Equal(old.Cells, status.Cells) {
		c.open[a.ID] = a
		c.dirty[a.ID] = true
	}
	status.At = c.config.Now()
	w.Nodes[node] = status
}
