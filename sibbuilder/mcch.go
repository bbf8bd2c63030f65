package sibbuilder

import (
	"fmt"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

// mbsSIBs is the SIBs that a cell's MBS sessions bring with them.
var mbsSIBs = [...]rrc.SIBType{rrc.TypeSIB20, rrc.TypeSIB27}

// mcchNotificationPayloads has the octet for each value of an rrc.MCCHNotice, so
// that sending one does not allocate.
var mcchNotificationPayloads = [...][]byte{{0}, {1}, {2}, {3}}

// mcch is the state of the MCCH, which has a repetition period and a modification
// period of its own (TS 38.331 §5.9.1).
type mcch struct {
	cell *mbsarea.Cell
	// ownsSIBs is set once the sessions have published SIB20. From then on the host
	// cannot change SIB20 or SIB27.
	ownsSIBs bool

	periodEnd    rrc.Slot // of the current MCCH modification period
	message      []byte
	notification rrc.MCCHNotice // the MCCH change notification of this period, or zero
	notified     bool           // the current window has had the notification, but not the message
}

// BroadcastSessions makes the Builder send the MCCH of a cell, whose
// [mbsarea.Scheduler] it is. The cell can take sessions only after this call. A nil
// cell does not count.
//
// Deprecated: Only package plugin needs it. Use plugin.Node.SetSession.
func (b *Builder) BroadcastSessions(cell *mbsarea.Cell) {
	if cell != nil {
		b.mcch.cell = cell
	}
}

// CheckMBSSIBs is part of [mbsarea.Scheduler].
//
// Deprecated: Only package plugin needs it. Use plugin.Node.SetSession.
func (b *Builder) CheckMBSSIBs(sibs []rrc.EncodedSIB) error {
	if err := b.checkMBSAllowed(sibs); err != nil {
		return err
	}
	_, err := b.config.changedLayout(b.ordinary.latest(0).layout, asSIBs(sibs), nil)
	return err
}

// PublishMBSSIBs is part of [mbsarea.Scheduler].
//
// Deprecated: Only package plugin needs it. Use plugin.Node.SetSession.
func (b *Builder) PublishMBSSIBs(now rrc.Slot, sibs []rrc.EncodedSIB) (rrc.Slot, error) {
	if err := b.checkMBSAllowed(sibs); err != nil {
		return 0, err
	}
	onAirFrom, err := b.changeMBSSIBs(now, asSIBs(sibs))
	if err != nil {
		return 0, err
	}
	b.mcch.ownsSIBs = true

	// UEs have had the chance to read them all when each has had a window.
	var lastWindow rrc.Slot
	for _, sib := range sibs {
		message, _ := findSIB(b.ordinary.latest(now).messages, sib.SIBType)
		lastWindow = max(lastWindow, b.config.firstReadableWindow(message.window(), onAirFrom))
	}
	return lastWindow + b.config.WindowLength, nil
}

// checkMBSAllowed checks that the Builder has an MCCH to go with the SIBs, and that
// they would not overwrite the host's.
func (b *Builder) checkMBSAllowed(sibs []rrc.EncodedSIB) error {
	if b.mcch.cell == nil {
		return fmt.Errorf("%w: MBS sessions need BroadcastSessions with their cell first", ErrOutOfOrder)
	}
	if len(sibs) == 0 {
		return fmt.Errorf("%w: there is no MBS SIB to publish", ErrSchedule)
	}

	latest := b.ordinary.latest(0)
	for _, sib := range mbsSIBs {
		if !b.mcch.ownsSIBs && latest.hasContent(sib) {
			return fmt.Errorf("%w: the host has a %s of its own", ErrSchedule, sib)
		}
	}
	return nil
}

func asSIBs(encoded []rrc.EncodedSIB) []SIB {
	sibs := make([]SIB, len(encoded))
	for i, sib := range encoded {
		sibs[i] = SIB{Type: sib.SIBType, Bytes: sib.Bytes}
	}
	return sibs
}

// delivered reports whether the MCCH has gone out with all that was asked of it.
func (m *mcch) delivered() bool { return m.cell == nil || (m.cell.Settled() && !m.notified) }

// startMCCH schedules the first MCCH window once SIB20, which tells UEs where to
// find it, is on the air.
func (b *Builder) startMCCH(now rrc.Slot) {
	alreadyStarted := b.mcchAt != never
	if !b.mcch.ownsSIBs || alreadyStarted || !b.ordinary.current.hasContent(rrc.TypeSIB20) {
		return
	}

	config := b.mcch.cell.MCCH()
	windows := recurrence{
		offset: b.config.slots(config.Offset) + config.WindowStartSlot,
		period: b.config.slots(config.RepetitionPeriod),
	}
	b.mcchAt = windows.next(now)
}

// takeMCCH returns what is due in an MCCH window. In a period with a change, the
// first call returns the change notification, and the second the message.
func (b *Builder) takeMCCH(now rrc.Slot) (rrc.Channel, []byte) {
	m := &b.mcch
	config := m.cell.MCCH()
	if now >= m.periodEnd {
		period := b.config.slots(min(config.ModificationPeriod, rrc.SFNCycle))
		m.periodEnd = recurrence{period: period}.next(now + 1)
		m.message, m.notification = m.cell.BeginPeriod(now)
	}

	if m.notification != 0 && !m.notified {
		m.notified = true
		return rrc.ChannelMCCHNotice, mcchNotificationPayloads[m.notification]
	}
	m.notified = false
	b.mcchAt += b.config.slots(config.RepetitionPeriod)
	return rrc.ChannelMCCH, m.message
}
