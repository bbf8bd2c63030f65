package sibbuilder

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// An siWindow says when one SI message is sent (TS 38.331 §5.2.2.3.2).
type siWindow struct {
	sib         rrc.SIBType // the first of the message, to name it by, or 0 for a positioning SIB
	position    int         // counted from 1, in window lengths
	periodicity rrc.Frames
}

func (w siWindow) String() string {
	name := w.sib.String()
	if w.sib == 0 {
		name = "a positioning SIB"
	}
	return fmt.Sprintf("%s (position %d, every %d frames)", name, w.position, w.periodicity)
}

// windowStarts returns the slots in which the window opens.
func (c *Config) windowStarts(w siWindow) recurrence {
	return recurrence{offset: rrc.Slot(w.position-1) * c.WindowLength, period: c.slots(w.periodicity)}
}

// checkWindow checks that a window occurs, and overlaps none of the others.
func (c *Config) checkWindow(window siWindow, others []siWindow) error {
	starts := c.windowStarts(window)
	if starts.offset >= starts.period || c.WindowLength > starts.period {
		const format = "%w: the window of %s never occurs: it takes slots %d to %d of a period of %d; " +
			"shorten si-WindowLength (%d slots) or lengthen the periodicity"
		lastSlot := starts.offset + c.WindowLength - 1
		return fmt.Errorf(format, ErrSchedule, window, starts.offset, lastSlot, starts.period, c.WindowLength)
	}

	for _, other := range others {
		if err := c.checkApart(window, other); err != nil {
			return err
		}
	}
	return nil
}

// checkApart checks that a window never overlaps another.
func (c *Config) checkApart(window, other siWindow) error {
	starts := c.windowStarts(window)
	otherStarts := c.windowStarts(other)
	if otherStarts.offset >= otherStarts.period {
		return nil // the other window never occurs
	}

	// Periodicities are powers of two, so it is enough to compare within the shorter.
	period := min(starts.period, otherStarts.period)
	slot := starts.offset % period
	otherSlot := otherStarts.offset % period
	distance := max(slot, otherSlot) - min(slot, otherSlot)
	if min(distance, period-distance) >= c.WindowLength {
		return nil
	}

	const format = "%w: the windows of %s and %s collide: they open at slots %d and %d of every %d; " +
		"shorten si-WindowLength (%d slots), lengthen the shorter periodicity or move a si-WindowPosition"
	return fmt.Errorf(format, ErrSchedule, window, other, slot, otherSlot, period, c.WindowLength)
}
