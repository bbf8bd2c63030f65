package cbc

import (
	"errors"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// This file brings the store up to date with memory. The caller of each method holds c.mu.

// tidyInterval is how often the CBC looks for alerts and nodes to forget, even if nothing has happened.
const tidyInterval = time.Minute

// update runs a transaction, and keeps track of whether the store can be written.
func (c *CBC) update(do func(tx) error) error {
	err := c.store.update(do)
	switch {
	case isStoreFault(err):
		if c.storeFault == nil {
			c.Log.WithError(err).Error("the store cannot be written")
		}
		c.storeFault = err
	case err == nil && c.storeFault != nil:
		c.Log.Info("the store can be written again")
		c.storeFault = nil
	}
	return err
}

func isStoreFault(err error) bool { return httpapi.HasStatus(err, http.StatusInsufficientStorage) }

// flushIfDue stores a new node at once, so that a restart knows which nodes may have been asked. Other changes are
// stored within a second.
func (c *CBC) flushIfDue(now time.Time) {
	age := now.Sub(c.flushedAt).Abs()
	isUrgent := c.hasUnstoredNodes && c.storeFault == nil
	isBehind := c.hasNews || c.storeFault != nil
	if isUrgent || (isBehind && age >= tick) || age >= tidyInterval {
		c.flush(now)
	}
}

// flush stores the nodes and the alerts that have started or ended, and closes those that have stopped
// everywhere. What the disk refuses stays in memory for the next time.
func (c *CBC) flush(now time.Time) {
	c.flushedAt = now
	c.hasNews = false
	if c.known.Prune(c.wanted, now) {
		c.hasUnstoredNodes = true
		clear(c.nextPlan)
	}
	c.settleMoves()
	stillOpen := c.alertsToStore(now)
	if len(stillOpen) == 0 && !c.hasUnstoredNodes && c.storeFault == nil {
		return
	}

	err := c.update(func(t tx) error {
		var err error
		for id, isOpen := range stillOpen {
			err = errors.Join(err, t.put(c.asStored(c.open[id], now), isOpen))
		}
		for _, name := range c.unstoredNames {
			err = errors.Join(err, t.putName(name, noAlert))
		}
		return errors.Join(err, t.putNodes(c.known.Nodes))
	})
	if err != nil {
		return
	}

	c.hasUnstoredNodes = false
	c.unstoredNames = nil
	before := len(c.open)
	for id, isOpen := range stillOpen {
		delete(c.dirty, id)
		c.open[id].isUnstored = false
		// asStored leaves the answers out until the alert is near its end.
		c.open[id].hasUnstoredAnswers = !c.open[id].isNearItsEnd(now)
		if !isOpen {
			c.close(id)
		}
	}
	if len(c.open) < before {
		c.noteWanted()
	}
}

// alertsToStore returns the ids of the alerts that differ from the store, each with whether it stays open. An
// ended alert that awaits answers is put off until they come, unless the store still has it as live.
func (c *CBC) alertsToStore(now time.Time) map[uint64]bool {
	stillOpen := make(map[uint64]bool)
	for id, a := range c.open {
		switch {
		case !a.hasEnded() && (c.dirty[id] || (a.hasUnstoredAnswers && a.isNearItsEnd(now))):
			stillOpen[id] = true
		case !a.hasEnded():
		case c.hasStopped(id, now):
			stillOpen[id] = false
		case a.isUnstored || (c.dirty[id] && !c.awaitsAnswer(id)):
			stillOpen[id] = true
		}
	}
	return stillOpen
}

// isNearItsEnd reports whether the alert's last broadcast is so near that a restart of the CBC could outlast it.
// The nodes' answers then have to be stored: a node that has finished a warning would start it anew if it were
// asked again.
func (a *Alert) isNearItsEnd(now time.Time) bool {
	const longRestart = 10 * time.Minute
	return slices.ContainsFunc(a.Warnings, func(w *Warning) bool { return w.Expires.Sub(now) < w.Period()+longRestart })
}

// asStored returns an alert with the statuses that a restart needs: all if it has ended,
// and the confirmed ones if it is near its end.
func (c *CBC) asStored(a *Alert, now time.Time) *Alert {
	if !a.hasEnded() && !a.isNearItsEnd(now) {
		return a
	}
	a = c.withStatuses(a, now)
	if a.hasEnded() {
		return a
	}
	for _, w := range a.Warnings {
		maps.DeleteFunc(w.Nodes, func(_ string, status NodeStatus) bool { return !status.IsConfirmed() })
	}
	return a
}

// hasStopped reports whether no node can be broadcasting an alert that has ended.
func (c *CBC) hasStopped(id uint64, now time.Time) bool {
	for _, w := range c.wantedOf(id) {
		mayBroadcast := func(node *delivery.Node) bool { return node.MayBroadcast(w.Key) }
		if now.Before(w.CountedOut()) && slices.ContainsFunc(c.known.Nodes, mayBroadcast) {
			return false
		}
	}
	return true
}

func (c *CBC) close(id uint64) {
	for _, w := range c.open[id].Warnings {
		for _, node := range c.known.Nodes {
			node.Drop(w.Key)
		}
	}
	delete(c.open, id)
}
