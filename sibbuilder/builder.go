// Package sibbuilder decides what a cell sends in each slot: SIB1 with its
// SI-SchedulingInfo and value tags, the SI messages in their windows, the
// Short Message at the paging occasions, and the MCCH.
//
// SIB1 goes out every 160 ms (80 ms in LTE), and the schedule changes only then. So every SI
// message is sent under the SIB1 before it, and a UE that has heard that SIB1
// knows the message's value tag for sure.
package sibbuilder

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A Transmission is something for a cell to send.
type Transmission struct {
	Cell    rrc.CGI
	Slot    rrc.Slot
	Channel rrc.Channel
	// Payload is shared, and must not be changed.
	Payload []byte
}

// A Builder schedules one cell.
type Builder struct {
	// What every transmission needs comes first and together: with thousands of
	// cells, each line of memory that one touches has to be fetched.
	sib1At, pagingAt, mcchAt rrc.Slot
	notice                   notice // for the current SIB1 period
	openings                 []opening
	firstOpening             [1]opening

	config   Config
	warnings warningSIBs
	ordinary ordinarySI
	mcch     mcch
	started  bool
	// sib1s is the current SIB1 and the one before, between which a repeating warning alternates.
	sib1s [2]encodedSIB1
}

// An opening is the next window of an SI message that has something to send.
type opening struct {
	at, period rrc.Slot
	sib        rrc.SIBType
	message    *message // nil for a warning SIB, whose content rotates
}

// New returns a Builder that broadcasts the given cell's warnings. It fails
// unless all three warning SIBs could be on the air together.
func New(config Config, warnings *pws.Cell) (*Builder, error) {
	b := &Builder{config: config, warnings: newWarningSIBs(warnings), pagingAt: never, mcchAt: never}
	b.openings = b.firstOpening[:0]
	for i := range b.warnings.sibs {
		b.warnings.sibs[i].turns = b.warnings.sibs[i].firstTurn[:0]
	}
	complete := b.config.completeNR
	if config.isLTE() {
		complete = b.config.completeLTE
	}
	var err error
	if b.ordinary.current, err = complete(); err != nil {
		return nil, err
	}
	return b, nil
}

// Start sets the clock. Nothing is sent before the next SIB1.
func (b *Builder) Start(now rrc.Slot) {
	b.started, b.sib1At = true, b.sib1Cycle().next(now)
	b.restoreHistory(now)
}

func (b *Builder) sib1Cycle() cycle {
	return cycle{b.config.radio().sib1Slot, b.config.slots(b.config.radio().sib1Period)}
}

// Next returns the slot in which Take has something to do.
func (b *Builder) Next() rrc.Slot {
	next := min(b.sib1At, b.pagingAt, b.mcchAt)
	for _, o := range b.openings {
		next = min(next, o.at)
	}
	return next
}

// Delivered reports whether SIB1, every SIB that is not on demand, the MCCH and every
// running warning have been broadcast in full as they now are.
func (b *Builder) Delivered() bool {
	unsent := func(m message) bool { return m.encoded != nil && !m.onDemand && !m.sent }
	return b.sib1s[0].message != nil && len(b.ordinary.pending) == 0 && !slices.ContainsFunc(b.ordinary.current.messages, unsent) &&
		b.warnings.cell.Delivered() && b.mcch.delivered()
}

// Take moves past the next thing that is due. It reports false if that was a
// window whose warnings have ended.
func (b *Builder) Take() (Transmission, bool) {
	now, radio := b.Next(), b.config.radio()
	tx := Transmission{Cell: b.config.Cell, Slot: now}
	switch now {
	case b.sib1At:
		b.beginPeriod(now)
		tx.Channel, tx.Payload = radio.sib1, b.sib1s[0].message
	case b.pagingAt:
		b.pagingAt = b.config.nextOccasion(now + 1)
		tx.Channel, tx.Payload = radio.paging, radio.notices[b.notice]
	case b.mcchAt:
		tx.Channel, tx.Payload = b.takeMCCH(now)
	default:
		tx.Channel, tx.Payload = radio.si, b.takeWindow(now)
	}
	return tx, tx.Payload != nil
}

func (b *Builder) takeWindow(now rrc.Slot) []byte {
	for i := range b.openings {
		if o := &b.openings[i]; o.at == now {
			if o.at += o.period; o.message != nil {
				o.message.sent = true
				return o.message.encoded
			}
			return b.warnings.take(now, o.sib)
		}
	}
	return nil
}

type encodedSIB1 struct {
	warnings [warningEntries]rrc.SIBTypeInfo // zero after the last
	message  []byte
}

func (b *Builder) updateSIB1(now rrc.Slot) {
	entries, count := b.warnings.entries()
	if current := &b.sib1s[0]; current.message != nil && current.warnings == entries {
		return
	}
	if b.sib1s[0], b.sib1s[1] = b.sib1s[1], b.sib1s[0]; b.sib1s[0].message != nil && b.sib1s[0].warnings == entries {
		return
	}
	message, err := b.config.encodeSIB1(b.ordinary.current, entries[:count], now)
	if err != nil {
		panic(fmt.Sprintf("sibbuilder: newPlan passed a SIB1 that cannot be encoded: %v", err))
	}
	b.sib1s[0] = encodedSIB1{entries, message}
}

// beginPeriod settles everything until the next SIB1.
func (b *Builder) beginPeriod(now rrc.Slot) {
	b.sib1At = b.sib1Cycle().next(now + 1)
	ordinaryChanged := b.ordinary.update(now)
	if ordinaryChanged {
		b.sib1s = [2]encodedSIB1{}
	}
	if b.warnings.update(now, &b.config) || b.sib1s[0].message == nil {
		b.updateSIB1(now)
	}

	b.startMCCH(now)
	b.notice, b.pagingAt = b.warnings.notice(now), never
	if b.ordinary.announcing(now, b.config.modificationPeriod()) {
		b.notice |= changeNotice
	}
	if b.notice != 0 {
		b.pagingAt = b.config.nextOccasion(now)
	}

	b.openings = b.openings[:0]
	open := func(w window, m *message) {
		starts := b.config.starts(w)
		if b.config.isLTE() {
			starts = clearOfLTESIB1(starts)
		}
		b.openings = append(b.openings, opening{starts.next(now), starts.period, w.sib, m})
	}
	for i := range b.ordinary.current.messages {
		if m := &b.ordinary.current.messages[i]; m.encoded != nil && m.broadcasting(now) {
			open(m.window(), m)
		}
	}
	for i, sib := range b.warnings.listed() {
		open(b.ordinary.current.warningWindow(i, sib), nil)
	}
}
