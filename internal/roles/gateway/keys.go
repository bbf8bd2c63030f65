package gateway

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
)

const (
	// A node whose broadcasts take longer than their period needs longer for its count.
	// So a key is held for overrunFactor times the count, and overrunMargin more.
	overrunFactor = 2
	overrunMargin = time.Minute
	// endlessHold is how long the key of a warning without a count is held, if it is never cancelled.
	endlessHold = 30 * 24 * time.Hour
	// pruneInterval is how often the keys that nobody has cancelled are looked through.
	pruneInterval = time.Minute
)

// A keyTable knows whose warning is running under each key. A node takes a second warning
// with that key for the first, and confirms it without broadcasting its text.
type keyTable struct {
	nodes *nodeTable

	mu     sync.Mutex
	claims map[cbs.Key]*claim
	pruned time.Time
}

// A claim is one caller's use of a key.
type claim struct {
	caller string
	until  time.Time
	// carriers has, by node id, the instances that were sent the warning and have not confirmed its cancel.
	carriers map[free5gc.NodeID][]carrier
}

type carrier struct {
	instance namf.Instance
	// transfer is the number of the last transfer that started the warning there.
	transfer uint64
}

// isAnothers reports whether a warning of another caller may be running under the request's key.
func (t *keyTable) isAnothers(w *warningRequest, now time.Time) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	c := t.claims[w.key]
	return c != nil && c.caller != w.caller && now.Before(c.until)
}

// hold notes that a node is sent a warning. The key stays with the caller that had it first.
func (t *keyTable) hold(w *warningRequest, n *node, now time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.prune(now)
	c := t.claims[w.key]
	if c == nil || !now.Before(c.until) {
		c = &claim{caller: w.caller, carriers: make(map[free5gc.NodeID][]carrier)}
		t.claims[w.key] = c
	}

	until := now.Add(endlessHold)
	if w.duration.Present {
		until = now.Add(overrunFactor*min(w.duration.Value, endlessHold) + overrunMargin)
	}
	if until.After(c.until) {
		c.until = until
	}
	others := slices.DeleteFunc(c.carriers[n.id], func(h carrier) bool { return t.speaksFor(n, h) })
	c.carriers[n.id] = append(others, carrier{instance: n.instance, transfer: w.number})
}

// release notes that a node has confirmed a cancel. The key is free once all its nodes have.
func (t *keyTable) release(cancel *warningRequest, n *node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c := t.claims[cancel.key]
	if c == nil {
		return
	}
	c.carriers[n.id] = slices.DeleteFunc(c.carriers[n.id], func(h carrier) bool {
		return h.transfer < cancel.number && t.speaksFor(n, h)
	})
	if len(c.carriers[n.id]) == 0 {
		delete(c.carriers, n.id)
	}
	if len(c.carriers) == 0 {
		delete(t.claims, cancel.key)
	}
}

// speaksFor reports whether a node is a carrier with its id, or has taken the place of one that has gone.
func (t *keyTable) speaksFor(n *node, h carrier) bool {
	return h.instance == n.instance || t.nodes.find(h.instance) == nil
}

// prune forgets the claims that have run out. The caller holds the lock.
func (t *keyTable) prune(now time.Time) {
	if now.Sub(t.pruned) < pruneInterval {
		return
	}
	t.pruned = now
	maps.DeleteFunc(t.claims, func(_ cbs.Key, c *claim) bool { return !now.Before(c.until) })
}
