package cbc

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/roles/role"
)

const (
	// tick bounds every sleep, as a timer stands still while the machine is suspended, and the wall clock does not.
	tick = time.Second
	// answerWait is how long a caller waits for nodes. While their answers keep
	// completing its alerts, it waits up to longestWait.
	answerWait  = 3 * time.Second
	longestWait = 30 * time.Second
	// blindWait is how long it waits for nodes that the AMF has not named.
	blindWait = time.Second
)

// Run keeps the air as the alerts say, until the context ends.
func (c *CBC) Run(ctx context.Context) {
	var watcher sync.WaitGroup
	watcher.Go(func() { c.watchAMF(ctx) })

	timer := time.NewTimer(0)
	defer timer.Stop()
	for ctx.Err() == nil {
		orders, sleep := c.plan()
		c.carryOut(ctx, orders)
		timer.Reset(min(sleep, c.config.LongestSleep))
		select {
		case <-timer.C:
		case <-c.wake:
		case <-ctx.Done():
		}
	}

	watcher.Wait()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flush(c.now())
}

// plan returns the requests that are due at any node, and how long it is until the next may be.
func (c *CBC) plan() (_ []*order, sleep time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	c.noteClock(now)
	c.advance(now)
	c.beginTrigger(now)
	c.endBroadcasts(now)
	c.flushIfDue(now)

	c.round++
	orders := orderList{round: c.round}
	sleep = tick
	if !c.nextChange.IsZero() {
		sleep = min(sleep, c.nextChange.Sub(now))
	}
	for _, node := range c.known.Nodes {
		next, isPlanned := c.nextPlan[node]
		if !isPlanned || (!next.IsZero() && !now.Before(next)) {
			var requests []delivery.Request
			requests, next = delivery.Plan(c.wanted, node, now)
			for _, request := range requests {
				node.Asked(request, c.round, now)
				orders.add(node, request)
			}
			if requests != nil {
				next = now.Add(tick) // no request is repeated sooner
			}
			c.nextPlan[node] = next
		}
		if !next.IsZero() {
			sleep = min(sleep, next.Sub(now))
		}
	}
	return orders.inTurn(), sleep
}

// noteClock starts the waits for answers anew if the clock has been set back, as they would last that much longer.
func (c *CBC) noteClock(now time.Time) {
	if now.Before(c.plannedAt.Add(-answerWait)) {
		for _, node := range c.known.Nodes {
			node.Distrust()
		}
		c.rechecks.Rewind(now)
		clear(c.nextPlan)
	}
	c.plannedAt = now
}

// replan has Run make a new plan for some nodes, and wakes the callers that wait for them. The caller holds c.mu.
func (c *CBC) replan(nodes ...*delivery.Node) {
	for _, node := range nodes {
		delete(c.nextPlan, node)
	}
	c.hasNews = true
	signal(c.wake)
	if c.changed != nil {
		close(c.changed)
		c.changed = nil
	}
}

// signal wakes the goroutine that reads a channel of one place, unless that has been done already.
func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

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

// deliver waits once for the nodes' answers about all the alerts. Run goes on without the caller.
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

// areAllAnswering reports whether the nodes that an alert waits for are only busy with other requests.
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
