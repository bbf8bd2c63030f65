package cbc

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
)

// This file has alerts follow cells that the configuration has moved. The caller of each method holds c.mu.

// relocate gives a stored alert the cells that touch its shapes now.
func (c *CBC) relocate(a *Alert, now time.Time) error {
	if a.hasEnded() {
		return nil
	}
	for _, w := range a.Warnings {
		hasMoved, err := c.config.Network.Relocate(&w.Warning, now)
		if err != nil {
			return err
		}
		if !hasMoved {
			continue
		}
		if w.NotStarted {
			w.Moved = time.Time{} // no cell has it yet
		}
		if a.Fingerprint != "" {
			a.Fingerprint = fingerprintOf(w.Warning)
		}
		clear(w.Nodes) // their answers are about the former cells
		c.Log.WithField("alert", a.ID).Infof("cells have moved, and %s is now for %s", w.Key, w.describeArea())
		c.dirty[a.ID] = true
	}
	return nil
}

// settleMoves clears the mark Moved of each warning that no node has in its former cells any more. Otherwise a
// restart would cancel and start it once more.
func (c *CBC) settleMoves() {
	hasSettled := false
	for id, a := range c.open {
		for i, w := range a.Warnings {
			if w.Moved.IsZero() || w.NotStarted {
				continue
			}
			hasMisplaced := func(node *delivery.Node) bool { return node.HasMisplaced(c.wanted.Find(w.Key)) }
			if c.link.fault == nil && !slices.ContainsFunc(c.known.Nodes, hasMisplaced) {
				c.open[id] = c.open[id].clone() // orders under way read the warning without the lock
				c.open[id].Warnings[i].Moved = time.Time{}
				c.dirty[id] = true
				hasSettled = true
			}
		}
	}
	if hasSettled {
		c.noteWanted()
	}
}
