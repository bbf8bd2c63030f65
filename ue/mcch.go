package ue

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// mcch is what a UE knows of its cell's MCCH (TS 38.331 §5.9.2).
type mcch struct {
	config *rrc.MCCHConfig // nil until SIB20 is read
	// notices has the change notifications heard since the message was last read.
	notices rrc.MCCHNotice
	// heardPeriod is the last modification period in which the UE heard an MCCH window,
	// and readPeriod the last in which it read the message.
	heardPeriod, readPeriod periodNumber
	// unresolved is a message whose area ids cannot be looked up until SIB1 and SIB27 are read.
	unresolved *rrc.MBSBroadcastConfiguration
	readAt     rrc.Slot // when the message was last read
	// unreachable is set once the UE has said that it has no search space for the MCCH.
	unreachable bool
}

// A periodNumber counts the modification periods of the MCCH from slot 0.
type periodNumber int64

const (
	noPeriod  periodNumber = -1
	anyChange              = rrc.SessionStart | rrc.SessionChange
)

// mcchPeriodAt returns the modification period that a slot is in. SIB20 has to be known.
func (u *UE) mcchPeriodAt(slot rrc.Slot) periodNumber {
	frames := min(u.mbs.config.ModificationPeriod, rrc.SFNCycle)
	return periodNumber(slot / u.scs.SlotsIn(frames))
}

// missedPeriodBefore reports whether a whole modification period has passed unheard before
// this one. It may have had any change notification.
func (m *mcch) missedPeriodBefore(period periodNumber) bool { return period > m.heardPeriod+1 }

// mcchWindow reports whether the current slot is in an MCCH window (TS 38.331 §5.9.1.2),
// and in which modification period that window starts.
func (u *UE) mcchWindow() (period periodNumber, open bool) {
	if u.mbs == nil || u.mbs.config == nil {
		return 0, false
	}
	config := u.mbs.config
	firstStart := u.scs.SlotsIn(config.Offset) + config.WindowStartSlot
	slotsSince := timetable.Modulo(u.slot-firstStart, u.scs.SlotsIn(config.RepetitionPeriod))
	duration := max(1, config.WindowDuration)
	return u.mcchPeriodAt(u.slot - slotsSince), u.untimed || slotsSince < duration
}

// receiveMCCHNotice takes an MCCH change notification (TS 38.331 §5.9.1.3).
func (u *UE) receiveMCCHNotice(payload []byte) error {
	if len(payload) != 1 {
		return fmt.Errorf("%d octets instead of one", len(payload))
	}
	period, open := u.mcchWindow()
	if !open || period == u.mbs.readPeriod {
		return nil
	}

	u.mbs.notices |= rrc.MCCHNotice(payload[0]) & anyChange
	if u.mbs.notices == rrc.SessionStart && !u.wantsMCCH() {
		u.mbs.notices = 0 // another session has started, and the wanted ones are as they were
	}
	return nil
}

func (u *UE) receiveMCCH(payload []byte) error {
	period, open := u.mcchWindow()
	if !open {
		return nil
	}
	m := &u.mbs.mcch
	if m.missedPeriodBefore(period) {
		m.notices = anyChange
	}
	m.heardPeriod = period
	if !u.wantsMCCH() {
		return nil
	}

	u.counters.MCCHs++
	message, err := rrc.ParseMCCH(payload, u.config.Profile)
	if err != nil {
		return err
	}
	m.notices = 0
	m.readPeriod = period
	m.readAt = u.slot

	// If a paging was missed, the area ids are newer than the stored SIB27. So SIB1 is checked first.
	m.unresolved = &message
	u.sibs.checkAt = u.slot
	return nil
}

// wantsMCCH reports whether the change notifications so far are a reason to read the MCCH.
// A UE that is outside the areas of all its sessions sleeps through a change. A start
// wakes it only if one of its sessions is not running yet.
func (u *UE) wantsMCCH() bool {
	m := u.mbs
	if m.notices == 0 {
		return false
	}
	if m.notices == anyChange || m.unresolved != nil || slices.ContainsFunc(m.services, u.isInside) {
		return true
	}
	return m.notices == rrc.SessionStart && len(m.services) < len(m.wanted)
}

// followMBSSIBs acts on a fresh SIB1, SIB20 or SIB27.
func (u *UE) followMBSSIBs() {
	if u.mbs == nil {
		return
	}
	u.followSIB20()
	if u.canResolveAreas() {
		u.resolveAreas()
	}
}

