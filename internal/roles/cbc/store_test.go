package cbc

import (
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// addTsunamis opens the store as a restarted CBC would, adds alerts that last an hour, and closes them.
func addTsunamis(t *testing.T, path string, count int, now time.Time) ([]cbs.SerialNumber, error) {
	t.Helper()
	s, err := openStore(path, Disk{})
	check(t, err)
	defer func() { check(t, s.close()) }()

	tsunami := alert.Warning{Key: cbs.Key{ID: cbs.Tsunami}, Expires: now.Add(time.Hour)}
	var serials []cbs.SerialNumber
	err = s.update(func(t tx) error {
		for range count {
			a := newAlert(alert.Plan{Warnings: []alert.Warning{tsunami}}, now)
			if err := t.add(a); err != nil {
				return err
			}
			if err := t.put(a, false); err != nil {
				return err
			}
			serials = append(serials, a.Warnings[0].Serial)
		}
		return nil
	})
	return serials, err
}

func TestNoSerialNumberIsUsedAgainWhilePhonesRememberIt(t *testing.T) {
	const etwsSerials = 4096
	path := filepath.Join(t.TempDir(), "alerts.db")
	start := time.Unix(1e9, 0)

	seen := make(map[cbs.SerialNumber]bool)
	for _, count := range []int{4000, etwsSerials - 4000} {
		serials, err := addTsunamis(t, path, count, start)
		check(t, err)
		for _, serial := range serials {
			seen[serial] = true
		}
	}
	if len(seen) != etwsSerials {
		t.Fatalf("got %d different serial numbers, want %d", len(seen), etwsSerials)
	}

	_, err := addTsunamis(t, path, 1, start.Add(25*time.Hour))
	if !httpapi.HasStatus(err, http.StatusServiceUnavailable) {
		t.Errorf("a day after the expiry, when a last broadcast may be remembered: got %v, want a 503", err)
	}
	_, err = addTsunamis(t, path, 1, start.Add(26*time.Hour))
	check(t, err)
}

func TestTheSerialNumberOfAnAlertThatIsStillToBeStoppedIsNotUsedAgain(t *testing.T) {
	s, err := openStore(filepath.Join(t.TempDir(), "alerts.db"), Disk{NoSync: true})
	check(t, err)
	defer func() { check(t, s.close()) }()

	var serials []cbs.SerialNumber
	for _, now := range []time.Time{time.Unix(1e9, 0), time.Unix(2e9, 0)} {
		a := newAlert(alert.Plan{Warnings: []alert.Warning{{Key: cbs.Key{ID: cbs.Tsunami}, Expires: now}}}, now)
		check(t, s.update(func(t tx) error {
			if err := t.Bucket(serialsBucket).SetSequence(0); err != nil { // as if it had come full circle
				return err
			}
			return t.add(a)
		}))
		serials = append(serials, a.Warnings[0].Serial)
	}
	if serials[0] == serials[1] {
		t.Errorf("two open alerts have the serial number %v", serials[0])
	}
}
