package sibbuilder

import (
	"math"

	"github.com/nrcast/nrcast/rrc"
)

// never is a slot that does not come.
const never rrc.Slot = math.MaxInt64

// sib1Delay is how long a UE may take before it can act on a SIB1 that it has
// received. No specification limits that time.
const sib1Delay rrc.Frames = 4

// A recurrence is the slots at offset, offset+period, and so on. Every period here
// divides the SFN cycle, so the wrap of the SFN needs no care.
type recurrence struct{ offset, period rrc.Slot }

// next returns the first of the slots at or after from.
func (r recurrence) next(from rrc.Slot) rrc.Slot {
	wait := (r.offset - from) % r.period
	if wait < 0 {
		wait += r.period
	}
	return from + wait
}

// last returns the latest of the slots at or before until.
func (r recurrence) last(until rrc.Slot) rrc.Slot { return r.next(until+1) - r.period }

func (c *Config) slots(frames rrc.Frames) rrc.Slot { return c.SubcarrierSpacing.SlotsIn(frames) }

// sib1Slots returns the slots in which the cell sends SIB1.
func (c *Config) sib1Slots() recurrence {
	rat := c.rat()
	return recurrence{offset: rat.sib1Slot, period: c.slots(rat.sib1Period)}
}

// pagingCycle returns the time in which every UE has a paging occasion.
func (c *Config) pagingCycle() rrc.Slot { return c.slots(c.PCCH.DefaultPagingCycle) }

// pagingFrom returns the paging for a broadcast that begins with the SIB1 of this slot.
//
// It takes one paging cycle. But the draft lets a connected NR UE look only once in
// each modification period, at any occasion, so there one of those is paged in full.
//
// A satellite's cell pages for one more SIB1 period. UEs enter it as it arrives, and
// hear no paging until they have acted on its SIB1.
func (c *Config) pagingFrom(now rrc.Slot) paging {
	if c.satellite {
		now += c.sib1Slots().period
	}
	end := now + c.pagingCycle()
	if c.Profile == rrc.Draft && !c.isLTE() {
		end = c.afterWholeModificationPeriod(now)
	}
	// Either end has a SIB1, which the last UEs to be paged read.
	return paging{end: end, allListen: c.sib1UsableFrom(end)}
}

// sib1UsableFrom returns the slot from which every UE can act on the SIB1 of the given slot.
func (c *Config) sib1UsableFrom(sib1At rrc.Slot) rrc.Slot { return sib1At + c.slots(sib1Delay) + 1 }

// firstReadableWindow returns the first start of a window that every UE can find
// from the SIB1 of the given slot.
func (c *Config) firstReadableWindow(window siWindow, sib1At rrc.Slot) rrc.Slot {
	return c.windowStarts(window).next(c.sib1UsableFrom(sib1At))
}

// validityTime returns how long a UE may rely on the value tag of a warning SIB.
func (c *Config) validityTime() rrc.Slot {
	return c.SubcarrierSpacing.Slots(c.PWSValidityTime.Duration())
}

// nominalModificationPeriod returns m of TS 38.331 §5.2.2.2.2, as SIB1 signals it.
func (c *Config) nominalModificationPeriod() rrc.Frames {
	return rrc.Frames(c.BCCH.ModificationPeriodCoeff) * c.PCCH.DefaultPagingCycle
}

// modificationPeriod returns the distance between the frames with SFN mod m = 0. As
// the SFN wraps, that is 1024 frames for every longer m.
func (c *Config) modificationPeriod() rrc.Slot {
	return c.slots(min(c.nominalModificationPeriod(), rrc.SFNCycle))
}

// nextModificationBoundary returns the first start of a modification period at or after from.
func (c *Config) nextModificationBoundary(from rrc.Slot) rrc.Slot {
	return recurrence{period: c.modificationPeriod()}.next(from)
}

// afterWholeModificationPeriod returns the end of the first modification period that
// starts at or after from.
func (c *Config) afterWholeModificationPeriod(from rrc.Slot) rrc.Slot {
	return c.nextModificationBoundary(from) + c.modificationPeriod()
}
