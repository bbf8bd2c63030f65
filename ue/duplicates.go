package ue

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

var errSecondaryFirst = errors.New("its secondary notification came first")

// japan is a rough outline of the country's islands and the sea between them.
var japan = geo.Polygon{
	{Latitude: 45.7, Longitude: 140.8}, // the strait north of Hokkaido
	{Latitude: 45.7, Longitude: 142.3},
	{Latitude: 44.45, Longitude: 145.45},
	{Latitude: 43.6, Longitude: 145.35},
	{Latitude: 43.4, Longitude: 146},
	{Latitude: 24, Longitude: 154.5}, // Minamitorishima
	{Latitude: 20, Longitude: 136},   // Okinotorishima
	{Latitude: 23.8, Longitude: 122.7},
	{Latitude: 24.8, Longitude: 122.7}, // Yonaguni
	{Latitude: 32.5, Longitude: 128},
	{Latitude: 34.85, Longitude: 129.25}, // Tsushima
	{Latitude: 36.6, Longitude: 132.8},
	{Latitude: 42, Longitude: 139},
}

// duplicateWindow is how long a warning counts as seen (TS 23.041 §8.2). An MCC from 900 on
// is shared between countries, as by a satellite network, so there the position decides.
func (u *UE) duplicateWindow(plmn rrc.PLMN) time.Duration {
	isJapanese := plmn.MCC == "440" || plmn.MCC == "441"
	isShared := strings.HasPrefix(plmn.MCC, "9")
	if isJapanese || (isShared && u.isInJapan()) {
		return time.Hour
	}
	return 24 * time.Hour
}

func (u *UE) isInJapan() bool { return u.position != nil && japan.Contains(*u.position) }

func (u *UE) expireSeen() {
	hasExpired := func(seen seenWarning) bool { return u.clock-seen.at >= u.duplicateWindow(seen.plmn) }
	u.screen.seen = slices.DeleteFunc(u.screen.seen, hasExpired)
}

// makesDuplicate reports whether a later primary or secondary notification with the key is dropped
// because of this one. A primary that comes after its secondary is stale (TS 23.041 §9.1.3.5.4).
func (s seenWarning) makesDuplicate(key cbs.Key, primary bool) bool {
	return s.key == key && (primary || !s.primary)
}

func (s *screen) isDuplicate(plmn rrc.PLMN, alert *Alert) bool {
	return slices.ContainsFunc(s.seen, func(seen seenWarning) bool {
		return seen.plmn == plmn && seen.makesDuplicate(alert.Key, alert.Primary)
	})
}

// repeatsHeld reports whether an alert would be a duplicate if those held back counted as seen.
func (u *UE) repeatsHeld(plmn rrc.PLMN, alert *Alert) bool {
	return slices.ContainsFunc(u.screen.held, func(h heldAlert) bool {
		asSeen := seenWarning{key: h.alert.Key, primary: h.alert.Primary}
		isRecent := u.clock-h.since < u.duplicateWindow(h.plmn)
		return h.plmn == plmn && isRecent && asSeen.makesDuplicate(alert.Key, alert.Primary)
	})
}

// dropDuplicate says so, and adds the cause if the alert is a primary notification that was never shown.
func (u *UE) dropDuplicate(alert *Alert) {
	u.screen.noteDuplicate(alert.Key, alert.Primary)

	event := Event{Kind: Silent, Reason: Duplicate, Alert: alert}
	isItsPrimary := func(seen seenWarning) bool { return seen.key == alert.Key && seen.primary }
	if alert.Primary && !slices.ContainsFunc(u.screen.seen, isItsPrimary) {
		event.Err = errSecondaryFirst
	}
	u.emit(event)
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
