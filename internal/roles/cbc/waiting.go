package cbc

import (
	"context"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/roles/role"
)

// This file has a command wait for the nodes.

const (
	// answerWait is how long a caller waits for nodes. While their answers keep
	// completing its alerts, it waits up to longestWait.
	answerWait  = 3 * time.Second
	longestWait = 30 * time.Second
	// blindWait is how long it waits for nodes that the AMF has not named.
	blindWait = time.Second
	// turnWait is how long it waits for a broadcast to end, so that its alert can begin or is off the air.
	turnWait = 15 * time.Second
)

// await waits until a condition holds, and reports whether it does in time. isMet is called with c.mu held.
func (c *CBC) await(ctx context.Context, limit time.Duration, isMet func() bool) bool {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for {
		c.mu.Lock()
		if c.changed == nil {
			c.changed = make(chan struct{})
		}
		changed := c.changed
		met := isMet()
		c.mu.Unlock()
		if met {
			return true
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return false
		}
	}
}

// deliver waits until the nodes have answered about all the alerts, or have had their time. [CBC.Run] does the
// sending, and goes on afterwards.
func (c *CBC) deliver(ctx context.Context, ids []uint64) {
	ctx, cancel := context.WithTimeout(ctx, longestWait)
	defer cancel()
	isBlind, hasETWS := c.hurry(ids)
	if isBlind {
		role.Sleep(ctx, blindWait)
	}

	if c.awaitAnswers(ctx, ids) && hasETWS {
		// Until the roster is as new as the answers, it shows another CBC's warning in the cells that ours has taken.
		c.catchUp(ctx)
		c.awaitAnswers(ctx, c.liveETWS()) // a warning may be getting its cells back
	}
	c.awaitTurns(ctx, ids)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flush(c.now())
}

// hurry has the requests for the alerts repeated without their back-off, as someone waits for them.
func (c *CBC) hurry(ids []uint64) (isBlind, hasETWS bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, id := range ids {
		for _, w := range c.wantedOf(id) {
			hasETWS = hasETWS || w.ID.IsETWS()
			for _, node := range c.known.Nodes {
				if node.Hurry(w.Key) {
					c.replan(node)
				}
			}
		}
	}
	return c.link.isBlind, hasETWS
}

// liveETWS returns the live alerts that compete for cells.
func (c *CBC) liveETWS() []uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	var ids []uint64
	for _, a := range c.live() {
		if a.Warnings[0].ID.IsETWS() {
			ids = append(ids, a.ID)
		}
	}
	return ids
}

// awaitAnswers reports whether all the answers that can be expected have come.
func (c *CBC) awaitAnswers(ctx context.Context, ids []uint64) bool {
	for len(ids) > 0 {
		before := len(ids)
		met := c.await(ctx, answerWait, func() bool {
			for len(ids) > 0 && !c.awaitsAnswer(ids[0]) {
				ids = ids[1:]
			}
			return len(ids) == 0
		})
		if met || len(ids) == before || !c.areAllAnswering(ids[0]) {
			break
		}
	}
	return len(ids) == 0
}

// areAllAnswering reports whether every node that owes an answer about an alert has lately answered something
// else, and so is busy and not silent.
func (c *CBC) areAllAnswering(id uint64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	return !slices.ContainsFunc(c.known.Nodes, func(node *delivery.Node) bool {
		return c.awaitsNode(id, node, now) && now.Sub(node.Heard()) >= answerWait/2
	})
}

// awaitsAnswer reports whether a node can be expected to answer about an alert. The caller holds c.mu.
func (c *CBC) awaitsAnswer(id uint64) bool {
	now := c.now()
	return slices.ContainsFunc(c.known.Nodes, func(node *delivery.Node) bool { return c.awaitsNode(id, node, now) })
}

func (c *CBC) awaitsNode(id uint64, node *delivery.Node, now time.Time) bool {
	return slices.ContainsFunc(c.wantedOf(id), func(w *delivery.Warning) bool { return node.Awaits(c.wanted, w, now) })
}

// awaitTurns waits until the alerts have had their first broadcast or, if they have ended, their last.
func (c *CBC) awaitTurns(ctx context.Context, ids []uint64) {
	deadline := c.now().Add(turnWait)
	isAwaited := func(id uint64) bool {
		now := c.now()
		return slices.ContainsFunc(c.known.Nodes, func(node *delivery.Node) bool {
			awaits := func(w *delivery.Warning) bool { return node.AwaitsTurn(w, now, deadline) }
			return slices.ContainsFunc(c.wantedOf(id), awaits)
		})
	}
	c.await(ctx, turnWait, func() bool { return !slices.ContainsFunc(ids, isAwaited) })
}

// reconfirm has the nodes asked again for a live alert, as a command's success has to rest on fresh answers.
func (c *CBC) reconfirm(id uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	for _, w := range c.wantedOf(id) {
		if !w.IsLive(now) {
			continue
		}
		for _, node := range c.known.Nodes {
			node.Reconfirm(w.Key)
		}
	}
	c.replan(c.known.Nodes...)
}
