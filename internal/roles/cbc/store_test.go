package cbc

import (
	"errors"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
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
		defer s.close()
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
	if err := add(1, start.Add(25*time.Hour)); !httpapi.HasStatus(err, http.StatusServiceUnavailable) {
		t.Errorf("a day after the expiry, when a last broadcast may be remembered: %v", err)
	}
	if err := add(1, start.Add(26*time.Hour)); err != nil {
		t.Error(err)
	}
}

func TestTheStoreIsOpenedAnewAndNeverAsAnEmptyOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "alerts.db")
	s, _, err := openStore(path)
	if err != nil {
		t.Fatal(err)
	}
	note := func(node string) error { return s.update(func(t tx) error { return t.putNode(node, time.Unix(1, 0)) }) }
	first := s.db
	s.writes = writesPerOpening - 1
	if err := errors.Join(note("before"), note("after")); err != nil || s.db == first {
		t.Fatalf("it is not opened anew: %v", err)
	}

	s.writes = writesPerOpening
	if err := errors.Join(s.db.Close(), os.Rename(path, path+".away")); err != nil {
		t.Fatal(err)
	}
	if err := note("refused"); !httpapi.HasStatus(err, http.StatusInsufficientStorage) || !strings.Contains(err.Error(), path) {
		t.Errorf("without the file: %v", err)
	}
	var known []string
	err = errors.Join(os.Rename(path+".away", path), s.view(func(t tx) error {
		known = slices.Sorted(maps.Keys(t.knownNodes()))
		return nil
	}))
	if err != nil || !slices.Equal(known, []string{"after", "before"}) {
		t.Errorf("with the file back: %q, %v", known, err)
	}

	s.writes = writesPerOpening
	if err := s.close(); err != nil || note("late") == nil {
		t.Errorf("it is written after it is closed: %v", err)
	}
}
