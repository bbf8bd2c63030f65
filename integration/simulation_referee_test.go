package integration

import (
	"fmt"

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
}

type sentWarning struct {
	started map[rrc.CGI]rrc.Slot
	period  rrc.Slot // zero unless there is a pause between its broadcasts
	hasArea bool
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

// never is earlier than any slot.
const never rrc.Slot = -1

// A receptionRecord is the referee's account of one phone.
type receptionRecord struct {
	// needsSIB1 is set from when the phone is paged or enters a cell until it hears SIB1.
	needsSIB1 bool
	// sib1ReadAt is the slot of that SIB1, or never.
	sib1ReadAt rrc.Slot
	heard      map[notification]segmentSlots
	shown      map[notification]bool
}

func (r *receptionRecord) enterCell() {
	r.needsSIB1 = true
	r.sib1ReadAt = never
	r.heard = make(map[notification]segmentSlots)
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
	for _, event := range events {
		if event.Reason == ue.TagUnchanged {
			r.skippedByTag++
		}
		if event.Kind != ue.Shown {
			continue
		}

		n := notification{key: event.Alert.Key, primary: event.Alert.Primary}
		if phone.record.shown[n] {
			r.fault(event.Slot, phone, fmt.Sprintf("shows %v again", n))
		}
		if !r.warnings[n.key].isMeantFor(phone) {
			r.fault(event.Slot, phone, fmt.Sprintf("shows %v outside its area", n))
		}
		phone.record.shown[n] = true
	}
}

// judgeSegment records a segment that a phone has heard. It finds a fault if the phone has
// had cause to read SIB1 during this broadcast, has since heard every segment, and still
// shows nothing.
func (r *referee) judgeSegment(phone *simulatedPhone, tx plugin.Transmission, sib rrc.SIBType, segment rrc.Segment) {
	record := &phone.record
	n := notification{key: segmentKey(segment), primary: sib == rrc.TypeSIB6}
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
	if !record.shown[n] {
		r.fault(tx.Slot, phone, fmt.Sprintf("misses %v: %s", n, phone.Why(n.key)))
	}
}
