package sibbuilder

import (
	"fmt"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

var mcchNotices = [...][]byte{{0}, {1}, {2}, {3}}

// mcch is the state of the MCCH, which has a clock of its own (TS 38.331 §5.9.1).
type mcch struct {
	cell *mbsarea.Cell
	// ownSIBs is set once SIB20 and SIB27 are the sessions', and not the host's.
	ownSIBs bool

	periodEnds rrc.Slot
	message    []byte
	notice     rrc.MCCHNotice
	noticed    bool // in this window
}

// BroadcastSessions makes the Builder send the MCCH of a cell, whose
// [mbsarea.Scheduler] it is.
func (b *Builder) BroadcastSessions(cell *mbsarea.Cell) { b.mcch.cell = cell }

// CheckMBSSIBs is part of [mbsarea.Scheduler].
func (b *Builder) CheckMBSSIBs(sibs []rrc.EncodedSIB) error {
	latest := b.ordinary.latest(0)
	for _, t := range []rrc.SIBType{rrc.TypeSIB20, rrc.TypeSIB27} {
		if _, entry := find(latest.messages, t); !b.mcch.ownSIBs && entry != nil && entry.content != nil {
			return fmt.Errorf("%w: the host has a %s of its own", ErrSchedule, t)
		}
	}
	_, err := b.config.changedPlan(latest.plan, asSIBs(sibs), nil)
	return err
}

// PublishMBSSIBs is part of [mbsarea.Scheduler].
func (b *Builder) PublishMBSSIBs(now rrc.Slot, sibs []rrc.EncodedSIB) (rrc.Slot, error) {
	at, err := b.changeSIBs(now, asSIBs(sibs), nil)
	if err != nil {
		return 0, err
	}
	b.mcch.ownSIBs = true
	last, _ := find(b.ordinary.latest(now).messages, sibs[len(sibs)-1].SIBType)
	return b.config.starts(last.window()).next(at) + b.config.WindowLength, nil
}

func asSIBs(encoded []rrc.EncodedSIB) (sibs []SIB) {
	for _, sib := range encoded {
		sibs = append(sibs, SIB{Type: sib.SIBType, Bytes: sib.Bytes})
	}
	return sibs
}

func (m *mcch) delivered() bool { return m.cell == nil || m.cell.Settled() && !m.noticed }

// startMCCH opens the windows once SIB20 tells of them.
func (b *Builder) startMCCH(now rrc.Slot) {
	if !b.mcch.ownSIBs || b.mcchAt != never {
		return
	}
	if _, entry := find(b.ordinary.current.messages, rrc.TypeSIB20); entry != nil && entry.content != nil {
		config := b.mcch.cell.MCCH()
		b.mcchAt = cycle{b.config.slots(config.Offset) + config.WindowStartSlot, b.config.slots(config.RepetitionPeriod)}.next(now)
	}
}

// takeMCCH returns the change notice of a window, if there is one, and then its message.
func (b *Builder) takeMCCH(now rrc.Slot) (rrc.Channel, []byte) {
	m, config := &b.mcch, b.mcch.cell.MCCH()
	if now >= m.periodEnds {
		m.periodEnds = cycle{period: b.config.slots(min(config.ModificationPeriod, rrc.SFNCycle))}.next(now + 1)
		m.message, m.notice = m.cell.BeginPeriod(now)
	}
	if m.noticed = m.notice != 0 && !m.noticed; m.noticed {
		return rrc.ChannelMCCHNotice, mcchNotices[m.notice]
	}
	b.mcchAt += b.config.slots(config.RepetitionPeriod)
	return rrc.ChannelMCCH, m.message
}
