package cu_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

var (
	inside  = geo.Point{Latitude: 24.78, Longitude: 120.99}
	outside = geo.Point{Latitude: 25.78, Longitude: 120.99}
)

// inProcess carries HTTP requests to a server without a socket.
type inProcess struct{ *httpapi.Server }

func (s inProcess) RoundTrip(request *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	s.ServeHTTP(recorder, request)
	return recorder.Result(), nil
}

// startCore runs the real gateway and CBC.
func (l *lab) startCore() cbc.Client {
	const root = "http://127.0.0.1:8412"
	server := &httpapi.Server{Mux: http.NewServeMux(), Open: http.NewServeMux()}
	client := &httpapi.Client{Transport: inProcess{Server: server}}

	n2 := l.endpoint(sctp.NGAPPort)
	relay, err := gateway.New(l.t.Context(), gateway.Config{Listen: n2}, client, l.surroundings())
	l.must(err)
	namf.Mount(server.Mux, relay)
	l.background(func(ctx context.Context) { _ = relay.Run(ctx) }) // it can fail only to close a socket

	config := cbc.Config{
		Network:  alert.Network{PLMN: home.PLMN},
		Store:    filepath.Join(l.t.TempDir(), "alerts.db"),
		Disk:     cbc.Disk{NoSync: true},
		Callback: root,
		Refresh:  time.Minute,
	}
	centre, err := cbc.New(config, namf.Client{Client: client, Root: root}, l.surroundings())
	l.must(err)
	centre.Mount(server)
	l.background(func(ctx context.Context) {
		centre.Run(ctx)
		if err := centre.Close(); err != nil {
			l.t.Error(err)
		}
	})
	return cbc.Client{Client: client, Root: root}
}

// send returns the id of an alert that is on the air without a problem.
func (l *lab) send(centre cbc.Client, class, text string, fenced bool) uint64 {
	l.t.Helper()
	request := alert.Request{Options: alert.Options{Type: class, Everywhere: !fenced}, Text: text}
	if fenced {
		request.Circles = []string{"24.78,120.99,5km"}
	}
	result, err := centre.Send(l.t.Context(), request)
	l.must(err)
	if result.Alert.Problems != nil {
		l.t.Fatalf("%q has the problems %q", text, result.Alert.Problems)
	}
	return result.Alert.ID
}

// expectTexts checks the texts on a strict phone that has been at a place since a slot.
func (l *lab) expectTexts(du *fakedu.DU, from rrc.Slot, place geo.Point, want ...string) {
	l.t.Helper()
	var got []string
	for _, event := range du.Shown(home, from, ue.Config{Model: ue.Strict, ID: 127, Position: &place}) {
		if !event.Alert.Primary {
			got = append(got, event.Alert.Text.Body)
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		l.t.Errorf("a phone at %v shows %q, want %q", place, got, want)
	}
}

func TestAlertsReachPhonesThroughADU(t *testing.T) {
	const (
		flood = "Leave the coast now"
		quake = "Strong shaking expected"
	)
	long := strings.Repeat("Boil all water. ", 60) + "End"
	for name, isRelay := range map[string]bool{"alone": false, "as a relay": true} {
		t.Run(name, func(t *testing.T) {
			withEachKind(t, func(l *lab, kind fakedu.Kind) {
				if isRelay {
					l.startRealCU()
				}
				centre := l.startCore()
				l.startCU()
				du := l.startDU(fakedu.Config{Kind: kind})

				floodID := l.send(centre, "extreme", flood, true)
				l.send(centre, "severe", long, true)
				l.send(centre, "earthquake", quake, false)
				time.Sleep(15 * time.Second)
				l.expectTexts(du, 0, inside, flood, long, quake)
				l.expectTexts(du, 0, outside, quake)
				isPrimary := func(e ue.Event) bool { return e.Alert.Primary }
				if !slices.ContainsFunc(du.Shown(home, 0, ue.Config{}), isPrimary) {
					l.t.Error("the earthquake has no primary notification")
				}

				cancelled, err := centre.Cancel(l.t.Context(), floodID)
				l.must(err)
				if cancelled.Problems != nil {
					l.t.Errorf("the cancel has the problems %q", cancelled.Problems)
				}
				from := du.Now()
				time.Sleep(30 * time.Second)
				l.expectTexts(du, from, inside, long, quake)

				du.Restart()
				from = du.Now()
				time.Sleep(15 * time.Second)
				l.expectTexts(du, from, inside, long, quake)
				l.expectTexts(du, from, outside, quake)

				l.stop()
				l.startCU()
				du.Restart()
				from = du.Now()
				time.Sleep(15 * time.Second)
				l.expectTexts(du, from, inside, long, quake)
			})
		})
	}
}

func TestTheCBCSaysNotYetStoppedDuringALongBroadcast(t *testing.T) {
	inLab(t, func(l *lab) {
		centre := l.startCore()
		l.startCU()
		du := l.startDU(fakedu.Config{Cells: []fakedu.Cell{{Periodicity: 256}}})
		id := l.send(centre, "severe", strings.Repeat("Boil all water. ", 80), false)
		cancelled, err := centre.Cancel(l.t.Context(), id)
		l.must(err)
		if cancelled.Problems == nil {
			l.t.Fatal("the cancel succeeds during the broadcast")
		}

		for range 100 {
			time.Sleep(250 * time.Millisecond)
			open, err := centre.List(l.t.Context(), 1, true)
			l.must(err)
			if len(open) == 0 {
				from := du.Now()
				time.Sleep(time.Minute)
				if slices.ContainsFunc(du.Air(home, from), isSIMessage) {
					l.t.Error("it is on the air after the CBC has it as stopped")
				}
				return
			}
		}
		l.t.Error("the CBC never learns that it has stopped")
	})
}

func TestTheCBCReportsACellWhileTheDURefusesIt(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		centre := l.startCore()
		l.startCU()
		du := l.startDU(fakedu.Config{Kind: kind})
		du.Refuse(home, true)
		options := alert.Options{Type: "severe", Everywhere: true}
		result, err := centre.Send(l.t.Context(), alert.Request{Options: options, Text: "Boil"})
		l.must(err)
		if result.Alert.Problems == nil {
			l.t.Error("the alert succeeds in no cell")
		}

		du.Refuse(home, false)
		time.Sleep(15 * time.Second)
		alerts, err := centre.List(l.t.Context(), 1, true)
		l.must(err)
		if alerts[0].Problems != nil {
			l.t.Errorf("it still has the problems %q", alerts[0].Problems)
		}
		l.expectTexts(du, 0, inside, "Boil")
	})
}