// followSIB20 starts afresh if the MCCH has moved, and ends every session if it has gone.
func (u *UE) followSIB20() {
	m := &u.mbs.mcch
	encoded, valid := u.SIB(rrc.TypeSIB20)
	if !valid {
		if !u.sibs.isMissing(rrc.TypeSIB20) { // so SIB1 does not schedule it
			*m = mcch{}
			u.setServices(nil)
		}
		return
	}

	if u.traits().needsSearchSpaceMCCH && !u.cell.searchSpaceMCCH {
		u.goWithoutMCCH()
		return
	}

	sib20, err := rrc.ParseSIB20(encoded)
	if err != nil {
		return
	}
	if m.config == nil || *m.config != sib20.MCCH {
		*m = mcch{config: &sib20.MCCH, notices: anyChange, readPeriod: noPeriod}
		if u.status == NoSearchSpaceMCCH {
			u.status = NotPaged
		}
	}
}

// canResolveAreas reports whether an MCCH message waits, and both it and SIB27 are known to be current.
func (u *UE) canResolveAreas() bool {
	m := &u.mbs.mcch
	if m.unresolved == nil {
		return false
	}
	mcchIsCurrent := m.notices == 0 && !m.missedPeriodBefore(u.mcchPeriodAt(u.slot))
	sib27IsCurrent := u.readSIB1SinceMCCH() && !u.sibs.isMissing(rrc.TypeSIB27)
	return mcchIsCurrent && sib27IsCurrent
}

func (u *UE) readSIB1SinceMCCH() bool { return u.cell.readAt >= u.mbs.readAt }

// resolveAreas turns the area ids of the wanted sessions into shapes. While SIB27 lacks
// one of the ids, the message stays unresolved, and is tried again with the next SIB27.
func (u *UE) resolveAreas() {
	// A stored SIB27 was checked on receipt, and a cell without one has no areas.
	encoded, _ := u.SIB(rrc.TypeSIB27)
	sib27, _ := rrc.ParseSIB27(encoded, u.config.Profile)

	var services []Service
	allFound := true
	for _, session := range u.mbs.unresolved.Sessions {
		tmgi, wanted := u.wantedTMGI(session.ID)
		if !wanted {
			continue
		}
		shapes := shapesOf(session.Areas, sib27)
		if len(shapes) < len(session.Areas) {
			allFound = false
		}
		if len(shapes) == 0 && len(session.Areas) > 0 {
			continue // without shapes it would pass for a session of the whole cell
		}
		services = append(services, Service{TMGI: tmgi, GRNTI: session.GRNTI, Bearers: session.Bearers, Areas: shapes})
	}

	if allFound {
		u.mbs.unresolved = nil
	}
	u.setServices(services)
}

// wantedTMGI returns the full TMGI of a session on the MCCH, and whether the UE wants it.
func (u *UE) wantedTMGI(id rrc.MBSSessionID) (rrc.TMGI, bool) {
	if id.PLMNIndex > 1 {
		return rrc.TMGI{}, false // the UE knows only the first network of SIB1
	}
	plmn := u.cell.cgi.PLMN
	tmgi := id.TMGI.In(plmn)
	return tmgi, slices.ContainsFunc(u.mbs.wanted, func(wanted rrc.TMGI) bool { return wanted.In(plmn) == tmgi })
}

// shapesOf returns the shapes that SIB27 has for the ids. It leaves out any that cannot be read.
func shapesOf(ids []rrc.AreaID, sib27 rrc.SIB27) []geo.Shape {
	var shapes []geo.Shape
	for _, area := range sib27.Areas {
		if !slices.Contains(ids, area.ID) {
			continue
		}
		if shape, err := geo.ParseIntendedArea(area.Coordinates); err == nil {
			shapes = append(shapes, shape)
		}
	}
	return shapes
}

// checkMBSSIB says why a SIB20 or SIB27 that the UE needs cannot be read.
func (u *UE) checkMBSSIB(sib *rrc.EncodedSIB) error {
	if u.mbs == nil {
		return nil
	}
	switch sib.SIBType {
	case rrc.TypeSIB20:
		_, err := rrc.ParseSIB20(sib.Bytes)
		return err
	case rrc.TypeSIB27:
		_, err := rrc.ParseSIB27(sib.Bytes, u.config.Profile)
		return err
	default:
		return nil
	}
}
