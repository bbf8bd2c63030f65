package gnb

import (
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// maxLag is how far the node may fall behind real time and still catch up.
const maxLag = 500 * time.Millisecond

// A slotClock turns real time into slot numbers. It stands still while the process
// is suspended, because catching up in a burst would count broadcasts that no UE
// could hear.
type slotClock struct {
	spacing rrc.SubcarrierSpacing
	// baseSlot began at baseTime.
	baseSlot rrc.Slot
	baseTime time.Time
}

// newSlotClock counts slots from 1970, so that a UE's timing stays right when the node restarts.
func newSlotClock(spacing rrc.SubcarrierSpacing) slotClock {
	now := time.Now()
	sinceEpoch := now.Sub(time.Unix(0, 0))
	return slotClock{spacing: spacing, baseSlot: spacing.Slots(sinceEpoch), baseTime: now}
}

// now returns the current slot, which is at most maxLag after the slot in which the
// next transmission is due. If real time is further on, the clock is set back, and
// stalled is how long that transmission has been overdue.
func (c *slotClock) now(due rrc.Slot) (_ rrc.Slot, stalled time.Duration) {
	slot := c.baseSlot + c.spacing.Slots(time.Since(c.baseTime))
	latest := max(c.baseSlot, due) + c.spacing.Slots(maxLag)
	if slot <= latest {
		return slot, 0
	}

	c.baseSlot = latest
	c.baseTime = time.Now()
	return latest, c.spacing.Duration(slot-latest) + maxLag
}

// until returns the time that is left before a slot begins.
func (c *slotClock) until(slot rrc.Slot) time.Duration {
	begins := c.baseTime.Add(c.spacing.Duration(slot - c.baseSlot))
	return time.Until(begins)
}
