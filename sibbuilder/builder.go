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
	config   Config
	warnings warningSIBs
	ordinary ordinarySI
	mcch     mcch

	started bool
	sib1    []byte
	notice  notice // for the current SIB1 period

	sib1At, pagingAt rrc.Slot
	openings         []opening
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
	b := &Builder{config: config, warnings: newWarningSIBs(warnings), pagingAt: never, mcch: mcch{at: never}}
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
	next := min(b.sib1At, b.pagingAt, b.mcch.at)
	for _, o := range b.openings {
		next = min(next, o.at)
	}
	return next
}

// Delivered reports whether SIB1, every SIB that is not on demand, the MCCH and every
// running warning have been broadcast in full as they now are.
func (b *Builder) Delivered() bool {
	unsent := func(m message) bool { return m.encoded != nil && !m.onDemand && !m.sent }
	return b.sib1 != nil && len(b.ordinary.pending) == 0 && !slices.ContainsFunc(b.ordinary.current.messages, unsent) &&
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
		tx.Channel, tx.Payload = radio.sib1, b.sib1
	case b.pagingAt:
		b.pagingAt = b.config.nextOccasion(now + 1)
		tx.Channel, tx.Payload = radio.paging, radio.notices[b.notice]
	case b.mcch.at:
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

// beginPeriod settles everything until the next SIB1.
func (b *Builder) beginPeriod(now rrc.Slot) {
	b.sib1At = b.sib1Cycle().next(now + 1)
	ordinaryChanged := b.ordinary.update(now)
	if b.warnings.update(now, &b.config) || ordinaryChanged || b.sib1 == nil {
		var err error
		if b.sib1, err = b.config.encodeSIB1(b.ordinary.current, b.warnings.entries(), now); err != nil {
			panic(fmt.Sprintf("sibbuilder: newPlan passed a SIB1 that cannot be encoded: %v", err))
		}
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
