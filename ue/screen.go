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
}

// A seenWarning has been dealt with, and is remembered in order to detect duplicates.
type seenWarning struct {
	plmn    rrc.PLMN
	key     cbs.Key
	primary bool
	at      time.Duration
	outcome Reason // None if it was shown
}

// makesDuplicate reports whether a later primary or secondary notification with the key is dropped
// because of this one. A primary that comes after its secondary is stale (TS 23.041 §9.1.3.5.4).
func (s seenWarning) makesDuplicate(key cbs.Key, primary bool) bool {
	return s.key == key && (primary || !s.primary)
}

// duplicateWindow is how long a warning counts as seen (TS 23.041 §8.2).
func duplicateWindow(plmn rrc.PLMN) time.Duration {
	if plmn.MCC == "440" || plmn.MCC == "441" { // Japan
		return time.Hour
	}
	return 24 * time.Hour
}

// deliver takes a complete warning from RRC, and decides whether it is shown.
func (u *UE) deliver(alert *Alert) {
	plmn := u.cell.cgi.PLMN
	alert.decode()
	u.screen.expireSeen(u.clock)

	switch {
	case u.screen.isDuplicate(plmn, alert):
		u.screen.noteDuplicate(alert.Key, alert.Primary)
		u.emit(Event{Kind: Silent, Reason: Duplicate, Alert: alert})
	case u.screen.isTest(alert) && !u.config.ShowTests:
		u.remember(plmn, alert, TestMessage)
		u.emit(Event{Kind: Silent, Reason: TestMessage, Alert: alert})
	case alert.ID == cbs.GeoFencingTrigger:
		u.remember(plmn, alert, Trigger)
		u.receiveTrigger(alert)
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

func (s *screen) expireSeen(now time.Duration) {
	s.seen = slices.DeleteFunc(s.seen, func(seen seenWarning) bool { return now-seen.at >= duplicateWindow(seen.plmn) })
}

func (s *screen) isDuplicate(plmn rrc.PLMN, alert *Alert) bool {
	return slices.ContainsFunc(s.seen, func(seen seenWarning) bool {
		return seen.plmn == plmn && seen.makesDuplicate(alert.Key, alert.Primary)
	})
}

// noteDuplicate records, for [UE.Why], that a warning which was shown has come again.
func (s *screen) noteDuplicate(key cbs.Key, primary bool) {
	for i := range s.seen {
		seen := &s.seen[i]
		if seen.key == key && seen.primary == primary && seen.outcome == None {
			seen.outcome = Duplicate
		}
	}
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
		isSeen := func(seen seenWarning) bool { return seen.makesDuplicate(key, sib == rrc.TypeSIB6) }
		isHeld := func(held heldAlert) bool { return held.alert.Key == key && held.alert.sib == sib }
		if !slices.ContainsFunc(s.seen, isSeen) && !slices.ContainsFunc(s.held, isHeld) {
			return false
		}
	}
	return true
}
