package cbc

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/rrc"
)

// This file has what the CBC does for nodes that are OCUDU, which is asked for one broadcast at a time.

// turnWait is how long a caller waits for a broadcast to end, so that its alert can begin or is off the air.
const turnWait = 15 * time.Second

// endBroadcasts notes the warnings whose last broadcast is over. The caller holds c.mu.
func (c *CBC) endBroadcasts(now time.Time) {
	for _, node := range c.known.Nodes {
		for _, w := range node.EndBroadcasts(c.wanted, now) {
			if !w.IsTrigger() && w.Ended {
				c.dirty[w.Alert] = true
			}
			c.replan(node)
		}
	}
}

// awaitTurns waits until the alerts have had their first broadcast or, if they have ended, their last.
func (c *CBC) awaitTurns(ctx context.Context, ids []uint64) {
	deadline := c.now().Add(turnWait)
	isAwaited := func(id uint64) bool {
		now := c.now()
		return slices.ContainsFunc(c.known.Nodes, func(node *delivery.Node) bool {
			awaits := func(w *delivery.Warning) bool { return node.AwaitsTurn(w, now, deadline) }
			return node.IsOCUDU() && slices.ContainsFunc(c.wantedOf(id), awaits)
		})
	}
	c.await(ctx, turnWait, func() bool { return !slices.ContainsFunc(ids, isAwaited) })
}

// isOCUDUCell reports whether a node that names no cells answers for this one. The caller holds c.mu.
func (c *CBC) isOCUDUCell(cell rrc.CGI) bool {
	hasCell := func(node *delivery.Node) bool { return node.IsOCUDU() && node.HasIDOf(cell) }
	return slices.ContainsFunc(c.known.Nodes, hasCell)
}

// ocuduNotes says what the states of a live warning at OCUDU's nodes leave open.
func (w *Warning) ocuduNotes() []string {
	var notes []string
	for _, name := range w.nodeNames() {
		status := w.Nodes[name]
		if status.State == Accepted {
			notes = append(notes, fmt.Sprintf("%s is OCUDU, which does not say whether a cell broadcasts. "+
				"It drops coordinates, and takes a list of tracking areas for all its cells", name))
		}
		if status.Widened != "" {
			notes = append(notes, fmt.Sprintf("%s reaches further than asked through %s: %s",
				w.Key, name, status.Widened))
		}
	}
	return notes
}

// stoppedByTheClock says what a state of stopped rests on at OCUDU.
func stoppedByTheClock(node *delivery.Node, status NodeStatus) []string {
	if !node.IsOCUDU() || status.State != Stopped {
		return nil
	}
	gnb := node.OCUDU.Value
	return []string{fmt.Sprintf("%s is OCUDU, which confirms no cancel, so stopped goes by the clock: it rests on "+
		"gateway.ocudu.siPeriod (%v) and timeScaling (%g)", node.Label, gnb.SIPeriod, gnb.Scaling())}
}

// IsUnconfirmed reports whether a node has accepted the alert without naming a cell. It is false for a nil alert.
func (a *Alert) IsUnconfirmed() bool {
	return a != nil && slices.ContainsFunc(a.Warnings, func(w *Warning) bool { return w.hasNodeIn(Accepted) })
}
