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
	uses   map[cbs.Key]*keyUse
	pruned time.Time
}

// A keyUse is one caller's use of a key.
type keyUse struct {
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
	use := t.uses[w.key]
	return use != nil && use.caller != w.caller && now.Before(use.until)
}

// hold notes that a node is sent a warning. The key stays with the caller that had it first.
func (t *keyTable) hold(w *warningRequest, n *node, now time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.prune(now)
	use := t.uses[w.key]
	if use == nil || !now.Before(use.until) {
		use = &keyUse{caller: w.caller, carriers: make(map[free5gc.NodeID][]carrier)}
		t.uses[w.key] = use
	}

	until := now.Add(endlessHold)
	if w.duration.Present {
		until = now.Add(overrunFactor*min(w.duration.Value, endlessHold) + overrunMargin)
	}
	if until.After(use.until) {
		use.until = until
	}
	others := slices.DeleteFunc(use.carriers[n.id], func(h carrier) bool { return t.speaksFor(n, h) })
	use.carriers[n.id] = append(others, carrier{instance: n.instance, transfer: w.number})
}

// release notes that a node has confirmed a cancel. The key is free once all its nodes have.
func (t *keyTable) release(cancel *warningRequest, n *node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	use := t.uses[cancel.key]
	if use == nil {
		return
	}
	use.carriers[n.id] = slices.DeleteFunc(use.carriers[n.id], func(h carrier) bool {
		return h.transfer < cancel.number && t.speaksFor(n, h)
	})
	if len(use.carriers[n.id]) == 0 {
		delete(use.carriers, n.id)
	}
	if len(use.carriers) == 0 {
		delete(t.uses, cancel.key)
	}
}

// speaksFor reports whether a node is a carrier with its id, or has taken the place of one that has gone.
func (t *keyTable) speaksFor(n *node, h carrier) bool {
	return h.instance == n.instance || t.nodes.find(h.instance) == nil
}

// prune forgets the uses that have run out. The caller holds the lock.
func (t *keyTable) prune(now time.Time) {
	if now.Sub(t.pruned) < pruneInterval {
		return
	}
	t.pruned = now
	maps.DeleteFunc(t.uses, func(_ cbs.Key, use *keyUse) bool { return !now.Before(use.until) })
}
