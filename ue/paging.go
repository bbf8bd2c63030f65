package ue

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// drxCycle is T of TS 38.304 §7.1.
func (u *UE) drxCycle() rrc.Frames {
	cycle := u.cell.paging.DefaultPagingCycle
	shorten := func(own rrc.Frames) {
		if own >= u.cell.paging.FrameSpacing {
			cycle = min(cycle, own)
		}
	}
	shorten(u.config.DRXCycle)
	if u.config.State == Inactive {
		shorten(u.config.RANPagingCycle)
	}
	return cycle
}

// sinceOccasion returns how many slots ago the UE's own paging occasion was.
func (u *UE) sinceOccasion() rrc.Slot {
	const ueIDs = 1024
	paging, id := u.cell.paging, int(u.config.ID%ueIDs)
	t := int(u.drxCycle())
	n := t / int(paging.FrameSpacing)

	occasion := id / n % paging.Ns // i_s, and with one monitoring occasion a slot, the slot
	if occasion < len(paging.FirstOccasions) {
		occasion = paging.FirstOccasions[occasion]
	}
	sfn, slot := u.scs.SFN(u.slot)
	frames := sfn + int(paging.FrameOffset) - t/n*(id%n) // 0 mod T in the paging frame
	cycle := u.scs.SlotsIn(rrc.Frames(t))
	since := u.scs.SlotsIn(rrc.Frames(frames)) + rrc.Slot(slot-occasion)
	return (since%cycle + cycle) % cycle
}

func (u *UE) listensForPaging() bool {
	return u.cell.knowsPaging() && (u.config.State == Connected || u.sinceOccasion() == 0)
}

// receiveShortMessage follows TS 38.331 §5.2.2.2.2.
func (u *UE) receiveShortMessage(payload []byte) error {
	if len(payload) != 1 {
		return fmt.Errorf("%d octets instead of one", len(payload))
	}
	message := rrc.ShortMessage(payload[0])
	warning := message&rrc.ETWSAndCMASIndication != 0
	u.page(classes{etws: warning, cmas: warning}, message&rrc.SystemInfoModification != 0)
	return nil
}

// classes is the kinds of warning that a UE is told of. Only LTE tells them apart.
type classes struct{ etws, cmas bool }

func (c classes) has(t rrc.SIBType) bool {
	if t == rrc.TypeSIB8 {
		return c.cmas
	}
	return c.etws
}

func (u *UE) page(warnings classes, modification bool) {
	if modification {
		u.sibs.checkAt = u.cell.nextBoundary(u.slot)
	}
	paged := classes{u.paged.etws || warnings.etws && !u.config.NoETWS, u.paged.cmas || warnings.cmas && !u.config.NoCMAS}
	if paged != u.paged {
		u.paged = paged
		u.emit(Event{Kind: Paged})
	}
}

// checkAtBoundaryIfNotPagedBefore covers a UE that enters a cell after the last
// notice of a change that it could have heard.
func (u *UE) checkAtBoundaryIfNotPagedBefore() {
	nextOccasion := u.slot - u.sinceOccasion() + u.scs.SlotsIn(u.drxCycle())
	if boundary := u.cell.nextBoundary(u.slot); len(u.config.SIBs) > 0 && nextOccasion >= boundary {
		u.sibs.checkAt = boundary
	}
}
