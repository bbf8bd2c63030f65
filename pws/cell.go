package pws

import (
	"iter"
	"slices"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A Cell holds the warnings of one cell. A scheduler asks it what is due, and
// tells it what has been sent. [Cells.Add] makes one.
type Cell struct {
	config   CellConfig
	onEvent  func(Event)
	warnings []*warning // oldest first
	sequence uint64     // that of the latest notification
	failed   bool
	// At most one of these is set: the cell is that mapped cell, or that beam.
	mapped *MappedCell
	beam   *Beam
}

// Config returns the cell's configuration, with its defaults filled in.
func (c *Cell) Config() CellConfig {
	config := c.config
	config.EmergencyAreas = slices.Clone(config.EmergencyAreas)
	return config
}

// Notifications yields the notifications that are running, oldest warning first.
func (c *Cell) Notifications() iter.Seq[*Notification] {
	return func(yield func(*Notification) bool) {
		for _, w := range c.warnings {
			for _, n := range w.notifications {
				if n.Running() && !yield(n) {
					return
				}
			}
		}
	}
}

// Idle reports whether the cell has no warning.
func (c *Cell) Idle() bool { return len(c.warnings) == 0 }

// Began records that a broadcast of n has begun. A beam completes it even if it leaves the area.
func (c *Cell) Began(now rrc.Slot, n *Notification) {
	if c.beam == nil {
		return
	}
	if r := c.beam.relayOf(n); r != nil {
		r.underWay = true
		r.began = now
	}
}

// Broadcasted records that every UE has had the chance to receive n once more.
func (c *Cell) Broadcasted(now rrc.Slot, n *Notification) {
	if c.beam != nil {
		if r := c.beam.relayOf(n); r != nil {
			c.beam.broadcasted(now, r)
		}
		return
	}
	n.broadcasts++
	n.due = max(n.due+n.period, now) // back to back if a broadcast outlasts the period
	if n.broadcasts == n.requested {
		c.stop(n, Event{Kind: Finished, Slot: now})
		c.forgetEnded()
	}
}

// AwaitsPrimary reports whether n is a secondary notification whose primary
// notification has not yet had a whole broadcast. A UE that gets n first discards
// the primary (TS 23.041 §9.1.3.5.4).
func (c *Cell) AwaitsPrimary(n *Notification) bool {
	if n.SIB != rrc.TypeSIB7 {
		return false
	}
	w := c.find(n.Key)
	if w == nil {
		return false
	}
	primary := w.notifications[primaryNotification]
	return primary.Running() && primary.broadcasts == 0
}

// Delivered reports whether every running notification has had a whole broadcast.
func (c *Cell) Delivered() bool {
	for n := range c.Notifications() {
		if n.broadcasts == 0 {
			return false
		}
	}
	return true
}

// Expire ends a primary notification whose time is up.
func (c *Cell) Expire(now rrc.Slot) {
	if c.beam != nil {
		c.beam.expire(now)
		return
	}
	for n := range c.Notifications() {
		if n.Standing() && n.broadcasts > 0 && now >= n.expiry {
			c.stop(n, Event{Kind: Finished, Slot: now})
			c.forgetEnded()
			return // a cell has only one
		}
	}
}

// Drop ends a running notification that the cell has been unable to broadcast.
//
// Deprecated: Only nrcast's own gNB-CU needs it.
func (c *Cell) Drop(now rrc.Slot, n *Notification) {
	if c.beam != nil {
		if r := c.beam.relayOf(n); r != nil {
			c.beam.end(r, Event{Kind: Lost, Slot: now})
		}
		return
	}
	c.stop(n, Event{Kind: Lost, Slot: now})
	c.forgetEnded()
}

// Reset drops every warning. A cell that has failed takes no new ones until it
// is reset as working.
func (c *Cell) Reset(now rrc.Slot, failed bool) {
	if c.beam != nil {
		c.beam.reset(now, failed)
		return
	}
	for n := range c.Notifications() {
		c.stop(n, Event{Kind: Lost, Slot: now})
	}
	c.warnings = nil
	c.failed = failed
}

// stop ends a notification, and emits the event with the notification's details.
func (c *Cell) stop(n *Notification, event Event) {
	n.stopped = true
	event.Key = n.Key
	event.SIB = n.SIB
	event.Segments = len(n.Messages)
	event.Broadcasts = n.broadcasts
	if n.kept != nil {
		n.kept.end = event
	}
	c.emit(event)
}

// forgetEnded drops the warnings that have ended, so that their keys can start anew.
func (c *Cell) forgetEnded() {
	c.warnings = slices.DeleteFunc(c.warnings, func(w *warning) bool { return !w.running() })
}

// emit tells the host of an event in this cell, with the SIB numbered as its RAT does.
func (c *Cell) emit(event Event) {
	event.Cell = c.config.CGI
	event.Mapped = c.mapped != nil
	if event.Mapped && event.Kind == Started {
		return // only a beam starts anything
	}
	if event.Cell.RAT == rrc.EUTRA && event.SIB != 0 {
		event.SIB = lte.FromNR(event.SIB)
	}
	c.onEvent(event)
}
