package ue

import (
	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// An Occasion is the slots whose number, modulo Cycle, is Offset.
//
// Deprecated: Only nrcast's own simulator needs it, to run very many UEs. Use [UE.Receive].
type Occasion struct{ Cycle, Offset rrc.Slot }

// Asleep reports whether the UE listens to nothing but paging, and at which occasion. Until it
// is next given something, or until [UE.WakesAt], a host with many UEs may keep every other
// transmission from it.
//
// A UE that keeps other SIBs valid, wants an MBS session or lacks a position has timers
// of its own, and never counts as asleep.
//
// Deprecated: Only nrcast's own simulator needs it, to run very many UEs. Use [UE.Receive].
func (u *UE) Asleep() (Occasion, bool) {
	if !u.camped || !u.cell.knowsPaging() || u.untimed {
		return Occasion{}, false
	}
	hasTimers := len(u.config.SIBs) > 0 || u.position == nil || u.hasPendingSIB1() || u.sibs.checkAt != never
	if hasTimers || u.listensForSIB1() {
		return Occasion{}, false
	}
	if u.config.State == Connected && !u.looksOncePerPeriod() {
		return Occasion{Cycle: 1}, true
	}
	cycle := u.scs.SlotsIn(u.drxCycle())
	return Occasion{Cycle: cycle, Offset: timetable.Modulo(u.slot-u.sinceOccasion(), cycle)}, true
}

// WakesAt returns the slot in which a UE that is asleep wakes by itself, as its SIB19 runs
// out. In a ground cell that is the greatest slot there is.
//
// Deprecated: Only nrcast's own simulator needs it, to run very many UEs. Use [UE.Receive].
func (u *UE) WakesAt() rrc.Slot { return u.sibs.sib19Ends }
