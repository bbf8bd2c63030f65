package cbc_test

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestCAPUpdatesCancelsAndReplays(t *testing.T) {
	t.Parallel()
	l := startLab(t)
	first := capAlert("1", "Actual", "Alert", "", "Extreme")
	l.send(first, "cell 0x10: on air", "live")
	l.send(first, "sent before", "live")

	// A test cannot cancel a real alert.
	l.send(capAlert("t", "Test", "Cancel", "lab,1,x", "Extreme"), "not known here", "live")

	// An Update replaces it, whatever time the reference has, and a replay does not bring it back.
	update := capAlert("2", "Actual", "Update", "lab,1,2026-01-31T09:99:00Z", "Severe")
	l.send(update, "cell 0x10: stopped", "replaced live")
	l.send(first, "sent before", "replaced live")

	// An Update that is too mild to be broadcast only cancels.
	mild := capAlert("3", "Actual", "Update", "lab,2,x", "Minor")
	l.send(mild, "nothing new goes out: it is not eligible", "replaced cancelled")

	// An Alert that arrives after its own Update is refused.
	l.send(capAlert("5", "Actual", "Update", "lab,4,x", "Severe"), "on air", "replaced cancelled live")
	l.send(capAlert("4", "Actual", "Alert", "", "Severe"), "has come before it", "replaced cancelled live")

	// A Cancel can be repeated.
	cancel := capAlert("6", "Actual", "Cancel", "lab,5,x", "Extreme")
	l.send(cancel, "alert 3: cancelled", "replaced cancelled cancelled")
	l.send(cancel, "alert 3: cancelled", "replaced cancelled cancelled")
	l.Log.Await(t, "cancelled in SIB8", 3)
}

func TestAnAlertExpiresAndOneCanReplaceAll(t *testing.T) {
	t.Parallel()
	l := startLab(t)
	brief := textAlert("amber", "Brief")
	brief.DurationSeconds = 60
	l.send(brief, "on air", "live")
	l.send(textAlert("severe", "Long"), "on air", "live live")

	l.advanceClock(time.Minute)
	l.Log.Await(t, "4379/0x4010 cancelled", 1)

	only := textAlert("national", "Only")
	only.Replace = true
	if result := l.send(only, "alert 2: replaced", "expired replaced live"); !result.Complete() {
		t.Errorf("the replacement is not complete:\n%s", result)
	}
}

func TestANodeThatJoinsGetsTheLiveAlerts(t *testing.T) {
	t.Parallel()
	core := servetest.Start(t, servetest.Gateway+"cbc: {refresh: 24h}", func(f *config.File) { f.CBC.FirstSerial = 1 })
	core.Log.Await(t, "subscribed", 1)
	result, err := core.Centre().Send(t.Context(), textAlert("extreme", "Go"))
	check(t, err)
	if result.Complete() {
		t.Fatalf("the alert is complete without a node:\n%s", result)
	}

	node := servetest.Start(t, servetest.GNB, func(f *config.File) {
		f.GNB.AMFs = append(f.GNB.AMFs, core.Gateway.Endpoint())
	})
	node.Log.Await(t, "4371/0x4010 started", 1)
}

// unpackStore returns the path of a copy of a compressed store.
func unpackStore(t *testing.T, compressed string) string {
	t.Helper()
	file, err := os.Open(compressed)
	check(t, err)
	defer file.Close()
	reader, err := gzip.NewReader(file)
	check(t, err)
	content, err := io.ReadAll(reader)
	check(t, err)

	path := filepath.Join(t.TempDir(), "alerts.db")
	check(t, os.WriteFile(path, content, 0o600))
	return path
}

func setFormatVersion(t *testing.T, path, version string) {
	t.Helper()
	db, err := bolt.Open(path, 0o600, nil)
	check(t, err)
	check(t, db.Update(func(tx *bolt.Tx) error {
		return tx.Bucket([]byte("meta")).Put([]byte("version"), []byte(version))
	}))
	check(t, db.Close())
}

// The file was written in format 1, and has to open whole in every release.
func TestAStoreOfFormat1Opens(t *testing.T) {
	t.Parallel()
	path := unpackStore(t, "testdata/format1.db.gz")
	l := startLab(t, func(f *config.File) { f.CBC.Store = path })

	// Its live alerts go on the air.
	l.Log.Await(t, "4353/0x7030 started in SIB7", 1)
	tsunami, err := l.CBC.Get(3)
	check(t, err)
	if w := tsunami.Warnings[0]; w.Text != "海嘯" || len(w.Shapes) != 1 {
		t.Errorf("the tsunami has lost its text or its shape:\n%s", tsunami)
	}

	// It knows its CAP messages, and its serial numbers go on.
	l.send(capAlert("1", "Actual", "Alert", "", "Extreme"), "sent before", "replaced live live")
	l.send(capAlert("3", "Actual", "Update", "lab,2,x", "Extreme"), "4371/0x4040", "replaced replaced live live")
	l.Stop()

	setFormatVersion(t, path, "2")
	_, err = cbc.New(cbc.Config{Store: path}, nil, role.Surroundings{})
	if err == nil || !strings.Contains(err.Error(), `format "2"`) {
		t.Errorf("a later format gives %v, want an error that names it", err)
	}
}

// The file has a closed alert, a cancel that gNB 1 has missed, and a live alert.
func TestAStoreOfFormat1KeepsItsCancelsOwed(t *testing.T) {
	path := unpackStore(t, "testdata/format1_stopping.db.gz")
	inField(t, func(f *field) {
		f.wantText(f.get(1), "cell 0x10: stopped")
		f.wantProblem(f.get(2), "gNB 1 of 208/93: not yet stopped")
		f.wantProblem(f.get(3), "gNB 1 of 208/93: not connected")

		node := f.amf.add(1, 1)
		f.wantAir(node, "3")
		f.wantText(f.get(2), "gNB 1 of 208/93: stopped")
		f.wantProblem(f.cancel(3), "")
		f.wantAir(node, "")
		if open := f.openCount(); open != 0 {
			f.t.Errorf("%d alerts are still open", open)
		}
	}, func(f *field) {
		f.config.Store = path
		f.slept.Store(int64(time.Until(labStart)))
	})
}
