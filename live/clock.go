package live

import (
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// maxLag is how far the node may fall behind its clock and still catch up.
	maxLag = 500 * time.Millisecond
	// pausedSleep is how long a paused node sleeps, unless it is woken.
	pausedSleep = time.Second
)

// A Speed is how many seconds pass on the air in one real second.
//
// Deprecated: Only nrcast's own console needs it.
type Speed int

// A node runs in real time, unless [Node.SetSpeed] has changed that.
const (
	// Deprecated: Only nrcast's own console needs it.
	Paused   Speed = 0
	realTime Speed = 1
)

// An Instant is one of the node's slots, with its date.
type Instant struct {
	Slot rrc.Slot
	// Date is the wall clock's, plus the time that other speeds than real time have gained or lost.
	Date time.Time
}

// DateOf returns the date of a slot near the instant.
//
// Deprecated: Only nrcast's own console needs it.
func (i Instant) DateOf(slot rrc.Slot, spacing rrc.SubcarrierSpacing) time.Time {
	return i.Date.Add(spacing.Duration(slot - i.Slot))
}

// A slotClock turns real time into slot numbers. It stands still while the process
// is suspended, because catching up in a burst would count broadcasts that no UE
// could hear.
type slotClock struct {
	spacing rrc.SubcarrierSpacing
	speed   Speed
	// base began at baseTime, which is real.
	base     Instant
	baseTime time.Time
}

// newSlotClock counts slots from 1970, so that a UE's timing stays right when the node restarts.
func newSlotClock(spacing rrc.SubcarrierSpacing) slotClock {
	now := time.Now()
	sinceEpoch := now.Sub(time.Unix(0, 0))
	base := Instant{Slot: spacing.Slots(sinceEpoch), Date: now.Round(0)}
	return slotClock{spacing: spacing, speed: realTime, base: base, baseTime: now}
}

// now returns the current slot, which is at most maxLag after the slot in which the
// next transmission is due. If real time is further on, the clock is set back, and
// stalled is how long that transmission has been overdue.
func (c *slotClock) now(due rrc.Slot) (_ rrc.Slot, stalled time.Duration) {
	slot := c.base.Slot + c.spacing.Slots(time.Since(c.baseTime)*time.Duration(c.speed))
	latest := max(c.base.Slot, due) + c.spacing.Slots(maxLag)
	if slot <= latest {
		return slot, 0
	}

	c.restartAt(latest)
	return latest, c.spacing.Duration(slot-latest) + maxLag
}

// instant gives the current slot its date. In real time that keeps pace with the wall
// clock, even across a stall. At another speed it keeps pace with the air.
func (c *slotClock) instant(now rrc.Slot) Instant {
	elapsed := c.spacing.Duration(now - c.base.Slot)
	if c.speed == realTime {
		elapsed = time.Since(c.baseTime.Round(0)) // without the monotonic clock, which a suspension stops
	}
	return Instant{Slot: now, Date: c.base.Date.Add(elapsed)}
}

// restartAt makes a slot begin at this moment.
func (c *slotClock) restartAt(now rrc.Slot) {
	c.base = c.instant(now)
	c.baseTime = time.Now()
}

func (c *slotClock) setSpeed(now rrc.Slot, speed Speed) {
	c.restartAt(now)
	c.speed = speed
}

// until returns the real time that is left before a slot begins.
func (c *slotClock) until(slot rrc.Slot) time.Duration {
	if c.speed == Paused {
		return pausedSleep
	}
	sinceBase := c.spacing.Duration(slot-c.base.Slot) / time.Duration(c.speed)
	return time.Until(c.baseTime.Add(sinceBase))
}

// Now returns the node's present slot and date.
func (n *Node) Now() Instant {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.now()
}

// Speed returns how fast the node's time passes.
//
// Deprecated: Only nrcast's own console needs it.
func (n *Node) Speed() Speed {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.clock.speed
}

// SetSpeed pauses the air, or speeds it up. A machine that is too slow for the speed
// runs as fast as it can, and leaves nothing out.
//
// Deprecated: Only nrcast's own console needs it.
func (n *Node) SetSpeed(speed Speed) {
	n.Do(func(_ *plugin.Node, now Instant) { n.clock.setSpeed(now.Slot, max(speed, Paused)) })
}

// now returns the present instant. The caller holds the lock.
func (n *Node) now() Instant {
	slot, stalled := n.clock.now(n.node.Next())
	if stalled > 0 && n.clock.speed == realTime && n.config.OnStall != nil {
		n.config.OnStall(stalled)
	}
	return n.clock.instant(slot)
}
