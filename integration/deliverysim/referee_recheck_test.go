package deliverysim

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
)

// The fenced orders have one circle, and the referee's phones stand in it.
const fence = "24.78,120.99,5km"

var fenceCentre = geo.Point{Latitude: 24.78, Longitude: 120.99}

// serialStep is how long each trigger of a CBC can hold up its next.
const serialStep = 6 * time.Second

func (o *order) recheck() time.Duration {
	return time.Duration(o.request.RecheckSeconds.Value) * time.Second
}

// judgeRechecks checks, once the faults have ended, that each cell of a rechecked
// order gets a trigger for it in time, and then judges all the triggers that there have been.
func (r *referee) judgeRechecks() {
	rechecked := r.orders.where(func(o *order) bool { return o.live() && o.recheck() > 0 })
	began := time.Now()
	var longest time.Duration
	for _, o := range rechecked {
		longest = max(longest, o.recheck()+time.Duration(len(rechecked))*serialStep)
	}
	time.Sleep(longest)

	for _, c := range r.cells() {
		history := c.history()
		for _, o := range rechecked.where((*order).live) {
			isFresh := func(b broadcast) bool { return b.began.After(began) && names(b, o, history) }
			if slices.Contains(o.cells, c) && !slices.ContainsFunc(history, isFresh) {
				r.objectf("%s has had no trigger for %s in %v", c, o.text(), longest)
			}
		}
		for _, b := range history {
			if b.key.ID == cbs.GeoFencingTrigger {
				r.judgeTrigger(c, b, history)
			}
		}
	}
}

// judgeTrigger checks that a trigger was asked for, is not sent after its warnings, and has a serial number of its own.
func (r *referee) judgeTrigger(c *cell, trigger broadcast, history []broadcast) {
	if trigger.named == nil {
		r.objectf("%s has had %s, which names nothing", c, trigger.key)
	}
	for _, key := range trigger.named {
		if !r.layout.keysCollide {
			r.judgeNamed(c, trigger, key, history)
		}
	}

	isReuse := func(b broadcast) bool {
		return b.key == trigger.key && (b.text != trigger.text || b.began.Sub(trigger.began) > time.Minute)
	}
	if r.layout.cbcs == 1 && slices.ContainsFunc(history, isReuse) {
		r.objectf("%s has had two triggers as %s", c, trigger.key)
	}
}

// judgeNamed checks one of the warnings that a trigger names.
func (r *referee) judgeNamed(c *cell, trigger broadcast, key cbs.Key, history []broadcast) {
	o := r.orderWithKey(key)
	if o != nil && (o.recheck() == 0 || !slices.Contains(slices.Concat(o.cells, o.formerCells), c)) {
		r.objectf("%s has had %s for %s, which nobody has asked for", c, trigger.key, o.text())
	}
	isStopped := false
	for _, b := range history {
		if b.key == key && !b.began.After(trigger.began) {
			isStopped = b.isCancelled && trigger.began.After(b.ended)
		}
	}
	if isStopped {
		r.objectf("%s has started %s after the cancel of %s", c, trigger.key, key)
	}
}

// orderWithKey returns the order that some cell has broadcast under a key, or nil.
func (r *referee) orderWithKey(key cbs.Key) *order {
	for _, c := range r.cells() {
		for _, b := range c.history() {
			if b.key == key {
				return r.orders.withText(b.text)
			}
		}
	}
	return nil
}

// names reports whether a broadcast is a trigger for a warning that has had an order's text in that cell.
func names(trigger broadcast, o *order, history []broadcast) bool {
	return slices.ContainsFunc(history, func(b broadcast) bool {
		return b.text == o.text() && slices.Contains(trigger.named, b.key)
	})
}

// hasTriggerFor reports whether a trigger for an order is on the air.
func (c *cell) hasTriggerFor(o *order) bool {
	history := c.history()
	return slices.ContainsFunc(history, func(b broadcast) bool { return b.running() && names(b, o, history) })
}

// history returns a copy of all that the cell has broadcast.
func (c *cell) history() []broadcast {
	c.mu.Lock()
	defer c.mu.Unlock()
	var history []broadcast
	for _, b := range c.broadcasts {
		history = append(history, *b)
	}
	return history
}
