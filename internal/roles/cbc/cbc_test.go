package cbc_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A lab has all roles, and a CBC whose clock the test sets.
type lab struct {
	*servetest.Server
	t      *testing.T
	offset *atomic.Int64
}

var start = time.Date(2026, 1, 31, 13, 0, 0, 0, time.UTC)

func newLab(t *testing.T) lab {
	t.Parallel()
	return startLab(t)
}

func startLab(t *testing.T, changes ...func(*config.File)) lab {
	offset := new(atomic.Int64)
	clock := func(f *config.File) { f.CBC.Now = func() time.Time { return start.Add(time.Duration(offset.Load())) } }
	return lab{servetest.Start(t, servetest.Gateway+servetest.GNB+servetest.CBC, append(changes, clock)...), t, offset}
}

func text(kind, body string) alert.Request {
	return alert.Request{Options: alert.Options{Type: kind, Everywhere: true}, Text: body}
}

func capAlert(identifier, status, msgType, references, severity string) alert.Request {
	return alert.Request{Options: alert.Options{Everywhere: true}, CAP: fmt.Appendf(nil, `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
		<identifier>%s</identifier><sender>lab</sender><sent>2026-01-31T13:00:00Z</sent><status>%s</status><msgType>%s</msgType><references>%s</references>
		<info><urgency>Immediate</urgency><severity>%s</severity><certainty>Observed</certainty><headline>Go</headline></info></alert>`,
		identifier, status, msgType, references, severity)}
}

// states returns those of all alerts, the oldest first.
func (l lab) states() string {
	l.t.Helper()
	list, err := l.Centre().List(l.t.Context(), 100, false)
	if err != nil {
		l.t.Fatal(err)
	}
	var states []string
	for _, a := range slices.Backward(list) {
		states = append(states, string(a.State))
	}
	return strings.Join(states, " ")
}

// send wants some words in the outcome, and then the states.
func (l lab) send(request alert.Request, says, states string) cbc.Result {
	l.t.Helper()
	result, err := l.Centre().Send(l.t.Context(), request)
	if got := fmt.Sprint(result, err); !strings.Contains(got, says) || l.states() != states {
		l.t.Errorf("want %q and %q, and got %q and:\n%s", says, states, l.states(), got)
	}
	return result
}

func TestCAPUpdatesCancelsAndReplays(t *testing.T) {
	l := newLab(t)
	first := capAlert("1", "Actual", "Alert", "", "Extreme")
	l.send(first, "cell 0x10: on air", "live")
	l.send(first, "sent before", "live")
	l.send(capAlert("t", "Test", "Cancel", "lab,1,x", "Extreme"), "not known here", "live")
	l.send(capAlert("2", "Actual", "Update", "lab,1,2026-01-31T09:99:00Z", "Severe"), "cell 0x10: stopped", "replaced live")
	l.send(first, "sent before", "replaced live")
	l.send(capAlert("3", "Actual", "Update", "lab,2,x", "Minor"), "nothing new goes out: it is not eligible", "replaced cancelled")
	l.send(capAlert("5", "Actual", "Update", "lab,4,x", "Severe"), "on air", "replaced cancelled live")
	l.send(capAlert("4", "Actual", "Alert", "", "Severe"), "has come before it", "replaced cancelled live")
	for range 2 {
		l.send(capAlert("6", "Actual", "Cancel", "lab,5,x", "Extreme"), "alert 3: cancelled", "replaced cancelled cancelled")
	}
	l.Log.Await(t, "cancelled in SIB8", 3)
}

func TestAnAlertExpiresAndOneCanReplaceAll(t *testing.T) {
	l, brief, only := newLab(t), text("amber", "Brief"), text("national", "Only")
	brief.DurationSeconds, only.Replace = 60, true
	l.send(brief, "on air", "live")
	l.send(text("severe", "Long"), "on air", "live live")
	l.offset.Store(int64(time.Minute))
	l.Log.Await(t, "4379/0x4010 cancelled", 1)
	if result := l.send(only, "alert 2: replaced", "expired replaced live"); !result.Complete() {
		t.Error(result)
	}
}

func TestTwoETWSAlertsDoNotTakeTurnsReplacingEachOther(t *testing.T) {
	l := newLab(t)
	l.send(text("earthquake", "Drop"), "on air", "live")
	l.send(text("tsunami", "Climb"), "on air", "live live")
	time.Sleep(time.Second) // five refreshes
	if older, _ := l.CBC.Get(1); strings.Count(l.Log.String(), "replaced in SIB7") != 1 || !strings.Contains(older.String(), "a newer ETWS alert has its place") {
		t.Errorf("the older is %s", older)
	}
	if _, err := l.Centre().Cancel(t.Context(), 2); err != nil {
		t.Fatal(err)
	}
	l.Log.Await(t, "4352/0x7010 started in SIB7", 2)
}

