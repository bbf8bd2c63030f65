package pws

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// MaxConcurrent is the most warnings that a cell has in SIB8 at one time. SIB6
// and SIB7 carry one each, so ETWS is never turned away.
const MaxConcurrent = 64

// CellConfig describes a cell to the warning procedures.
type CellConfig struct {
	CGI               rrc.CGI
	TAC               rrc.TAC
	EmergencyAreas    []EmergencyAreaID
	Format            Format
	SubcarrierSpacing rrc.SubcarrierSpacing
	// PrimaryDuration is how long a primary notification stays on the air, which
	// no specification says. It always has one whole broadcast.
	PrimaryDuration time.Duration
}

// A Cell holds the warnings of one cell. A scheduler asks it what is due, and
// tells it what has been sent.
type Cell struct {
	config   CellConfig
	onEvent  func(Event)
	warnings []*warning
	sequence uint64
	failed   bool
}

// Config returns the cell's configuration, with its defaults filled in.
func (c *Cell) Config() CellConfig {
	config := c.config
	config.EmergencyAreas = slices.Clone(config.EmergencyAreas)
	return config
}

// Notifications yields those that are running, oldest warning first.
func (c *Cell) Notifications() iter.Seq[*Notification] {
	return func(yield func(*Notification) bool) {
		for _, w := range c.warnings {
			for _, n := range w.halves {
				if n.Running() && !yield(n) {
					return
				}
			}
		}
	}
}

// Idle reports whether the cell has no warning.
func (c *Cell) Idle() bool { return len(c.warnings) == 0 }

// Broadcasted records that every UE has had the chance to receive n once more.
func (c *Cell) Broadcasted(now rrc.Slot, n *Notification) {
	n.broadcasts++
	n.due = max(n.due+n.period, now) // back to back if a broadcast outlasts the period
	if n.broadcasts == n.wanted {
		c.stop(n, Event{Kind: Finished, Slot: now})
		c.sweep()
	}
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
	for n := range c.Notifications() {
		if n.Standing() && n.broadcasts > 0 && now >= n.expiry {
			c.stop(n, Event{Kind: Finished, Slot: now})
			c.sweep()
			return
		}
	}
}

// Reset drops every warning. A cell that has failed takes no new ones until it
// is reset as working.
func (c *Cell) Reset(now rrc.Slot, failed bool) {
	for n := range c.Notifications() {
		c.stop(n, Event{Kind: Lost, Slot: now})
	}
	c.warnings, c.failed = nil, failed
}

// write follows §8.9.1.2, and reports whether the cell counts as completed.
func (c *Cell) write(now rrc.Slot, request *WriteReplace, parts [halves]part) bool {
	if c.failed {
		c.emit(Event{Kind: Refused, Slot: now, Key: request.Key, Reason: ErrCellFailed})
		return false
	}
	w := c.find(request.Key)
	if w == nil {
		w = &warning{key: request.Key}
		if text := &parts[textHalf]; request.Concurrent && text.sib == rrc.TypeSIB8 && c.count(rrc.TypeSIB8) >= MaxConcurrent {
			text.messages, text.reason = nil, fmt.Errorf("%w: the cell has %d", ErrTooManyOnAir, MaxConcurrent)
		}
	}

	started, failed := false, false
	for half, p := range parts {
		switch {
		case p.sib == 0 || w.halves[half] != nil:
		case p.messages == nil:
			c.emit(Event{Kind: Refused, Slot: now, Key: w.key, SIB: p.sib, Reason: p.reason})
			failed = failed || p.failed()
		default:
			c.start(now, request, w, half, p)
			started = true
		}
	}
	if w.running() && !started && !failed {
		c.emit(Event{Kind: Duplicate, Slot: now, Key: w.key})
	}
	return w.running() && !failed
}

func (c *Cell) start(now rrc.Slot, request *WriteReplace, w *warning, half int, p part) {
	isNew := !w.running()
	for _, other := range c.warnings {
		for i, n := range other.halves {
			if n.Running() && (isNew && !request.Concurrent || n.SIB == p.sib && p.sib != rrc.TypeSIB8) {
				c.stop(n, Event{Kind: Replaced, Slot: now, By: w.key})
				other.halves[i] = nil
			}
		}
	}
	c.sweep()
	if isNew {
		c.warnings = append(c.warnings, w)
	}

	c.sequence++
	n := &Notification{Key: w.key, SIB: p.sib, Messages: p.messages, Sequence: c.sequence, due: now}
	if slots := c.config.SubcarrierSpacing.Slots; n.Standing() {
		n.expiry = now + slots(c.config.PrimaryDuration)
	} else {
		n.period, n.wanted = slots(request.RepetitionPeriod), request.Broadcasts
	}
	w.halves[half] = n
	c.emit(Event{Kind: Started, Slot: now, Key: n.Key, SIB: n.SIB, Segments: len(n.Messages), Reason: p.reason})
}

// cancel follows §8.9.2.2, and reports whether it stopped anything.
func (c *Cell) cancel(now rrc.Slot, request *Cancel) (broadcasts int, stopped bool) {
	if w := c.find(request.Key); w != nil && !request.All {
		broadcasts = w.broadcasts()
	}
	for n := range c.Notifications() {
		if request.All || n.Key == request.Key {
			c.stop(n, Event{Kind: Cancelled, Slot: now})
			stopped = true
		}
	}
	c.sweep()
	return broadcasts, stopped
}

func (c *Cell) stop(n *Notification, event Event) {
	n.stopped = true
	event.Key, event.SIB, event.Segments, event.Broadcasts = n.Key, n.SIB, len(n.Messages), n.broadcasts
	c.emit(event)
}

// sweep forgets the warnings that have ended, so their keys can start anew.
func (c *Cell) sweep() {
	c.warnings = slices.DeleteFunc(c.warnings, func(w *warning) bool { return !w.running() })
}

func (c *Cell) find(key cbs.Key) *warning {
	for _, w := range c.warnings {
		if w.key == key {
			return w
		}
	}
	return nil
}

func (c *Cell) count(sib rrc.SIBType) (count int) {
	for n := range c.Notifications() {
		if n.SIB == sib {
			count++
		}
	}
	return count
}

func (c *Cell) emit(event Event) {
	if event.Cell = c.config.CGI; event.Cell.RAT == rrc.EUTRA && event.SIB != 0 {
		event.SIB = lte.FromNR(event.SIB)
	}
	c.onEvent(event)
}
