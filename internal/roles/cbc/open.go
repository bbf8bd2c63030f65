package cbc

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/pws/cbs"
)

// This file keeps the open alerts: those that are scheduled or live, or that a node may
// still broadcast. The caller of each method holds c.mu.

// maxRecalled is how many of the latest alerts [CBC.recall] looks at.
const maxRecalled = 1000

// restore reads the open alerts and the known nodes. Not all answers are stored, so each
// node that was connected while an alert was open is taken to have been asked for it.
func (c *CBC) restore(t tx) error {
	now := c.now()
	c.nfID = t.nfID()
	c.rechecks = delivery.NewRechecks(crc32.ChecksumIEEE([]byte(c.nfID)), now)
	descriptions, err := t.nodeDescriptions()
	if err != nil {
		return fmt.Errorf("%s: %w", c.config.Store, err)
	}
	for _, description := range descriptions {
		c.known.Nodes = append(c.known.Nodes, delivery.NewNode(description))
	}
	c.hasUnstoredNodes = c.known.Disconnect(now)

	for _, id := range t.newestIDs(openBucket, math.MaxUint64, math.MaxInt) {
		a, err := t.get(id)
		if err != nil {
			return fmt.Errorf("%s: alert %d: %w", c.config.Store, id, err)
		}
		a.isInherited = true
		if err := c.relocate(a, now); err != nil {
			return fmt.Errorf("%s: alert %d: %w", c.config.Store, id, err)
		}
		c.adopt(a, now)
	}
	c.startDue(now) // the earlier run may have started them, and failed to store that
	c.noteWanted()
	for _, node := range c.known.Nodes {
		c.inherit(node, node.Left)
	}
	return nil
}

// adopt takes a stored alert into memory. Its stored statuses become what is known of it at each node.
func (c *CBC) adopt(a *Alert, now time.Time) {
	c.open[a.ID] = a
	for _, w := range a.Warnings {
		for _, label := range w.nodeNames() {
			status := w.Nodes[label]
			hasStopped := status.State == Stopped && a.hasEnded()
			node := c.known.Labelled(label)
			if node == nil && !hasStopped && a.isInherited && !strings.Contains(label, "#") {
				node = delivery.NewNode(delivery.Description{Label: label, GlobalID: label, Left: now})
				c.known.Nodes = append(c.known.Nodes, node)
			}
			if node != nil {
				node.Restore(a.wanted(w), status)
			}
		}
		clear(w.Nodes)
		w.Fault = ""
	}
}

// inherit assumes that a node has the alerts from before the CBC's restart, if they had started while it was
// connected. It is then sent their cancels.
func (c *CBC) inherit(node *delivery.Node, lastConnected time.Time) {
	for _, a := range c.open {
		if !a.isInherited {
			continue
		}
		for _, w := range a.Warnings {
			hadStarted := !w.NotStarted && !w.FirstBroadcast(a.Received).After(lastConnected)
			mayHaveServed := node.MayServe(&w.Warning) || !w.Moved.IsZero()
			if hadStarted && mayHaveServed && !node.Knows(w.Key) {
				node.Assume(a.wanted(w))
			}
		}
	}
}

// recall is for a new node that has the id of known ones, its twins. It may earlier have been mistaken for one of
// them, and have lost N2 before a cancel. So it is sent the cancels of all that they were sent.
func (c *CBC) recall(node *delivery.Node, twins []*delivery.Node, now time.Time) {
	err := c.store.view(func(t tx) error {
		for _, id := range t.newestIDs(alertsBucket, math.MaxUint64, maxRecalled) {
			if c.open[id] != nil {
				continue
			}
			a, err := t.get(id)
			if err != nil {
				return err
			}
			if a.mayBeCountedBy(node.GlobalID, now) && a.ownsKeys(t) {
				c.adopt(a, now)
			}
		}
		return nil
	})
	if err != nil {
		c.Log.WithError(err).Error("an alert cannot be read")
	}

	c.noteWanted()
	for id := range c.open {
		for _, w := range c.wantedOf(id) {
			if slices.ContainsFunc(twins, func(twin *delivery.Node) bool { return twin.Knows(w.Key) }) {
				node.Assume(w)
			}
		}
	}
}

// reopen is for a node that confirms a warning late, when its alert is closed. The alert is opened again, so that
// the node is sent the cancel.
func (c *CBC) reopen(key cbs.Key) {
	if c.wanted.Find(key) != nil {
		return
	}
	err := c.store.view(func(t tx) error {
		id := t.lastUserOf(key)
		if id == noAlert || c.open[id] != nil {
			return nil
		}
		a, err := t.get(id)
		if err == nil && a.ownsKeys(t) {
			c.adopt(a, c.now())
			c.noteWanted()
		}
		return err
	})
	if err != nil {
		c.Log.WithError(err).Error("an alert cannot be read")
	}
}

// noteWanted rebuilds the wanted warnings, and has every node planned for again. It is called whenever an alert is
// opened, started, ended or closed, or a trigger comes or goes.
func (c *CBC) noteWanted() {
	c.nextChange = c.findNextChange(c.now())
	warnings := c.startedWarnings()
	c.rechecks.Follow(warnings, c.now())
	c.wanted = delivery.NewWanted(append(warnings, c.rechecks.Triggers()...))
	c.wanted.MappedCells = c.config.Network.MappedCells
	c.wanted.PrimaryDuration = cmp.Or(c.config.Network.PrimaryDuration, c.wanted.PrimaryDuration)
	c.replan(c.known.Nodes...)
}

// wantedOf returns the warnings of an alert that have started, if it is open.
func (c *CBC) wantedOf(id uint64) []*delivery.Warning {
	var warnings []*delivery.Warning
	if a := c.open[id]; a != nil {
		for _, w := range a.Warnings {
			if !w.NotStarted {
				warnings = append(warnings, c.wanted.Find(w.Key))
			}
		}
	}
	return warnings
}

// giveUpKey gives a warning a new serial number, because another CBC is using its own. It reports false if the
// warning has been on the air already, or the store cannot be written.
func (c *CBC) giveUpKey(key cbs.Key) bool {
	wanted := c.wanted.Find(key)
	if wanted == nil {
		return true // that has been done already
	}
	if wanted.IsTrigger() {
		c.giveUpTrigger(wanted)
		return true
	}
	a := c.open[wanted.Alert].clone()
	w := a.warning(key)
	if w.hasReachedNode {
		return false
	}
	err := c.update(func(t tx) error { return errors.Join(t.assignSerial(a, w), t.put(a, true)) })
	if err != nil {
		return false
	}

	c.Log.WithField("alert", a.ID).Infof("another CBC is using %s, so it goes out as %s", key, w.Key)
	for _, node := range c.known.Nodes {
		node.Drop(key)
	}
	c.open[a.ID] = a
	c.noteWanted()
	return true
}
