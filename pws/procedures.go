package pws

import (
	"fmt"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// MaxConcurrent is the most warnings that a cell has in SIB8 at one time. SIB6
// and SIB7 carry one each, so ETWS is never turned away.
const MaxConcurrent = 64

// writeReplace runs the Write-Replace Warning procedure in one cell (TS 38.413
// §8.9.1.2), and reports whether the cell counts as completed.
//
// A request whose key is running restarts nothing, but it may add the primary or
// secondary notification that the warning lacks.
func (c *Cell) writeReplace(now rrc.Slot, request *WriteReplace, prepared preparedWarning) bool {
	if c.failed {
		c.emit(Event{Kind: Refused, Slot: now, Key: request.Key, Reason: ErrCellFailed})
		return false
	}
	w := c.find(request.Key)
	if w == nil {
		w = &warning{key: request.Key}
		if request.Concurrent && prepared[textNotification].sib == rrc.TypeSIB8 && c.sib8IsFull() {
			reason := fmt.Errorf("%w: the cell has %d", ErrTooManyOnAir, MaxConcurrent)
			prepared[textNotification] = preparedNotification{sib: rrc.TypeSIB8, reason: reason}
		}
	}

	var started, failed bool
	for kind, p := range prepared {
		if !p.requested() || w.notifications[kind] != nil {
			continue
		}
		if p.refused() {
			c.emit(Event{Kind: Refused, Slot: now, Key: w.key, SIB: p.sib, Reason: p.reason})
			failed = failed || p.failed()
			continue
		}

		isNew := !w.running()
		c.replace(now, w.key, p.sib, isNew && !request.Concurrent)
		if isNew {
			c.warnings = append(c.warnings, w)
		}
		w.notifications[kind] = c.newNotification(now, request, p)
		c.emit(Event{Kind: Started, Slot: now, Key: w.key, SIB: p.sib, Segments: len(p.messages), Reason: p.reason})
		started = true
	}

	completed := w.running() && !failed
	if completed && !started {
		c.emit(Event{Kind: Duplicate, Slot: now, Key: w.key})
		c.prolongAlarm(now, w)
	}
	return completed
}

// prolongAlarm keeps a warning that has only a primary notification on the air. NGAP gives that
// no count, so repeating the request is all that a CBC can do to make it last.
func (c *Cell) prolongAlarm(now rrc.Slot, w *warning) {
	if w.notifications[textNotification] == nil {
		w.notifications[primaryNotification].expiry = now + c.primaryDuration()
	}
}

// replace stops the notifications that have to give way to a new one in sib. That
// is all of them if all is set, and otherwise the one that SIB6 or SIB7 carries.
func (c *Cell) replace(now rrc.Slot, by cbs.Key, sib rrc.SIBType, all bool) {
	carriesOnlyOne := sib != rrc.TypeSIB8
	for _, w := range c.warnings {
		for kind, n := range w.notifications {
			if !n.Running() {
				continue
			}
			if all || (carriesOnlyOne && n.SIB == sib) {
				c.stop(n, Event{Kind: Replaced, Slot: now, By: by})
				w.notifications[kind] = nil // unlike one that has finished, it can be sent again
			}
		}
	}
	c.forgetEnded()
}

// newNotification returns a notification whose first broadcast is due at once.
func (c *Cell) newNotification(now rrc.Slot, request *WriteReplace, p preparedNotification) *Notification {
	c.sequence++
	n := &Notification{Key: request.Key, SIB: p.sib, Messages: p.messages, Sequence: c.sequence, due: now}
	if n.Standing() {
		n.expiry = now + c.primaryDuration()
	} else {
		n.period = c.config.SubcarrierSpacing.Slots(request.RepetitionPeriod)
		n.requested = request.Broadcasts
	}
	return n
}

func (c *Cell) primaryDuration() rrc.Slot {
	return c.config.SubcarrierSpacing.Slots(c.config.PrimaryDuration)
}

// cancel runs the PWS Cancel procedure in one cell (TS 38.413 §8.9.2.2). The cell
// is reported if that stopped anything.
func (c *Cell) cancel(now rrc.Slot, request *Cancel) outcome {
	var result outcome
	if w := c.find(request.Key); w != nil && !request.All {
		result.broadcasts = w.broadcasts()
	}
	for n := range c.Notifications() {
		if request.All || n.Key == request.Key {
			c.stop(n, Event{Kind: Cancelled, Slot: now})
			result.reported = true
		}
	}
	c.forgetEnded()
	return result
}

// find returns the running warning that has the key, or nil.
func (c *Cell) find(key cbs.Key) *warning {
	for _, w := range c.warnings {
		if w.key == key {
			return w
		}
	}
	return nil
}

func (c *Cell) sib8IsFull() bool {
	count := 0
	for n := range c.Notifications() {
		if n.SIB == rrc.TypeSIB8 {
			count++
		}
	}
	return count >= MaxConcurrent
}
