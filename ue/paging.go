package ue

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// warningKinds says whether something applies to ETWS, to CMAS or to both. A paging
// in LTE tells them apart, and a Short Message in NR is for both.
type warningKinds struct{ etws, cmas bool }

func (k warningKinds) either() bool { return k.etws || k.cmas }

// includes reports whether a warning SIB is of one of the kinds.
func (k warningKinds) includes(t rrc.SIBType) bool {
	if t == rrc.TypeSIB8 {
		return k.cmas
	}
	return k.etws
}

func (u *UE) supportedKinds() warningKinds {
	return warningKinds{etws: !u.config.NoETWS, cmas: !u.config.NoCMAS}
}

// drxCycle returns T of TS 38.304 §7.1, the shortest of the paging cycles that apply.
// One that is too short to have a paging frame is ignored.
func (u *UE) drxCycle() rrc.Frames {
	paging := &u.cell.paging
	cycle := paging.DefaultPagingCycle
	if u.looksOncePerPeriod() {
		return cycle
	}
	if u.config.DRXCycle >= paging.FrameSpacing {
		cycle = min(cycle, u.config.DRXCycle)
	}
	if u.config.State == Inactive && u.config.RANPagingCycle >= paging.FrameSpacing {
		cycle = min(cycle, u.config.RANPagingCycle)
	}
	return cycle
}

// sinceOccasion returns how many slots ago the UE's own paging occasion was.
func (u *UE) sinceOccasion() rrc.Slot {
	const ueIDs = 1024 // TS 38.304 §7.1
	cycle := u.drxCycle()
	occasion := timetable.PagingOccasion(&u.cell.paging, u.scs, cycle, int(u.config.ID%ueIDs))
	return timetable.Modulo(u.slot-occasion, u.scs.SlotsIn(cycle))
}

func (u *UE) listensForPaging() bool {
	atAnyOccasion := u.untimed || (u.config.State == Connected && !u.looksOncePerPeriod())
	return u.cell.knowsPaging() && (atAnyOccasion || u.sinceOccasion() == 0)
}

// looksOncePerPeriod is true of a connected UE that monitors no more paging occasions than it has to
// (TS 38.331 §5.2.2.2.2). It may choose any, and takes the one that it would have when idle.
func (u *UE) looksOncePerPeriod() bool {
	return u.config.State == Connected && u.traits().looksOncePerPeriod
}

// looksForChangeAt reports whether the UE looks for a change of SI at a paging occasion that it
// monitors. In NR, once in a modification period is enough. The identity picks the paging cycle
// for that, in such a way that a run of identities takes up every occasion of the period.
func (u *UE) looksForChangeAt(occasion rrc.Slot) bool {
	if u.untimed || !u.looksOncePerPeriod() || u.cell.cgi.RAT == rrc.EUTRA {
		return true
	}
	paging := &u.cell.paging
	occasions := uint64(timetable.OccasionsInCycle(paging))
	cycles := uint64(u.cell.betweenBoundaries() / paging.DefaultPagingCycle)

	chosen := (u.config.ID%occasions + u.config.ID/occasions) % cycles
	cycle := uint64(occasion / u.scs.SlotsIn(paging.DefaultPagingCycle))
	return cycle%cycles == chosen
}

// looksForWarningsAt is the same for warnings. The published text has a connected UE look in
// every default paging cycle, and the draft only once in a modification period.
func (u *UE) looksForWarningsAt(occasion rrc.Slot) bool {
	return u.config.Profile != rrc.Draft || u.looksForChangeAt(occasion)
}

// receiveShortMessage follows TS 38.331 §5.2.2.2.2.
func (u *UE) receiveShortMessage(payload []byte) error {
	if len(payload) != 1 {
		return fmt.Errorf("%d octets instead of one", len(payload))
	}
	message := rrc.ShortMessage(payload[0])
	if message&rrc.SystemInfoModification != 0 && u.looksForChangeAt(u.slot) {
		u.checkSIBsAtBoundary()
	}
	if message&rrc.ETWSAndCMASIndication != 0 && u.looksForWarningsAt(u.slot) {
		u.pageFor(warningKinds{etws: true, cmas: true})
	}
	return nil
}

// pageFor has the UE look for warnings in the next SIB1, if it supports their kind.
func (u *UE) pageFor(indicated warningKinds) {
	before := u.pagedFor
	supported := u.supportedKinds()
	if indicated.etws && supported.etws {
		u.pagedFor.etws = true
	}
	if indicated.cmas && supported.cmas {
		u.pagedFor.cmas = true
	}
	if u.pagedFor != before {
		u.emit(Event{Kind: Paged})
	}
}

// checkSIBsAtBoundary has the UE read SIB1 for new value tags in the next modification period.
func (u *UE) checkSIBsAtBoundary() { u.sibs.checkAt = u.cell.nextBoundary(u.slot) }

// coverMissedChangeNotification is called on entering a cell. A UE that has no paging occasion
// left in this modification period cannot hear that the SI is about to change, so it checks anyway.
func (u *UE) coverMissedChangeNotification() {
	cycle := u.scs.SlotsIn(u.drxCycle())
	nextOccasion := u.slot - u.sinceOccasion() + cycle
	for !u.looksForChangeAt(nextOccasion) {
		nextOccasion += cycle
	}

	boundary := u.cell.nextBoundary(u.cell.readAt)
	keepsSIBs := len(u.config.SIBs) > 0 || u.cell.schedulesSIB19()
	if keepsSIBs && nextOccasion >= boundary {
		u.sibs.checkAt = boundary
	}
}
