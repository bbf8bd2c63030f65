package ue

import (
	"errors"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// MaxRemembered is how many warnings a UE remembers to detect duplicates, and
// how many it holds back for their area. Beyond that the oldest goes.
const MaxRemembered = 1024

// The screen is the layer above RRC, which decides what a person sees (TS 23.041 §8).
type screen struct {
	seen []seenWarning
	held []heldAlert
}

type seenWarning struct {
	plmn    rrc.PLMN
	key     cbs.Key
	primary bool
	at      time.Duration
	outcome Reason
}

// duplicateWindow is how long a warning counts as seen (§8.2).
func duplicateWindow(plmn rrc.PLMN) time.Duration {
	if plmn.MCC == "440" || plmn.MCC == "441" { // Japan
		return time.Hour
	}
	return 24 * time.Hour
}

func (s *screen) outcome(key cbs.Key) (_ Reason, known bool) {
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

func (s *screen) knowsAll(keys []cbs.Key, sib rrc.SIBType) bool {
	for _, key := range keys {
		seen := func(seen seenWarning) bool { return seen.key == key && (sib == rrc.TypeSIB6 || !seen.primary) }
		held := func(held heldAlert) bool { return held.alert.Key == key && held.alert.sib == sib }
		if !slices.ContainsFunc(s.seen, seen) && !slices.ContainsFunc(s.held, held) {
			return false
		}
	}
	return true
}

// deliver takes a whole warning from RRC.
func (u *UE) deliver(alert *Alert) {
	plmn, primary := u.cell.cgi.PLMN, alert.Primary
	alert.decode()
	u.screen.seen = slices.DeleteFunc(u.screen.seen, func(s seenWarning) bool { return u.clock-s.at >= duplicateWindow(s.plmn) })

	// A primary that comes after its secondary is stale (§9.1.3.5.4).
	seenBefore := slices.ContainsFunc(u.screen.seen, func(s seenWarning) bool {
		return s.plmn == plmn && s.key == alert.Key && (primary || !s.primary)
	})
	switch {
	case seenBefore:
		u.screen.repeated(alert.Key, primary)
		u.emit(Event{Kind: Silent, Reason: Duplicate, Alert: alert})
	case u.screen.isTest(alert) && !u.config.ShowTests:
		u.remember(plmn, alert, TestMessage)
		u.emit(Event{Kind: Silent, Reason: TestMessage, Alert: alert})
	case alert.ID == cbs.GeoFencingTrigger:
		u.remember(plmn, alert, Trigger)
		u.trigger(alert)
	default:
		u.fence(heldAlert{alert: alert, plmn: plmn, area: alert.Area, since: u.clock})
	}
}

// repeated notes that a warning which was shown has come again.
func (s *screen) repeated(key cbs.Key, primary bool) {
	for i := range s.seen {
		if seen := &s.seen[i]; seen.key == key && seen.primary == primary && seen.outcome == None {
			seen.outcome = Duplicate
		}
	}
}

// isTest knows a secondary notification for a test by its primary, too.
func (s *screen) isTest(alert *Alert) bool {
	return alert.ID == cbs.ETWSTest || alert.WarningType.Kind() == cbs.WarningTest ||
		slices.ContainsFunc(s.seen, func(seen seenWarning) bool { return seen.key == alert.Key && seen.outcome == TestMessage })
}

// decode reads the text and the area. An area that cannot be read restricts
// nothing: a needless alert does less harm than a missed one.
func (a *Alert) decode() {
	var textErr, areaErr error
	if !a.Primary && a.ID != cbs.GeoFencingTrigger {
		a.Text, textErr = cbs.Decode(a.Message)
	}
	a.Area, areaErr = geo.ParseWarningArea(a.Coordinates)
	a.Err = errors.Join(textErr, areaErr)
}

func (u *UE) show(plmn rrc.PLMN, alert *Alert) {
	u.remember(plmn, alert, None)
	u.emit(Event{Kind: Shown, Alert: alert})
}

func (u *UE) remember(plmn rrc.PLMN, alert *Alert, outcome Reason) {
	seen := seenWarning{plmn, alert.Key, alert.Primary, u.clock, outcome}
	u.screen.seen = keepWarning(u, MaxRemembered, "received", u.screen.seen, seen, func(s seenWarning) cbs.Key { return s.key })
}
