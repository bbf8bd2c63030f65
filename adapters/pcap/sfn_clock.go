package pcap

import (
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// An sfnClock counts subframes on through the wraps of the SFN, which come every 10.24 s.
type sfnClock struct {
	last   rrc.Optional[Subframe]
	lastAt time.Time
}

const (
	// maxDisorder is how far a record may be behind the one before, as when cells share a file.
	maxDisorder Subframe = 100
	// maxSilence keeps the count from overflowing on timestamps that make no sense.
	maxSilence = 30 * 24 * time.Hour
)

// count returns the subframe that has the given place in the SFN cycle. The
// timestamps say how many whole cycles have passed without a record.
func (c *sfnClock) count(inCycle Subframe, at time.Time) Subframe {
	now := inCycle
	if c.last.Present {
		step := (inCycle - c.last.Value%subframesPerCycle + subframesPerCycle) % subframesPerCycle
		if back := subframesPerCycle - step; back <= min(maxDisorder, c.last.Value) {
			step = -back
		}
		elapsed := Subframe(min(at.Sub(c.lastAt), maxSilence).Milliseconds())
		cycles := max(0, (elapsed-step+subframesPerCycle/2)/subframesPerCycle)
		now = c.last.Value + step + cycles*subframesPerCycle
	}
	c.last = rrc.Some(now)
	c.lastAt = at
	return now
}

// setTime gives a record the subframe and the slot of its PDU, as far as they are known and in range.
func (c *sfnClock) setTime(record *Record, pdu *macPDU, scs rrc.SubcarrierSpacing) {
	slots := int(slotsPerSubframe(scs)) // 0 if the spacing is unknown
	subframe := pdu.subframe
	hasSlot := pdu.slot.Present && slots > 0
	if hasSlot {
		subframe = rrc.Some(pdu.slot.Value / slots)
	}
	if !subframe.Present || subframe.Value >= subframesPerFrame || pdu.sfn >= int(rrc.SFNCycle) {
		return
	}

	now := c.count(Subframe(pdu.sfn*subframesPerFrame+subframe.Value), record.Time)
	record.Subframe = rrc.Some(now)
	if hasSlot || slots == 1 {
		record.Slot = rrc.Some(rrc.Slot(now)*rrc.Slot(slots) + rrc.Slot(pdu.slot.Value%slots))
	}
}
