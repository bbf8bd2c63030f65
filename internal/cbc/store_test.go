package cbc

import (
	"errors"
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/web"
	"github.com/nrcast/nrcast/pws/cbs"
)

func TestNoSerialNumberIsUsedAgainWhilePhonesRememberIt(t *testing.T) {
	path, start := filepath.Join(t.TempDir(), "alerts.db"), time.Unix(1e9, 0)
	seen := make(map[cbs.SerialNumber]bool)
	add := func(count int, now time.Time) error { // each time in a CBC that has restarted
		s, _, err := openStore(path)
		if err != nil {
			t.Fatal(err)
		}
		defer s.db.Close()
		return s.update(func(t tx) (err error) {
			for i := 0; i < count && err == nil; i++ {
				a := newAlert(alert.Plan{Warnings: []alert.Warning{{Key: cbs.Key{ID: cbs.Tsunami}, Expires: now.Add(time.Hour)}}}, now)
				err = t.add(a)
				seen[a.Warnings[0].Serial] = true
			}
			return err
		})
	}
	if err := errors.Join(add(4000, start), add(96, start)); err != nil || len(seen) != 4096 {
		t.Fatalf("%d different ones, %v", len(seen), err)
	}
	if err := add(1, start.Add(25*time.Hour)); !web.HasStatus(err, http.StatusServiceUnavailable) {
		t.Errorf("a day after the expiry, when a last broadcast may be remembered: %v", err)
	}
	if err := add(1, start.Add(26*time.Hour)); err != nil {
		t.Error(err)
	}
}