func TestARestartIndicationAloneReloadsAlerts(t *testing.T) {
	t.Parallel()
	core := servetest.Start(t, servetest.Gateway+"cbc: {refresh: 24h}")
	core.Log.Await(t, "subscribed", 1)
	if result, err := core.Centre().Send(t.Context(), text("extreme", "Go")); err != nil || result.Complete() {
		t.Fatalf("without a node: %v\n%s", err, result)
	}
	node := servetest.Start(t, servetest.GNB, func(f *config.File) { f.GNB.AMFs = append(f.GNB.AMFs, core.Gateway.Endpoint()) })
	node.Log.Await(t, "4371/0x4010 started", 1)
}

func TestTheAPI(t *testing.T) {
	l := newLab(t)
	specification, _ := os.ReadFile("openapi.yaml")
	const body = `{"type": "extreme", "text": "Go", "circles": ["1,2,3km"], "tais": ["1"]}`
	for _, test := range []struct {
		method, path, key, body string
		status                  int
		states                  string
	}{
		{"POST", "?dryRun=true", "", body, 200, ""},
		{"POST", "?dryrun=true", "", body, 400, ""},
		{"POST", "", "", `{"type": "extreme", "text": "Go", "circle": "1,2,3km", "everywhere": true}`, 400, ""},
		{"POST", "", "", `{"text": "Go", "everywhere": true}`, 422, ""},
		{"POST", "", "a", body, 201, "live"},
		{"POST", "", "", body, 200, "live"},
		{"DELETE", "/1", "", "", 200, "cancelled"},
		{"POST", "", "a", body, 200, "cancelled"},
		{"POST", "", "", body, 201, "cancelled live"},
		{"POST", "", "", `{"type": "extreme", "text": "Go", "tais": ["1", "9"], "cells": ["16"]}`, 202, "cancelled live live"},
		{"GET", "/2", "", "", 200, "cancelled live live"},
		{"GET", "/9", "", "", 404, "cancelled live live"},
		{"GET", "?before=3&limit=1&open", "", "", 200, "cancelled live live"},
	} {
		request, _ := http.NewRequestWithContext(t.Context(), test.method, l.HTTP.URL()+"/api/v1/alerts"+test.path, strings.NewReader(test.body))
		request.Header = http.Header{"Content-Type": {"application/json"}, "Idempotency-Key": {test.key}}
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		var answer json.RawMessage
		if err := errors.Join(json.NewDecoder(response.Body).Decode(&answer), response.Body.Close()); err != nil || response.StatusCode != test.status || l.states() != test.states {
			t.Errorf("%+v: %s, %q, %v\n%s", test, response.Status, l.states(), err, answer)
		}
		for _, member := range regexp.MustCompile(`"(\w+)":`).FindAllSubmatch(answer, -1) {
			if !regexp.MustCompile(`[ {]` + string(member[1]) + `: `).Match(specification) {
				t.Errorf("openapi.yaml lacks %s", member[1])
			}
		}
	}
	if _, err := l.Client.Call(t.Context(), "POST", l.HTTP.URL()+"/callbacks/guess", httpapi.Body{}); !httpapi.HasStatus(err, http.StatusNotFound) {
		t.Errorf("a callback without the secret gives %v", err)
	}
}

// The file was written by format 1, and has to open whole in every release.
func TestAStoreOfFormat1Opens(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "alerts.db")
	compressed, _ := os.ReadFile("testdata/format1.db.gz")
	reader, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		t.Fatal(err)
	}
	content, _ := io.ReadAll(reader)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	l := startLab(t, func(f *config.File) { f.CBC.Store = path })
	l.Log.Await(t, "4353/0x7030 started in SIB7", 1)
	if a, _ := l.CBC.Get(3); a.Warnings[0].Text != "海嘯" || len(a.Warnings[0].Shapes) != 1 {
		t.Errorf("it has %s", a)
	}
	l.send(capAlert("1", "Actual", "Alert", "", "Extreme"), "sent before", "replaced live live")
	l.send(capAlert("3", "Actual", "Update", "lab,2,x", "Extreme"), "4371/0x4040", "replaced replaced live live")
	l.Stop()

	db, _ := bolt.Open(path, 0o600, nil)
	_ = db.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte("meta")).Put([]byte("version"), []byte("2")) })
	_ = db.Close()
	if _, err := cbc.New(cbc.Config{Store: path}, nil, role.Surroundings{}); err == nil || !strings.Contains(err.Error(), `format "2"`) {
		t.Errorf("a later format gives %v", err)
	}
}
