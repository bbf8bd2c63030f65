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

// addTsunamis opens the store as a restarted CBC would, and adds alerts that last an hour.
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
