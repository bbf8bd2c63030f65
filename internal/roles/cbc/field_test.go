package cbc_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// A field is a CBC and a fake AMF in virtual time.
type field struct {
	*cbc.CBC
	t      *testing.T
	amf    *fakeAMF
	config cbc.Config
	log    *servetest.Log
	stop   func()

	isDiskFull atomic.Bool
	// slept is how long the machine has been suspended, which only the wall clock shows.
	slept atomic.Int64
}

// inField runs a scenario with a new store. The changes are made before the CBC starts.
func inField(t *testing.T, scenario func(f *field), changes ...func(f *field)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		f := &field{t: t, amf: newFakeAMF(), log: new(servetest.Log)}
		f.config = cbc.Config{
			Network:     alert.Network{PLMN: home},
			Store:       filepath.Join(t.TempDir(), "alerts.db"),
			Disk:        cbc.Disk{NoSync: true, Fault: f.diskFault},
			FirstSerial: 1,
			Now:         func() time.Time { return time.Now().Add(time.Duration(f.slept.Load())) },
		}
		for _, change := range changes {
			change(f)
		}
		f.start()
		defer func() { f.stop() }()
		scenario(f)
	})
}

func withoutRoster(f *field) { f.amf.hasRoster = false }

func (f *field) diskFault() error {
	if f.isDiskFull.Load() {
		return errors.New("no space left on device")
	}
	return nil
}

func (f *field) start() {
	logger := logrus.New()
	logger.SetOutput(f.log)
	var err error
	f.CBC, err = cbc.New(f.config, f.amf, role.Surroundings{Log: logger})
	check(f.t, err)
	f.amf.setCallback(f.Notify)

	ctx, cancel := context.WithCancel(f.t.Context())
	var running sync.WaitGroup
	running.Go(func() { f.Run(ctx) })
	f.stop = func() {
		cancel()
		running.Wait()
		check(f.t, f.Close())
	}
	synctest.Wait()
}

// crash restarts the CBC without letting it store anything more.
func (f *field) crash() {
	f.isDiskFull.Store(true)
	f.stop()
	f.isDiskFull.Store(false)
	f.start()
}

func (f *field) pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (f *field) send(request alert.Request) cbc.Result {
	f.t.Helper()
	result, err := f.Send(f.t.Context(), request, "")
	check(f.t, err)
	return result
}

func (f *field) sendConfirmed(request alert.Request) cbc.Result {
	f.t.Helper()
	result := f.send(request)
	if !result.Complete() {
		f.t.Fatalf("the alert is not confirmed:\n%s", result)
	}
	return result
}

func (f *field) cancel(id uint64) *cbc.Alert {
	f.t.Helper()
	a, err := f.Cancel(f.t.Context(), id)
	check(f.t, err)
	return a
}

func (f *field) get(id uint64) *cbc.Alert {
	f.t.Helper()
	a, err := f.Get(id)
	check(f.t, err)
	return a
}

func (f *field) openCount() int {
	f.t.Helper()
	open, err := f.List(1<<62, 1<<30, true)
	check(f.t, err)
	return len(open)
}

// wantProblem wants an alert to have a problem with the text, or none if that is empty.
func (f *field) wantProblem(a *cbc.Alert, text string) {
	f.t.Helper()
	if problems := strings.Join(a.Problems, "\n"); !strings.Contains(problems, text) || (text == "" && problems != "") {
		f.t.Errorf("want the problem %q in:\n%s", text, a)
	}
}

func (f *field) wantText(shown fmt.Stringer, text string) {
	f.t.Helper()
	if !strings.Contains(shown.String(), text) {
		f.t.Errorf("want %q in:\n%s", text, shown)
	}
}

// wantAir wants each cell of a node to broadcast the alerts with these ids, such as "1 3".
func (f *field) wantAir(n *fakeNode, want ...string) {
	f.t.Helper()
	synctest.Wait()
	all, err := f.List(1<<62, 1<<30, false)
	check(f.t, err)
	var got []string
	for _, keys := range f.amf.air(n) {
		var ids []string
		for _, a := range slices.Backward(all) {
			if slices.Contains(keys, a.Warnings[0].Key) {
				ids = append(ids, fmt.Sprint(a.ID))
			}
		}
		got = append(got, strings.Join(ids, " "))
	}
	if !slices.Equal(got, want) {
		f.t.Errorf("the cells of %s broadcast %q, want %q", n.id, got, want)
	}
}

// wantRequests wants the nodes to be sent at most so many requests in the time to come.
func (f *field) wantRequests(most int, in time.Duration) {
	f.t.Helper()
	synctest.Wait()
	before := f.amf.requests.Load()
	f.pass(in)
	if got := int(f.amf.requests.Load() - before); got > most {
		f.t.Errorf("%d requests in %v, want at most %d", got, in, most)
	}
}

func inAreas(request alert.Request, tais ...string) alert.Request {
	request.TAIs = tais
	return request
}

func inCells(request alert.Request, cells ...string) alert.Request {
	request.Cells = cells
	return request
}

func timed(request alert.Request, period, duration time.Duration) alert.Request {
	request.PeriodSeconds = int(period.Seconds())
	request.DurationSeconds = int(duration.Seconds())
	return request
}

func replacing(request alert.Request) alert.Request {
	request.Replace = true
	return request
}
