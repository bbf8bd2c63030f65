package ue

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// heldLifetime is the longest that TS 23.041 §9.1.3.5.2 lets a warning be stored.
const heldLifetime = 24 * time.Hour

// A heldAlert is a geo-fenced alert that is not shown yet, because the UE is outside
// its area or does not know where it is.
type heldAlert struct {
	alert *Alert
	plmn  rrc.PLMN
	area  geo.WarningArea // the alert's own, or the union that a trigger has given it
	since time.Duration

	reason   Reason        // OutsideArea or AwaitingPosition
	deadline time.Duration // when the wait for a position ends
	// outsideAt is the UE's position when it last found itself outside area.
	// It spares the geometry until the next Move.
	outsideAt *geo.Point
}

// geofence shows an alert or holds it back (TS 23.041 §9.1.3.5.2 step 7).
func (u *UE) geofence(h heldAlert) {
	previous := u.screen.removeHeld(h.alert)
	reported := h.reason // None for an alert that has just been received
	h.reason = OutsideArea
	if u.position == nil {
		h.reason = AwaitingPosition
		h.deadline = u.positionDeadline(h.area, previous)
	}
	if u.mayShow(h) {
		u.show(h.plmn, h.alert)
		return
	}

	h.outsideAt = u.position
	if len(u.screen.held) >= MaxRemembered {
		u.reportForgotten(u.screen.held[0].alert.Key, MaxRemembered, "held")
	}
	u.screen.held = appendBounded(u.screen.held, h, MaxRemembered)
	if previous.alert != h.alert || reported != h.reason {
		u.emit(Event{Kind: Silent, Reason: h.reason, Alert: h.alert})
	}
}

// removeHeld drops the held alerts that a new one with their key replaces, and returns
// the first, or else the zero value. A secondary notification replaces its primary,
// but a primary does not replace its secondary.
func (s *screen) removeHeld(by *Alert) heldAlert {
	isReplaced := func(h heldAlert) bool { return h.alert.Key == by.Key && h.alert.sib <= by.sib }
	i := slices.IndexFunc(s.held, isReplaced)
	if i < 0 {
		return heldAlert{}
	}
	first := s.held[i]
	s.held = slices.DeleteFunc(s.held, isReplaced)
	return first
}

// positionDeadline returns when a UE without a position gives up waiting for one.
func (u *UE) positionDeadline(area geo.WarningArea, previous heldAlert) time.Duration {
	wait := u.config.PositionWait
	if area.HasMaxWait {
		wait = area.MaxWait
	}
	deadline := u.clock + wait
	if previous.reason == AwaitingPosition {
		return min(deadline, previous.deadline) // a repeat does not start the wait anew
	}
	return deadline
}

func (u *UE) mayShow(h heldAlert) bool {
	switch {
	case len(h.area.Shapes) == 0:
		return true
	case u.traits().zeroWaitShows && h.area.HasMaxWait && h.area.MaxWait == 0:
		return true
	case u.position == nil:
		return u.clock >= h.deadline
	case u.position == h.outsideAt:
		return false
	}
	return u.config.Model.Contains(h.area.Shapes, *u.position)
}

// heldWhere returns copies of some held alerts. A caller can run geofence on each,
// although that changes the list.
func (u *UE) heldWhere(matches func(*heldAlert) bool) []heldAlert {
	copies := make([]heldAlert, 0, 1) // the usual one then stays off the heap
	for i := range u.screen.held {
		if matches(&u.screen.held[i]) {
			copies = append(copies, u.screen.held[i])
		}
	}
	return copies
}

// recheckHeld checks the position again for a held alert that is known to be still on the air.
func (u *UE) recheckHeld(key cbs.Key, sib rrc.SIBType) {
	if u.traits().waitsForTrigger {
		return
	}
	isOnAir := func(h *heldAlert) bool { return h.alert.Key == key && h.alert.sib == sib }
	for _, h := range u.heldWhere(isOnAir) {
		h.since = u.clock
		u.geofence(h)
	}
}

// positionFound decides on the alerts that wait for a position. Those held as outside the
// area stay held: they may have been cancelled since, and only the network can say otherwise.
func (u *UE) positionFound() {
	isWaiting := func(h *heldAlert) bool { return h.reason == AwaitingPosition }
	for _, h := range u.heldWhere(isWaiting) {
		u.geofence(h)
	}
}

// expireHeld ends the waits for a position that are over, and drops alerts that are too old.
func (u *UE) expireHeld() {
	if !u.hasHeldToExpire() {
		return
	}
	waitIsOver := func(h *heldAlert) bool { return h.reason == AwaitingPosition && u.clock >= h.deadline }
	for _, h := range u.heldWhere(waitIsOver) {
		u.geofence(h)
	}
	isTooOld := func(h heldAlert) bool { return u.clock-h.since >= heldLifetime }
	u.screen.held = slices.DeleteFunc(u.screen.held, isTooOld)
}

// hasHeldToExpire is a quick look, as it is asked at each transmission.
func (u *UE) hasHeldToExpire() bool {
	for i := range u.screen.held {
		if h := &u.screen.held[i]; h.reason == AwaitingPosition || u.clock-h.since >= heldLifetime {
			return true
		}
	}
	return false
}

func isTrigger(key cbs.Key) bool { return key.ID == cbs.GeoFencingTrigger }

// receiveTrigger checks the position again for the held alerts that a geo-fencing trigger names.
// A trigger is never shown, so a repeat of one is no duplicate (TS 23.041 §8.2, §9.1.3.5.2).
func (u *UE) receiveTrigger(message *Alert) {
	if !slices.Contains(u.screen.triggers, message.Key) {
		u.screen.triggers = appendBounded(u.screen.triggers, message.Key, maxTriggers)
	}

	trigger, err := cbs.DecodeTrigger(message.Message.Contents)
	if err != nil {
		u.emit(Event{Kind: Malformed, Err: err})
		return
	}
	u.emit(Event{Kind: Silent, Reason: Trigger, Alert: message})

	named := u.heldWhere(func(h *heldAlert) bool { return slices.Contains(trigger.Warnings, h.alert.Key) })
	var union []geo.Shape
	for _, h := range named {
		union = append(union, h.alert.Area.Shapes...)
	}

	for _, h := range named {
		h.area = h.alert.Area
		h.outsideAt = nil
		if trigger.SharedAreas {
			h.area.Shapes = union
		}
		u.geofence(h)
	}
}
