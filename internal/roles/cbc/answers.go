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

// Notify takes what a node has said.
func (c *CBC) Notify(n namf.Notification) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch m := n.Message.(type) {
	case *free5gc.WriteReplaceWarningResponse:
		c.started(c.hear(n.Node), m.Key, m.Completed.AllCells())
	case *free5gc.PWSCancelResponse:
		c.stopped(c.hear(n.Node), m.Key, m.Cancelled.AllCells())
	case *free5gc.PWSFailureIndication:
		c.lost(c.hear(m.Node), m.Cells)
	case *free5gc.PWSRestartIndication:
		c.lost(c.hear(m.Node), m.Cells)
		c.restarted[m.Node] = true
		c.wakeUp()
	}
	close(c.changed)
	c.changed = make(chan struct{})
}

func (c *CBC) wakeUp() {
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *CBC) hear(node free5gc.NodeID) (name string) {
	if name = node.String(); node == (free5gc.NodeID{}) {
		name = "unnamed nodes"
	}
	if _, known := c.heard[name]; !known {
		c.newNodes = true
	}
	c.heard[name] = c.config.Now()
	return name
}

func (a *Alert) warning(key cbs.Key) *Warning {
	if i := slices.IndexFunc(a.Warnings, func(w *Warning) bool { return w.Key == key }); i >= 0 {
		return a.Warnings[i]
	}
	return nil
}

// find returns nil for a warning that is another CBC's.
func (c *CBC) find(key cbs.Key) (a *Alert) {
	err := c.store.view(func(t tx) (err error) {
		if id := t.idOf(key); id != 0 {
			a, err = c.load(t, id)
		}
		return err
	})
	if err != nil {
		c.Log.WithError(err).Error("an alert cannot be read")
	}
	return a
}

func (c *CBC) set(a *Alert, w *Warning, node string, status NodeStatus) {
	if old := w.Nodes[node]; old.State != status.State || !slices.Equal(old.Cells, status.Cells) {
		c.open[a.ID], c.dirty[a.ID] = a, true
	}
	status.At = c.config.Now()
	w.Nodes[node] = status
}

func (c *CBC) started(node string, key cbs.Key, cells []pws.CellReport) {
	a := c.find(key)
	if a == nil {
		return
	}
	w := a.warning(key)
	if w.TAIs != nil && w.Cells != nil { // each of two requests has its answer
		for _, cell := range w.Nodes[node].Cells {
			if !slices.Contains(cells, cell) {
				cells = append(cells, cell)
			}
		}
		slices.SortFunc(cells, func(a, b pws.CellReport) int { return cmp.Compare(a.Cell, b.Cell) })
	}
	switch {
	case a.State != Live: // the start may have been overtaken by its cancel
		c.set(a, w, node, NodeStatus{State: Stopping, Cells: cells})
	case len(cells) == 0:
		c.set(a, w, node, NodeStatus{State: NotBroadcast})
	default:
		c.set(a, w, node, NodeStatus{State: OnAir, Cells: cells})
	}
}

// stopped keeps the counts of the first answer: a repeated cancel finds nothing running.
func (c *CBC) stopped(node string, key cbs.Key, cells []pws.CellReport) {
	if a := c.find(key); a != nil && a.State != Live && a.warning(key).Nodes[node].State != Stopped {
		c.set(a, a.warning(key), node, NodeStatus{State: Stopped, Cells: cells})
	}
}

// lost takes cells that have failed or restarted off every live warning.
func (c *CBC) lost(node string, cells []rrc.CGI) {
	gone := make(map[rrc.CGI]bool)
	for _, cell := range cells {
		gone[cell] = true
	}
	for _, a := range c.live() {
		for _, w := range a.Warnings {
			if status := w.Nodes[node]; status.State == OnAir {
				if status.Cells = slices.DeleteFunc(slices.Clone(status.Cells), func(cell pws.CellReport) bool { return gone[cell.CGI] }); len(status.Cells) == 0 {
					status.State = NotBroadcast
				}
				c.set(a, w, node, status)
			}
		}
	}
}
