package sibbuilder

import (
	"errors"
	"fmt"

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

// A Builder decides what one cell sends in each slot. After Start, a host calls
// Take whenever its clock reaches the slot that Next returns.
//
// SIB1 goes out every 160 ms (80 ms in LTE), and the schedule changes only then. So
// every SI message is sent under the SIB1 before it, and a UE that has heard that
// SIB1 knows the message's value tag for sure.
type Builder struct {
	// The fields that every transmission reads come first and together, because
	// with thousands of cells each cache line that is touched has to be fetched.
	sib1At, pagingAt, mcchAt rrc.Slot
	indications              indications // for the paging occasions of this SIB1 period
	windows                  []upcomingWindow
	windowStorage            [1]upcomingWindow // backs windows in the usual case of one

	cellSI
	warnings warningRotations
	mcch     mcch
	// The SIB1 before the current one is kept, as a repeated warning alternates between two.
	sib1, previousSIB1 encodedSIB1
	satellite          *satellite // nil for a cell on the ground
}

// An upcomingWindow is the next SI window of a message that is being broadcast.
type upcomingWindow struct {
	at, period rrc.Slot
	sib        rrc.SIBType
	message    *siMessage // nil for a warning SIB, whose content comes from its rotation
}

// An encodedSIB1 is a SIB1 and the warning entries with which it was made.
type encodedSIB1 struct {
	warnings [warningSIBCount]rrc.SIBTypeInfo
	message  []byte
}

func (s *encodedSIB1) lists(warnings [warningSIBCount]rrc.SIBTypeInfo) bool {
	return s.message != nil && s.warnings == warnings
}

// New returns a Builder that broadcasts the warnings of a pws.Cell. It fails unless
// all three warning SIBs could be on the air together, and the pws.Cell agrees with
// the configuration. Zero fields take their defaults, but a zero Band stays out of SIB1.
func New(config Config, warnings *pws.Cell) (*Builder, error) {
	if warnings == nil {
		return nil, errors.New("a Builder needs a pws.Cell, and got nil")
	}
	completed := config.WithDefaults()
	if !config.isLTE() {
		completed.Band = config.Band
	}

	b := &Builder{pagingAt: never, mcchAt: never}
	if err := b.configure(completed); err != nil {
		return nil, err
	}
	if err := b.config.checkWarningCell(warnings.Config()); err != nil {
		return nil, err
	}
	b.windows = b.windowStorage[:0]
	b.warnings.attach(warnings)
	return b, nil
}

// Start sets the clock. Nothing is sent before the next SIB1. A Builder starts only
// once: at the first Start, or in slot 0 if Take comes before that.
func (b *Builder) Start(now rrc.Slot) {
	if b.started {
		return
	}
	b.start(now)
	if b.satellite != nil && b.config.History != nil {
		b.satellite.areaTags.inherit(now, b.config.History.SIB27)
	}
	b.sib1At = b.config.sib1Slots().next(now)
}

// Next returns the slot in which Take has something to do.
func (b *Builder) Next() rrc.Slot {
	next := min(b.sib1At, b.pagingAt, b.mcchAt)
	for _, window := range b.windows {
		next = min(next, window.at)
	}
	return next
}

// Take returns the next transmission that is due, and moves past it. It reports
// false for an SI window that has nothing to send, as when its warnings have ended.
func (b *Builder) Take() (Transmission, bool) {
	now := b.Next()
	rat := b.config.rat()
	tx := Transmission{Cell: b.config.Cell, Slot: now}

	switch now {
	case b.sib1At:
		b.beginSIB1Period(now)
		tx.Channel = rat.sib1Channel
		tx.Payload = b.sib1.message
	case b.pagingAt:
		b.pagingAt = b.config.nextPagingOccasion(now + 1)
		tx.Channel = rat.pagingChannel
		tx.Payload = rat.pagingPayloads[b.indications]
	case b.mcchAt:
		tx.Channel, tx.Payload = b.takeMCCH(now)
	default:
		tx.Channel = rat.siChannel
		tx.Payload = b.takeWindow(now)
	}
	return tx, tx.Payload != nil
}

// takeWindow returns the SI message for the window that opens now, or nil.
func (b *Builder) takeWindow(now rrc.Slot) []byte {
	for i := range b.windows {
		window := &b.windows[i]
		if window.at != now {
			continue
		}
		window.at += window.period
		if window.sib == rrc.TypeSIB7 && (b.secondaryWaits(now) || b.leavesOutSecondary(now, window.period)) {
			return nil
		}
		if window.message == nil {
			return b.warnings.take(now, window.sib)
		}
		window.message.sent = true
		if b.satellite != nil && window.message.entry(rrc.TypeSIB19) != nil {
			return b.takeSIB19(now, window.message)
		}
		return window.message.encoded
	}
	return nil
}

// Delivered reports whether SIB1, every SIB that is not on demand, the MCCH and every
// running warning have been broadcast in full as they now are.
func (b *Builder) Delivered() bool {
	return b.sib1.message != nil && b.ordinary.delivered() && b.warnings.cell.Delivered() && b.mcch.delivered()
}

// Schedule returns what the last SIB1 of an NR cell said. Before the first SIB1 it
// fails with [ErrOutOfOrder].
func (b *Builder) Schedule() (Schedule, error) {
	if b.config.isLTE() {
		return Schedule{}, errNotNR
	}
	if b.sib1.message == nil {
		return Schedule{}, fmt.Errorf("%w: the cell has not sent a SIB1 yet", ErrOutOfOrder)
	}
	schedule, err := newSchedule(b.sib1.message, b.ordinary.current)
	if err == nil && b.satellite != nil {
		delete(schedule.SIMessages, rrc.TypeSIB19) // it changes under one SIB1
	}
	return schedule, err
}

// History returns the tags that UEs may hold. It is true only until the next Take.
func (b *Builder) History(now rrc.Slot) TagHistory {
	history := b.history(now)
	if b.satellite != nil && b.started {
		history.SIB27 = b.satellite.areaTags.held(&b.config, now)
	}
	return history
}
