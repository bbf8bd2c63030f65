package sibbuilder

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// ChangeSIBs adds or replaces the SIBs in set, and takes out those in remove,
// all at once or not at all. It returns the slot from which the change is on the air,
// which is after it has been announced for a whole modification period.
func (b *Builder) ChangeSIBs(now rrc.Slot, set []SIB, remove []rrc.SIBType) (rrc.Slot, error) {
	changes := func(t rrc.SIBType) bool {
		return slices.Contains(remove, t) || slices.ContainsFunc(set, func(sib SIB) bool { return sib.Type == t })
	}
	if b.satellite != nil && changes(rrc.TypeSIB19) {
		return 0, fmt.Errorf("%w: the SIB19 of a satellite's cell changes only by SetSIB19", ErrSchedule)
	}
	for _, mbsSIB := range mbsSIBs {
		if b.mcch.ownsSIBs && changes(mbsSIB) {
			return 0, fmt.Errorf("%w: %s belongs to the cell's MBS sessions", ErrSchedule, mbsSIB)
		}
	}
	return b.changeSIBs(now, set, remove)
}

func (b *Builder) changeSIBs(now rrc.Slot, set []SIB, remove []rrc.SIBType) (rrc.Slot, error) {
	next, err := b.config.changedLayout(b.ordinary.latest(now).layout, set, remove)
	if err != nil {
		return 0, err
	}
	return b.changeLayout(now, next), nil
}

// changeLayout returns the slot from which the layout is on the air.
func (b *Builder) changeLayout(now rrc.Slot, next layout) rrc.Slot {
	latest := b.ordinary.latest(now)
	if reflect.DeepEqual(next, latest.layout) {
		return latest.at
	}
	if b.changesAtOnce() {
		b.ordinary.current = next
		return now
	}

	at := b.changeFrom(now)
	superseded := func(pending pendingLayout) bool { return pending.at == at }
	b.ordinary.pending = slices.DeleteFunc(b.ordinary.pending, superseded)
	b.ordinary.pending = append(b.ordinary.pending, pendingLayout{at: at, layout: next})
	return at
}

// changesAtOnce reports whether no UE has the layout yet. A satellite's cell learns where
// it is after it has started, but before its first SIB1.
func (b *Builder) changesAtOnce() bool {
	return !b.started || (b.satellite != nil && !b.ordinary.active)
}

// changeFrom returns the slot from which a change that is made now is on the air.
//
// A connected UE looks for the announcement once in a modification period, at any
// occasion, so it fills a whole one (TS 38.331 §5.2.2.2.2). The change builds on
// those that are pending, so it cannot come before them.
func (b *Builder) changeFrom(now rrc.Slot) rrc.Slot {
	if b.changesAtOnce() {
		return now
	}
	return max(b.config.afterWholeModificationPeriod(b.nextSIB1(now)), b.ordinary.latest(now).at)
}

// Request puts an on-demand SIB on the air until the end of the modification period
// that has its next window. UEs are not paged for that.
func (b *Builder) Request(now rrc.Slot, t rrc.SIBType) error {
	if t.IsWarning() {
		return nil // warnings are never on demand
	}
	message, _ := findSIB(b.ordinary.current.messages, t)
	if message == nil {
		return fmt.Errorf("%w: %s", ErrNoSuchSIB, t)
	}
	if !message.onDemand {
		return nil
	}

	firstWindow := b.config.firstReadableWindow(message.window(), b.nextSIB1(now))
	message.requestedUntil = b.config.nextModificationBoundary(firstWindow + 1)
	b.ordinary.requestsEnd = max(b.ordinary.requestsEnd, message.requestedUntil)
	return nil
}

// nextSIB1 returns the slot of the first SIB1 at or after now that has not been sent.
func (b *Builder) nextSIB1(now rrc.Slot) rrc.Slot {
	return max(b.sib1At, b.config.sib1Slots().next(now))
}
