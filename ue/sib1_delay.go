package ue

import (
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// A pendingSIB1 has been received, and the UE is not yet able to use it.
type pendingSIB1 struct {
	cell     *servingCell
	usableAt rrc.Slot
	// pagedFor is the paging that came before it. A later one needs a later SIB1.
	pagedFor warningKinds
}

func (u *UE) hasPendingSIB1() bool { return u.pendingSIB1.cell != nil }

func (u *UE) sib1Delay() time.Duration {
	if u.untimed {
		return 0
	}
	if u.config.SIB1Delay.Present {
		return u.config.SIB1Delay.Value
	}
	return u.traits().sib1Delay
}

// postponeSIB1 starts the delay, which lasts whole slots. The UE works on one SIB1 at a time.
func (u *UE) postponeSIB1(cell *servingCell, delay time.Duration) {
	if u.hasPendingSIB1() {
		return
	}
	slots := cell.scs.Slots(delay)
	if cell.scs.Duration(slots) < delay {
		slots++
	}
	u.pendingSIB1 = pendingSIB1{cell: cell, usableAt: u.slot + slots, pagedFor: u.pagedFor}
	u.pagedFor = warningKinds{}
}

// usePendingSIB1 acts on a SIB1 whose delay is over by now, in the slot in which the delay ended.
func (u *UE) usePendingSIB1(now rrc.Slot) {
	if !u.hasPendingSIB1() || now < u.pendingSIB1.usableAt {
		return
	}
	pending := u.pendingSIB1
	u.pendingSIB1 = pendingSIB1{}
	u.slot = pending.usableAt

	pagedSince := u.pagedFor
	u.pagedFor = pending.pagedFor
	u.useSIB1(pending.cell)
	u.pagedFor.etws = u.pagedFor.etws || pagedSince.etws
	u.pagedFor.cmas = u.pagedFor.cmas || pagedSince.cmas
}
