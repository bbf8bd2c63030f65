package ue

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// The screen is the layer above RRC, which decides what a person sees (TS 23.041 §8).
type screen struct {
	seen []seenWarning
	held []heldAlert
	// triggers has the latest geo-fencing triggers. They are kept apart, as none is
	// a duplicate, and a stream of them must not push a warning out of seen.
	triggers []cbs.Key
}

// A seenWarning has been dealt with, and is remembered in order to detect duplicates.
type seenWarning struct {
	plmn    rrc.PLMN
	key     cbs.Key
	primary bool
	at      time.Duration
	outcome Reason // None if it was shown
}

// deliver takes a complete warning from RRC, and decides whether it is shown.
func (u *UE) deliver(alert *Alert) {
	plmn := u.cell.cgi.PLMN
	alert = u.decodeAlert(alert)
	u.expireSeen()

	switch {
	case isTrigger(alert.Key):
		u.receiveTrigger(alert)
	case u.screen.isDuplicate(plmn, alert):
		u.dropDuplicate(alert)
	case u.traits().waitsForTrigger && u.repeatsHeld(plmn, alert):
		u.emit(Event{Kind: Silent, Reason: AwaitingTrigger, Alert: alert})
	case u.dropsAsTest(alert):
		u.remember(plmn, alert, TestMessage)
		u.emit(Event{Kind: Silent, Reason: TestMessage, Alert: alert})
	default:
		u.geofence(heldAlert{alert: alert, plmn: plmn, area: alert.Area, since: u.clock})
	}
}

func (u *UE) show(plmn rrc.PLMN, alert *Alert) {
	u.remember(plmn, alert, None)
	u.emit(Event{Kind: Shown, Alert: alert})
}

func (u *UE) remember(plmn rrc.PLMN, alert *Alert, outcome Reason) {
	if len(u.screen.seen) >= MaxRemembered {
		u.reportForgotten(u.screen.seen[0].key, MaxRemembered, "received")
	}
	seen := seenWarning{plmn: plmn, key: alert.Key, primary: alert.Primary, at: u.clock, outcome: outcome}
	u.screen.seen = appendBounded(u.screen.seen, seen, MaxRemembered)
}

func (u *UE) dropsAsTest(alert *Alert) bool {
	if u.config.ShowTests {
		return false
	}
	return u.screen.isTest(alert) || (u.traits().dropsCMASTests && isCMASTest(alert.ID))
}

// isCMASTest reports whether an identifier is that of a test or an exercise, in any language.
func isCMASTest(id cbs.MessageIdentifier) bool {
	for _, test := range []cbs.MessageIdentifier{cbs.MonthlyTest, cbs.Exercise, cbs.LocalTest} {
		additional, _ := test.AdditionalLanguage()
		if id == test || id == additional {
			return true
		}
	}
	return false
}

// isTest reports whether an alert is an ETWS test. A secondary notification is one if its primary was.
func (s *screen) isTest(alert *Alert) bool {
	if alert.ID == cbs.ETWSTest || alert.WarningType.Kind() == cbs.WarningTest {
		return true
	}
	return slices.ContainsFunc(s.seen, func(seen seenWarning) bool {
		return seen.key == alert.Key && seen.outcome == TestMessage
	})
}

// outcome returns what has become of a warning, if it is held or has been seen.
func (s *screen) outcome(key cbs.Key) (reason Reason, known bool) {
	if slices.Contains(s.triggers, key) {
		return Trigger, true
	}
	for _, held := range s.held {
		if held.alert.Key == key {
			return held.reason, true
		}
	}
	for _, seen := range slices.Backward(s.seen) {
		if seen.key == key {
			return seen.outcome, true
		}
	}
	return None, false
}

// knowsAll reports whether each of these warnings of a SIB is still remembered as seen, or is held.
func (s *screen) knowsAll(keys []cbs.Key, sib rrc.SIBType) bool {
	for _, key := range keys {
		isHeld := func(held heldAlert) bool { return held.alert.Key == key && held.alert.sib == sib }
		if !s.hasSeen(key, sib == rrc.TypeSIB6) && !slices.ContainsFunc(s.held, isHeld) {
			return false
		}
	}
	return true
}

// hasSeen searches from the newest, because a UE asks at each SIB1, and about warnings that are on the air.
func (s *screen) hasSeen(key cbs.Key, primary bool) bool {
	for _, seen := range slices.Backward(s.seen) {
		if seen.makesDuplicate(key, primary) {
			return true
		}
	}
	return false
}
