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

// A heldAlert is one that is not shown yet, for its area.
type heldAlert struct {
	alert *Alert
	plmn  rrc.PLMN
	area  geo.WarningArea // the alert's own, or what a trigger has made of it
	since time.Duration

	reason   Reason        // OutsideArea or AwaitingPosition
	deadline time.Duration // of the wait
}

// fence shows an alert or holds it back (§9.1.3.5.2 step 7). It takes the place
// of a held one with its key, except that a primary leaves a secondary be.
func (u *UE) fence(h heldAlert) {
	sameKey := func(other heldAlert) bool { return other.alert.Key == h.alert.Key && other.alert.sib <= h.alert.sib }
	var previous heldAlert
	if i := slices.IndexFunc(u.screen.held, sameKey); i >= 0 {
		previous = u.screen.held[i]
	}
	u.screen.held = slices.DeleteFunc(u.screen.held, sameKey)

	h.reason = OutsideArea
	if u.position == nil {
		h.reason, h.deadline = AwaitingPosition, u.clock+u.config.PositionWait
		if h.area.HasMaxWait {
			h.deadline = u.clock + h.area.MaxWait
		}
		if previous.reason == AwaitingPosition { // a repeat does not start the wait anew
			h.deadline = min(h.deadline, previous.deadline)
		}
	}
	if len(h.area.Shapes) == 0 || u.position == nil && u.clock >= h.deadline || u.position != nil && h.area.Contains(*u.position) {
		u.show(h.plmn, h.alert)
		return
	}
	u.screen.held = keepWarning(u, MaxRemembered, "held", u.screen.held, h, func(h heldAlert) cbs.Key { return h.alert.Key })
	if previous.alert != h.alert || previous.reason != h.reason {
		u.emit(Event{Kind: Silent, Reason: h.reason, Alert: h.alert})
	}
}

// heldWhere returns copies of some held alerts, so that fence can be run on each.
func (u *UE) heldWhere(match func(*heldAlert) bool) (matches []heldAlert) {
	for i := range u.screen.held {
		if match(&u.screen.held[i]) {
			matches = append(matches, u.screen.held[i])
		}
	}
	return matches
}

// checkAgain is for a held alert that is known to be on the air still.
func (u *UE) checkAgain(key cbs.Key, sib rrc.SIBType) {
	for _, h := range u.heldWhere(func(h *heldAlert) bool { return h.alert.Key == key && h.alert.sib == sib }) {
		h.since = u.clock
		u.fence(h)
	}
}

// positionFound settles the alerts that wait. Those found to be outside stay so:
// they may have been cancelled since, and only the network can say otherwise.
func (u *UE) positionFound() {
	for _, h := range u.heldWhere(func(h *heldAlert) bool { return h.reason == AwaitingPosition }) {
		u.fence(h)
	}
}

func (u *UE) expireHeld() {
	if len(u.screen.held) == 0 {
		return
	}
	for _, h := range u.heldWhere(func(h *heldAlert) bool { return h.reason == AwaitingPosition && u.clock >= h.deadline }) {
		u.fence(h)
	}
	u.screen.held = slices.DeleteFunc(u.screen.held, func(h heldAlert) bool { return u.clock-h.since >= heldLifetime })
}

// trigger checks the position again for the held alerts that the message names.
func (u *UE) trigger(message *Alert) {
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
		if h.area = h.alert.Area; trigger.SharedAreas {
			h.area.Shapes = union
		}
		u.fence(h)
	}
}
