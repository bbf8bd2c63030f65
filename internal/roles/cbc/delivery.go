package cbc

import (
	"context"
	"sync"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
)

// tick is the longest sleep. A timer stands still while the machine is suspended, so a longer one could miss an
// expiry by the wall clock.
const tick = time.Second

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
	c.advanceNodes(now)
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
	return orders.sorted(), sleep
}

// advanceNodes makes the transitions that follow from the time alone.
func (c *CBC) advanceNodes(now time.Time) {
	for _, node := range c.known.Nodes {
		for _, w := range node.Advance(c.wanted, now) {
			if !w.IsTrigger() && w.Ended {
				c.dirty[w.Alert] = true
			}
			c.replan(node)
		}
	}
}

// noteClock checks whether the wall clock has been set back. All timeouts would then last that much longer, so
// every node is asked anew.
func (c *CBC) noteClock(now time.Time) {
	if now.Before(c.plannedAt.Add(-answerWait)) {
		for _, node := range c.known.Nodes {
			node.Distrust(now)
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

// signal wakes the reader of a channel with a buffer of one. It never blocks.
func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
