package air_test

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A referee works out from the air alone what each phone has to show. It finds a fault
// if a phone misses a warning, shows one twice, or shows one outside its area.
type referee struct {
	warnings map[cbs.Key]sentWarning
	faults   []string

	// completeReceptions counts the times that a phone had all it needs to show a warning.
	completeReceptions int
	// skippedByTag counts the times that a phone did not read a SIB, as its value tag was unchanged.
	skippedByTag int
	// shownOnTrigger counts the alerts that a phone held back until a geo-fencing trigger.
	shownOnTrigger int
}

type sentWarning struct {
	started map[rrc.CGI]rrc.Slot
	period  rrc.Slot // zero unless there is a pause between its broadcasts
	hasArea bool
	// triggers has the warnings that it names, if it is a geo-fencing trigger.
	triggers []cbs.Key
}

// broadcastStart returns the slot in which the warning's current broadcast was due.
func (w sentWarning) broadcastStart(cell rrc.CGI, now rrc.Slot) rrc.Slot {
	if w.period == 0 {
		return w.started[cell]
	}
	intoPeriod := (now - w.started[cell]) % w.period
	return now - intoPeriod
}

func (w sentWarning) isMeantFor(phone *simulatedPhone) bool { return phone.inArea || !w.hasArea }

// A notification is what a phone shows once: an ETWS primary notification, or a warning's text.
type notification struct {
	key     cbs.Key
	primary bool
}

// segmentSlots has the slot in which each segment was last heard, by segment number.
type segmentSlots map[int]rrc.Slot

// allSince reports whether the first count segments were all heard in or after a slot.
func (s segmentSlots) allSince(start rrc.Slot, count int) bool {
	for number := range count {
		if slot, heard := s[number]; !heard || slot < start {
			return false
		}
	}
	return true
}

func (r *referee) fault(slot rrc.Slot, phone *simulatedPhone, what string) {
	r.faults = append(r.faults, fmt.Sprintf("slot %d: %s %s", slot, phone.Name, what))
}

// judgeEvents checks that what a phone shows is new, and is meant for where it is.
func (r *referee) judgeEvents(phone *simulatedPhone, events []ue.Event) {
	triggered := false
	for _, event := range events {
		if event.Reason == ue.TagUnchanged {
			r.skippedByTag++
		}
		if event.Alert == nil {
			continue
		}
		n := notification{key: event.Alert.Key, primary: event.Alert.Primary}
		triggered = triggered || event.Reason == ue.Trigger
		if event.Reason == ue.OutsideArea {
			r.judgeHolding(phone, event.Slot, n)
		}
		if event.Kind != ue.Shown {
			continue
		}

		if triggered {
			r.shownOnTrigger++
		}
		if phone.record.shown[n] {
			r.fault(event.Slot, phone, fmt.Sprintf("shows %v again", n))
		}
		if !r.warnings[n.key].isMeantFor(phone) {
			r.fault(event.Slot, phone, fmt.Sprintf("shows %v outside its area", n))
		}
		phone.record.shown[n] = true
	}
}

// judgeHolding checks that a phone holds a warning back only when it is outside the area.
func (r *referee) judgeHolding(phone *simulatedPhone, slot rrc.Slot, n notification) {
	if r.warnings[n.key].isMeantFor(phone) {
		r.fault(slot, phone, fmt.Sprintf("holds %v back inside its area", n))
	}
	phone.record.held[n] = true
}

// judgeSegment records a segment that a phone has heard. It finds a fault if the phone has
// had cause to read SIB1 during this broadcast, has since heard every segment, and still
// shows nothing.
func (r *referee) judgeSegment(phone *simulatedPhone, tx plugin.Transmission, sib rrc.SIBType, segment rrc.Segment) {
	record := &phone.record
	n := notification{key: airtest.KeyOf(segment), primary: sib == rrc.TypeSIB6}
	warning := r.warnings[n.key]
	start := warning.broadcastStart(tx.Cell, tx.Slot)

	// A primary notification need not be shown after its secondary.
	superseded := n.primary && record.shown[notification{key: n.key}]
	if record.sib1ReadAt < start || !warning.isMeantFor(phone) || superseded {
		delete(record.heard, n)
		return
	}

	if record.heard[n] == nil {
		record.heard[n] = make(segmentSlots)
	}
	record.heard[n][segment.Number] = tx.Slot
	if !segment.Last || !record.heard[n].allSince(start, segment.Number) {
		return
	}

	r.completeReceptions++
	switch {
	case warning.triggers != nil:
		r.judgeTrigger(phone, tx.Slot, warning.triggers)
	case !record.shown[n] && !record.waitsForTrigger(n):
		r.fault(tx.Slot, phone, fmt.Sprintf("misses %v: %s", n, phone.Why(n.key)))
	}
}

// judgeTrigger checks that a phone in the area has shown each named warning that it held back.
func (r *referee) judgeTrigger(phone *simulatedPhone, slot rrc.Slot, named []cbs.Key) {
	if !phone.inArea {
		return
	}
	record := &phone.record
	for _, key := range named {
		n := notification{key: key}
		if !record.held[n] && !record.shown[n] {
			n.primary = true // It has no secondary notification to take the primary's place.
		}
		if record.held[n] && !record.shown[n] {
			r.fault(slot, phone, fmt.Sprintf("still holds %v back after a trigger", n))
		}
	}
}
