package cbc

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// Notify takes a node's answer or indication. It holds c.mu for all the other methods in this file.
func (c *CBC) Notify(n namf.Notification) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	c.link.isSilent = false
	node := c.senderOf(n, now)
	if node == nil {
		return
	}
	if failure := n.Failure; failure != nil {
		isFinal := failure.Reason == namf.Rejected || failure.Reason == namf.TooLarge
		c.noteFailed(node, replyTo(failure.Key, n.Request), failure.String(), isFinal)
		return
	}

	wasSuspect := node.IsSuspect
	switch m := n.Message.(type) {
	case *free5gc.WriteReplaceWarningResponse:
		c.reopen(m.Key)
		node.Started(c.wanted, replyTo(m.Key, n.Request), m.Completed, now)
		c.noteAnswered(m.Key)
	case *free5gc.PWSCancelResponse:
		node.Stopped(replyTo(m.Key, n.Request), m.Cancelled, now)
		c.known.SettleUnnamed(m.Key)
		c.noteAnswered(m.Key)
	case *free5gc.PWSFailureIndication:
		c.noteCellsLost(node, m.Cells)
	case *free5gc.PWSRestartIndication:
		c.noteCellsLost(node, m.Cells)
	}
	c.hasUnstoredNodes = c.hasUnstoredNodes || node.IsSuspect != wasSuspect
	c.replan(node)
}

// senderOf returns the node that a notification is from, or nil if that is not in the roster.
func (c *CBC) senderOf(n namf.Notification, now time.Time) *delivery.Node {
	if !c.link.isBlind {
		i := slices.IndexFunc(c.known.Nodes, func(node *delivery.Node) bool { return node.Instance == n.Instance })
		if i < 0 || n.Instance == "" {
			return nil
		}
		return c.known.Nodes[i]
	}

	switch m := n.Message.(type) {
	case *free5gc.PWSFailureIndication:
		return c.discover(m.Node, now)
	case *free5gc.PWSRestartIndication:
		return c.discover(m.Node, now)
	}
	return c.discover(n.Node, now)
}

// noteAnswered notes that a warning has reached a node.
func (c *CBC) noteAnswered(key cbs.Key) {
	w := c.wanted.Find(key)
	if w == nil || w.IsTrigger() {
		return
	}
	a := c.open[w.Alert]
	a.warning(key).hasReachedNode = true
	a.hasUnstoredAnswers = true
	if a.hasEnded() {
		c.dirty[a.ID] = true
	}
	if key.ID.IsETWS() { // it may have taken cells from the others
		for _, other := range c.wanted.ETWS() {
			c.open[other.Alert].hasUnstoredAnswers = true
		}
	}
}

// noteCellsLost takes a PWS Restart or Failure Indication, after which the node is asked again for the live
// warnings (TS 23.041 §9.2.32). With a roster that is left to its count of losses, because an indication can get
// lost.
func (c *CBC) noteCellsLost(node *delivery.Node, cells []rrc.CGI) {
	node.LearnCells(cells)
	if c.link.isBlind {
		node.Distrust(c.now())
	}
}

// noteFailed notes why a node will not answer a request.
func (c *CBC) noteFailed(node *delivery.Node, reply delivery.Reply, fault string, isFinal bool) {
	if node.Failed(reply, fault, isFinal) {
		c.replan(node)
	}
}
