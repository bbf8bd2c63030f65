package cbc

import (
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

func TestTheStoreIsOpenedAnewAndNeverAsAnEmptyOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "alerts.db")
	s, err := openStore(path, Disk{})
	check(t, err)
	write := func(node string) error {
		return s.update(func(t tx) error { return t.putNode(node, time.Unix(1, 0)) })
	}

	first := s.db
	s.writes = writesBeforeReopen - 1
	check(t, write("before"))
	check(t, write("after"))
	if s.db == first {
		t.Fatal("the file is not opened anew")
	}

	s.writes = writesBeforeReopen
	check(t, s.db.Close())
	check(t, os.Rename(path, path+".away"))
	err = write("refused")
	if !httpapi.HasStatus(err, http.StatusInsufficientStorage) || !strings.Contains(err.Error(), path) {
		t.Errorf("without the file: got %v, want a 507 that names it", err)
	}

	check(t, os.Rename(path+".away", path))
	var known []string
	check(t, s.view(func(t tx) error {
		known = slices.Sorted(maps.Keys(t.knownNodes()))
		return nil
	}))
	if want := []string{"after", "before"}; !slices.Equal(known, want) {
		t.Errorf("with the file back: got %q, want %q", known, want)
	}

	s.writes = writesBeforeReopen
	check(t, s.close())
	if write("late") == nil {
		t.Error("the store is written after it is closed")
	}
}
