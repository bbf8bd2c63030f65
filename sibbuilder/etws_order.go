package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A UE that reads an ETWS warning's SIB7 first discards its SIB6 (TS 23.041 §9.1.3.5.4).
// The order of the two windows does not prevent that, as a UE may become ready between
// them. So SIB7 is listed in SIB1 at once, but some of its windows stay empty.

// secondaryWaits reports whether SIB7 is held back, so that the UEs which are paged
// for a new primary notification read that first.
func (b *Builder) secondaryWaits(now rrc.Slot) bool {
	secondaries := b.warnings.of(rrc.TypeSIB7).queue
	if len(secondaries) == 0 || !b.warnings.cell.AwaitsPrimary(secondaries[0].Notification) {
		return false
	}
	primary := b.primaryOfSecondary()
	if primary == nil {
		return true // it joins with the next SIB1
	}

	// The draft pages for much longer than idle UEs need. Their text does not wait
	// for the connected ones where leavesOutSecondary protects those.
	idleUEsHaveIt := now > primary.joined+b.config.pagingCycle()+b.config.sib1Slots().period
	window := b.windowsOf(rrc.TypeSIB7)
	protected := b.followsPrimary(window.offset) || b.followsPrimary(window.offset+window.period)
	return !idleUEsHaveIt || !protected
}

// postponeSecondary begins the broadcast of a secondary notification anew while it
// waits. A UE may give up on windows that stay empty, and so has to be paged again.
func (b *Builder) postponeSecondary(now rrc.Slot) {
	if b.secondaryWaits(now) {
		secondaries := b.warnings.of(rrc.TypeSIB7)
		secondaries.begin(&secondaries.queue[0], b.config.pagingFrom(now))
	}
}

// leavesOutSecondary reports whether the window of SIB7 that opens now stays empty for
// the sake of a UE that is paged late, after a lost paging or from another cell. That
// works only where the windows come more often than SIB1, so that the next one is safe.
func (b *Builder) leavesOutSecondary(now, period rrc.Slot) bool {
	return b.primaryOfSecondary() != nil && !b.followsPrimary(now) && b.followsPrimary(now+period)
}

// primaryOfSecondary returns what SIB6 carries if that is of the same warning as SIB7, or else nil.
func (b *Builder) primaryOfSecondary() *broadcast {
	primaries := b.warnings.of(rrc.TypeSIB6).queue
	secondaries := b.warnings.of(rrc.TypeSIB7).queue
	if len(primaries) == 0 || len(secondaries) == 0 {
		return nil
	}
	if primary := &primaries[0]; primary.Running() && primary.Key == secondaries[0].Key {
		return primary
	}
	return nil
}

// followsPrimary reports whether every UE that has read the last SIB1 before a slot
// has had a window of SIB6 by that slot.
func (b *Builder) followsPrimary(slot rrc.Slot) bool {
	usableFrom := b.config.sib1UsableFrom(b.config.sib1Slots().last(slot))
	return b.windowsOf(rrc.TypeSIB6).next(usableFrom) < slot
}

// windowsOf returns the slots in which a warning SIB that SIB1 lists is sent.
func (b *Builder) windowsOf(sib rrc.SIBType) recurrence {
	window := b.windows[slices.IndexFunc(b.windows, func(w upcomingWindow) bool { return w.sib == sib })]
	return recurrence{offset: window.at, period: window.period}
}
