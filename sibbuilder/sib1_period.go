package sibbuilder

import (
	"fmt"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// beginSIB1Period settles all that the cell sends from this SIB1 until the next.
func (b *Builder) beginSIB1Period(now rrc.Slot) {
	b.Start(now)
	b.sib1At = b.config.sib1Slots().next(now + 1)

	ordinaryChanged := b.ordinary.update(now)
	if ordinaryChanged {
		b.sib1 = encodedSIB1{}
		b.previousSIB1 = encodedSIB1{}
		if b.satellite != nil {
			b.satellite.message = nil
		}
	}
	warningsChanged := b.updateWarnings(now)
	if warningsChanged || b.sib1.message == nil {
		b.updateSIB1(now)
	}

	b.startMCCH(now)
	b.schedulePaging(now)
	b.scheduleWindows(now)
	b.postponeSecondary(now)
}

// updateWarnings brings the rotations and their entries in SIB1 up to date with the
// pws.Cell. It reports whether any SIB has another set of warnings than before.
func (b *Builder) updateWarnings(now rrc.Slot) bool {
	if b.entries.count == 0 && b.warnings.cell.Idle() {
		return false
	}

	changed := b.warnings.update(now, b.config.pagingFrom(now))
	anyChanged := changed != [warningSIBCount]bool{}
	if anyChanged {
		b.updateWarningEntries(now, changed)
	}
	b.holdWarningTags(now + b.config.slots(rrc.SIB1Period))
	return anyChanged
}

func (b *Builder) updateWarningEntries(now rrc.Slot, changed [warningSIBCount]bool) {
	var storage [warningSIBCount][pws.MaxConcurrent]uint64 // keeps the sets off the heap
	var sets warningSets
	for i := range sets {
		rotation := &b.warnings.rotations[i]
		sets[i] = warningSet{
			sequences: rotation.sequences(storage[i][:]),
			changed:   changed[i],
			ongoing:   rotation.hasWarningFromBefore(now),
		}
	}
	b.entries.update(now, &sets, b.config.hasWarningTags())
}

// updateSIB1 makes b.sib1 list the current warning entries. It encodes a SIB1 only
// if neither of the two that are kept will do.
func (b *Builder) updateSIB1(now rrc.Slot) {
	warnings := b.entries.typeInfos()
	if b.sib1.lists(warnings) {
		return
	}
	b.sib1, b.previousSIB1 = b.previousSIB1, b.sib1
	if b.sib1.lists(warnings) {
		return
	}

	message, err := b.encodeSIB1(now)
	if err != nil {
		panic(fmt.Sprintf("sibbuilder: checkSIB1 passed a layout whose SIB1 cannot be encoded: %v", err))
	}
	b.sib1 = encodedSIB1{warnings: warnings, message: message}
}

// schedulePaging decides what the paging occasions of this SIB1 period say, if anything.
func (b *Builder) schedulePaging(now rrc.Slot) {
	b.indications = b.warnings.indications(now)
	if b.ordinary.announcesChange(now, b.config.modificationPeriod()) {
		b.indications |= systemInfoModification
	}

	b.pagingAt = never
	if b.indications != 0 {
		b.pagingAt = b.config.nextPagingOccasion(now)
	}
}

// scheduleWindows finds the next SI window of each message that is being broadcast.
func (b *Builder) scheduleWindows(now rrc.Slot) {
	b.windows = b.windows[:0]
	current := &b.ordinary.current
	for i := range current.messages {
		message := &current.messages[i]
		if message.encoded != nil && message.broadcasting(now) {
			b.addWindow(now, message.window(), message)
		}
	}
	for i, sib := range b.entries.listed() {
		b.addWindow(now, current.warningWindow(i, sib), nil)
	}
}

func (b *Builder) addWindow(now rrc.Slot, window siWindow, message *siMessage) {
	starts := b.config.windowStarts(window)
	if b.config.isLTE() {
		starts = avoidLTESIB1(starts)
	}
	b.windows = append(b.windows, upcomingWindow{
		at:      starts.next(now),
		period:  starts.period,
		sib:     window.sib,
		message: message,
	})
}
