package ue

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// mcch is what a UE knows of its cell's MCCH (TS 38.331 §5.9.2).
type mcch struct {
	config *rrc.MCCHConfig // nil until SIB20 is read
	// notices has those heard since the message was read.
	notices rrc.MCCHNotice
	// The modification periods in which a window was last heard, and the message read.
	heardIn, readIn rrc.Slot
	// unresolved is a message whose area ids wait for SIB1 and SIB27.
	unresolved *rrc.MBSBroadcastConfiguration
	readAt     rrc.Slot
}

const anyChange = rrc.SessionStart | rrc.SessionChange

// mcchPeriod returns the modification period, if now is in a window (§5.9.1.2).
func (u *UE) mcchPeriod() (period rrc.Slot, open bool) {
	if u.mbs == nil || u.mbs.config == nil {
		return 0, false
	}
	config, slots := u.mbs.config, u.scs.SlotsIn
	repetition := slots(config.RepetitionPeriod)
	into := ((u.slot-slots(config.Offset)-config.WindowStartSlot)%repetition + repetition) % repetition
	return (u.slot - into) / slots(min(config.ModificationPeriod, rrc.SFNCycle)), into < max(1, config.WindowDuration)
}

func (u *UE) receiveMCCHNotice(payload []byte) error {
	if len(payload) != 1 {
		return fmt.Errorf("%d octets instead of one", len(payload))
	}
	if period, open := u.mcchPeriod(); open && period != u.mbs.readIn {
		u.mbs.notices |= rrc.MCCHNotice(payload[0]) & anyChange
		if u.mbs.notices == rrc.SessionStart && !u.wantsMCCH() {
			u.mbs.notices = 0 // it is another's session, and ours are as they were
		}
	}
	return nil
}

func (u *UE) receiveMCCH(payload []byte) error {
	period, open := u.mcchPeriod()
	if !open {
		return nil
	}
	m := &u.mbs.mcch
	if period > m.heardIn+1 {
		m.notices = anyChange // a whole period unheard may have had any notice
	}
	if m.heardIn = period; !u.wantsMCCH() {
		return nil
	}
	u.counters.MCCHs++
	message, err := rrc.ParseMCCH(payload, u.config.Profile)
	if err != nil {
		return err
	}
	// The ids may be newer than our SIB27, if a paging was missed.
	m.notices, m.readIn = 0, period
	m.unresolved, m.readAt, u.sibs.checkAt = &message, u.slot, u.slot
	return nil
}

// wantsMCCH lets a UE that is outside the areas of all its sessions sleep through
// changes. Only a start can then matter, and only if it can be of one of those.
func (u *UE) wantsMCCH() bool {
	switch m := u.mbs; {
	case m.notices == 0:
		return false
	case m.notices == anyChange, m.unresolved != nil, slices.ContainsFunc(m.services, u.isInside):
		return true
	default:
		return m.notices == rrc.SessionStart && len(m.services) < len(m.wanted)
	}
}

// followMBSSIBs acts on a fresh SIB1 or SIB.
func (u *UE) followMBSSIBs() {
	if u.mbs == nil {
		return
	}
	m := &u.mbs.mcch
	if encoded, valid := u.SIB(rrc.TypeSIB20); valid {
		if sib20, err := rrc.ParseSIB20(encoded); err == nil && (m.config == nil || *m.config != sib20.MCCH) {
			*m = mcch{config: &sib20.MCCH, notices: anyChange, readIn: -1}
		}
	} else if !u.sibs.isMissing(rrc.TypeSIB20) {
		*m = mcch{}
		u.setServices(nil)
	}
	// A notice, or a gap in which one was lost, may have put the ids out of date.
	period := u.slot / u.scs.SlotsIn(min(max(1, m.modificationPeriod()), rrc.SFNCycle))
	if m.unresolved != nil && m.notices == 0 && period <= m.heardIn+1 && u.cell.readAt >= m.readAt && !u.sibs.isMissing(rrc.TypeSIB27) {
		u.resolve()
	}
}

func (m *mcch) modificationPeriod() rrc.Frames {
	if m.config == nil {
		return 0
	}
	return m.config.ModificationPeriod
}

// resolve turns area ids into shapes. A session with an id that SIB27 lacks
// waits for a SIB27 that has it.
func (u *UE) resolve() {
	encoded, _ := u.SIB(rrc.TypeSIB27)
	sib27, _ := rrc.ParseSIB27(encoded, u.config.Profile) // checked on receipt
	var services []Service
	complete := true
	for _, session := range u.mbs.unresolved.Sessions {
		service := Service{TMGI: session.ID.TMGI.In(u.cell.cgi.PLMN), GRNTI: session.GRNTI, Bearers: session.Bearers}
		if session.ID.PLMNIndex > 1 || !slices.ContainsFunc(u.mbs.wanted, func(t rrc.TMGI) bool { return t.In(u.cell.cgi.PLMN) == service.TMGI }) {
			continue
		}
		for _, area := range sib27.Areas {
			if shape, err := geo.ParseIntendedArea(area.Coordinates); err == nil && slices.Contains(session.Areas, area.ID) {
				service.Areas = append(service.Areas, shape)
			}
		}
		if complete = complete && len(service.Areas) >= len(session.Areas); len(service.Areas) > 0 || len(session.Areas) == 0 {
			services = append(services, service)
		}
	}
	if complete {
		u.mbs.unresolved = nil
	}
	u.setServices(services)
}

// checkMBSSIB says why a SIB20 or SIB27 that the UE needs cannot be read.
func (u *UE) checkMBSSIB(sib *rrc.EncodedSIB) (err error) {
	switch {
	case u.mbs == nil:
	case sib.SIBType == rrc.TypeSIB20:
		_, err = rrc.ParseSIB20(sib.Bytes)
	case sib.SIBType == rrc.TypeSIB27:
		_, err = rrc.ParseSIB27(sib.Bytes, u.config.Profile)
	}
	return err
}
