package cbc_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"
	bolt "go.etcd.io/bbolt"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server/config"
)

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

// editStore changes a store behind the CBC's back.
func editStore(t *testing.T, path, bucket string, key []byte, value string) {
	t.Helper()
	db, err := bolt.Open(path, 0o600, nil)
	check(t, err)
	check(t, db.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte(bucket)).Put(key, []byte(value)) }))
	check(t, db.Close())
}

// wantRefused wants a CBC not to start on a store, to name it and the cause, and to leave it as it is.
func wantRefused(t *testing.T, path, cause string) {
	t.Helper()
	before, err := os.ReadFile(path)
	check(t, err)
	c, err := cbc.New(cbc.Config{Store: path}, nil, role.Surroundings{Log: logrus.New()})
	if err == nil {
		check(t, c.Close())
		t.Fatal("the store opens")
	}
	if !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %q, want the file and %q", err, cause)
	}
	if after, _ := os.ReadFile(path); !bytes.Equal(after, before) {
		t.Error("the file is changed")
	}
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

	editStore(t, path, "meta", []byte("version"), "3")
	wantRefused(t, path, `format "3"`)
	editStore(t, path, "meta", []byte("version"), "1") // which must not be migrated again
	wantRefused(t, path, "is damaged")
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

// releasedAt is just after commits 3a9e687 and 43c8ebb wrote the stores that have their names.
var releasedAt = time.Date(2026, 12, 20, 2, 51, 0, 0, time.UTC)

func withReleasedStore(path string) func(*field) {
	return func(f *field) {
		f.config.Store = path
		f.slept.Store(int64(time.Until(releasedAt)))
	}
}

// summary has a line for each alert, the newest first.
func (f *field) summary() string {
	f.t.Helper()
	alerts, err := f.List(1<<62, 100, false)
	check(f.t, err)
	var lines []string
	for _, a := range alerts {
		lines = append(lines, fmt.Sprint(a.ID, " ", a.State, " ", a.Warnings[0].Key, " ", a.Warnings[0].Text))
	}
	return strings.Join(lines, "\n")
}

// Each release's own `list` has given the summary. The first release cannot schedule an alert.
func TestTheStoreOfEachReleaseOpensWhole(t *testing.T) {
	tests := map[string]struct{ summary, next string }{
		"3a9e687": {next: "7 live 4371/0x4070 Go", summary: `6 live 4370/0x4060 Keyed
5 live 4353/0x7050 海嘯
4 live 4371/0x4040 Updated
3 replaced 4371/0x4030 Replaced
2 expired 4375/0x4020 Expired
1 cancelled 4379/0x4010 Cancelled`},
		"43c8ebb": {next: "8 live 4371/0x5caf Go", summary: `7 scheduled 4371/0x5c9f Next week
6 live 4370/0x5c8f Keyed
5 live 4353/0x7c7d 海嘯
4 live 4371/0x5c6f Updated
3 replaced 4371/0x5c5f Replaced
2 expired 4375/0x5c4f Expired
1 cancelled 4379/0x5c3f Cancelled`},
	}
	for release, test := range tests {
		t.Run(release, func(t *testing.T) {
			path := unpackStore(t, "testdata/format1_"+release+".db.gz")
			inField(t, func(f *field) {
				f.crash() // so that all below is read from format 2
				if got := f.summary(); got != test.summary {
					f.t.Errorf("got:\n%s\nwant:\n%s", got, test.summary)
				}
				f.wantProblem(f.get(4), "gNB 1 of 208/93: not connected")
				node := f.amf.add(1, 1)
				f.wantAir(node, "4 5 6")

				again, err := f.Send(f.t.Context(), textAlert("national", "Keyed"), "once")
				check(f.t, err)
				f.wantText(again, "sent before")
				f.wantText(f.send(sentAtRelease("6", "Update", "lab,2,x")), "alert 4: replaced")
				if got, _, _ := strings.Cut(f.summary(), "\n"); got != test.next {
					f.t.Errorf("the next alert is %q, want %q", got, test.next)
				}
			}, withReleasedStore(path))

			// Both releases refuse a store with any other version than "1".
			if version := versionOf(t, path); version != "2" {
				t.Errorf("the store has the version %q", version)
			}
		})
	}
}

func sentAtRelease(identifier, msgType, references string) alert.Request {
	request := capAlert(identifier, "Actual", msgType, references, "Extreme")
	sent := releasedAt.Format(time.RFC3339)
	request.CAP = bytes.Replace(request.CAP, []byte(labStart.Format(time.RFC3339)), []byte(sent), 1)
	return request
}

func versionOf(t *testing.T, path string) (version string) {
	t.Helper()
	db, err := bolt.Open(path, 0o600, nil)
	check(t, err)
	defer db.Close()
	check(t, db.View(func(tx *bolt.Tx) error {
		version = string(tx.Bucket([]byte("meta")).Get([]byte("version")))
		return nil
	}))
	return version
}

func TestAnAlertThatFormat1HasScheduledWaitsForItsTime(t *testing.T) {
	const week = 7 * 24 * time.Hour
	inField(t, func(f *field) {
		f.slept.Add(int64(week - time.Minute))
		f.pass(time.Second)
		node := f.amf.add(1, 1)
		f.wantAir(node, "")
		f.pass(time.Minute)
		f.wantAir(node, "7")
	}, withReleasedStore(unpackStore(t, "testdata/format1_43c8ebb.db.gz")))
}

func TestAMigrationThatFailsChangesNothing(t *testing.T) {
	tests := map[string]struct {
		bucket, key, value, cause string
	}{
		"a live alert":    {"alerts", "\x00\x00\x00\x00\x00\x00\x00\x04", `{"id": 4`, "alert 4 cannot be read"},
		"a serial number": {"serials", "12345678", "short", "a record in serials"},
		"a node's time":   {"nodes", "gNB 2 of 208/93", "short", "a record in nodes"},
		"the nodes":       {"meta", "nodes", "[", "the list of nodes"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			path := unpackStore(t, "testdata/format1_3a9e687.db.gz")
			editStore(t, path, test.bucket, []byte(test.key), test.value)
			wantRefused(t, path, "is damaged ("+test.cause)
		})
	}
}

// garble changes each occurrence of a text in a file, as a bad disk might.
func garble(t *testing.T, path, from, to string) {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	check(t, os.WriteFile(path, bytes.ReplaceAll(content, []byte(from), []byte(to)), 0o600))
}

func TestALiveAlertWithAChangedLetterIsNotBroadcast(t *testing.T) {
	path := filepath.Join(t.TempDir(), "alerts.db")
	inField(t, func(f *field) {
		f.send(textAlert("extreme", "It is not safe"))
	}, func(f *field) { f.config.Store = path })
	garble(t, path, "is not safe", "is now safe")
	wantRefused(t, path, "is damaged (alert 1 does not match its checksum)")
}

func TestADamagedAlertOfThePastStopsNoOther(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.send(textAlert("extreme", "It is not safe"))
		f.cancel(1)
		f.send(textAlert("extreme", "Go"))
		f.pass(time.Minute)
		f.stop()
		garble(f.t, f.config.Store, "is not safe", "is now safe")
		f.start()

		_, err := f.Get(1)
		want := f.config.Store + " is damaged (alert 1 does not match its checksum)"
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			f.t.Errorf("got %v, want %q", err, want)
		}
		f.pass(time.Second)
		f.wantText(f.get(2), node.id.String()+", cell 0x10: on air")
	})
}
