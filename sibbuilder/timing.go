package sibbuilder

import (
	"fmt"
	"math"

	"github.com/nrcast/nrcast/rrc"
)

const never rrc.Slot = math.MaxInt64

// A cycle is the slots at offset, offset+period, and so on. Every period here
// divides the SFN cycle, so the wrap needs no care.
type cycle struct{ offset, period rrc.Slot }

// next returns the first slot of the cycle at or after from.
func (c cycle) next(from rrc.Slot) rrc.Slot {
	return from + ((c.offset-from)%c.period+c.period)%c.period
}

// nextOccasion returns the first paging occasion, of any UE, at or after from
// (TS 38.304 §7.1). There is one PDCCH monitoring occasion in each slot.
func (c *Config) nextOccasion(from rrc.Slot) rrc.Slot {
	next := never
	for occasion := range c.PCCH.Ns {
		if occasion < len(c.PCCH.FirstOccasions) {
			occasion = c.PCCH.FirstOccasions[occasion]
		}
		offset := rrc.Slot(occasion) - c.slots(c.PCCH.FrameOffset)
		next = min(next, cycle{offset, c.slots(c.PCCH.FrameSpacing)}.next(from))
	}
	return next
}

// A window is the place of one SI message (TS 38.331 §5.2.2.3.2).
type window struct {
	sib         rrc.SIBType // the first, to name the message by
	position    int         // from 1
	periodicity rrc.Frames
}

func (w window) String() string {
	return fmt.Sprintf("%s (position %d, every %d frames)", w.sib, w.position, w.periodicity)
}

// starts returns the slots in which the window opens.
func (c *Config) starts(w window) cycle {
	return cycle{offset: rrc.Slot(w.position-1) * c.WindowLength, period: c.slots(w.periodicity)}
}

// checkWindow checks that w occurs, and overlaps none of the others.
func (c *Config) checkWindow(w window, others []window) error {
	own := c.starts(w)
	if own.offset >= own.period || c.WindowLength > own.period {
		return fmt.Errorf("%w: the window of %s never occurs: it takes slots %d to %d of a period of %d; shorten si-WindowLength (%d slots) or lengthen the periodicity",
			ErrSchedule, w, own.offset, own.offset+c.WindowLength-1, own.period, c.WindowLength)
	}
	for _, o := range others {
		other := c.starts(o)
		if other.offset >= other.period {
			continue
		}
		common := min(own.period, other.period)
		if gap := (cycle{own.offset, common}).next(other.offset) - other.offset; min(gap, common-gap) < c.WindowLength {
			return fmt.Errorf("%w: the windows of %s and %s collide: they open at slots %d and %d of every %d; shorten si-WindowLength (%d slots), lengthen the shorter periodicity or move a si-WindowPosition",
				ErrSchedule, w, o, own.offset%common, other.offset%common, common, c.WindowLength)
		}
	}
	return nil
}
