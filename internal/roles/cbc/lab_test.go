package cbc_test

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// labStart is the time on a lab's clock until the test advances it.
var labStart = time.Date(2026, 1, 31, 13, 0, 0, 0, time.UTC)

// A lab is a gNB, a gateway, and a CBC whose clock the test sets.
type lab struct {
	*servetest.Server
	t       *testing.T
	elapsed *atomic.Int64 // nanoseconds since labStart
}

func startLab(t *testing.T, changes ...func(*config.File)) lab {
	t.Helper()
	elapsed := new(atomic.Int64)
	setClock := func(f *config.File) {
		f.CBC.FirstSerial = 1
		f.CBC.Now = func() time.Time { return labStart.Add(time.Duration(elapsed.Load())) }
	}
	server := servetest.Start(t, servetest.Gateway+servetest.GNB+servetest.CBC, append(changes, setClock)...)
	return lab{Server: server, t: t, elapsed: elapsed}
}

func (l lab) advanceClock(d time.Duration) { l.elapsed.Add(int64(d)) }

// states returns the states of all alerts, the oldest first, with spaces between them.
func (l lab) states() string {
	l.t.Helper()
	list, err := l.Centre().List(l.t.Context(), 100, false)
	check(l.t, err)
	var states []string
	for _, a := range slices.Backward(list) {
		states = append(states, string(a.State))
	}
	return strings.Join(states, " ")
}

// send posts a request. The printed result or the error must contain wantText, and
// the alerts must then have wantStates.
func (l lab) send(request alert.Request, wantText, wantStates string) cbc.Result {
	l.t.Helper()
	result, err := l.Centre().Send(l.t.Context(), request)
	if got := fmt.Sprint(result, err); !strings.Contains(got, wantText) {
		l.t.Errorf("want %q in:\n%s", wantText, got)
	}
	if got := l.states(); got != wantStates {
		l.t.Errorf("the states are %q, want %q", got, wantStates)
	}
	return result
}

func textAlert(alertType, text string) alert.Request {
	return alert.Request{Options: alert.Options{Type: alertType, Everywhere: true}, Text: text}
}

// capDocument returns a CAP message from the sender "lab".
func capDocument(identifier, status, msgType, references, severity string) string {
	return fmt.Sprintf(`<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
		<identifier>%s</identifier><sender>lab</sender><sent>2026-01-31T13:00:00Z</sent>
		<status>%s</status><msgType>%s</msgType><references>%s</references>
		<info>
			<urgency>Immediate</urgency><severity>%s</severity><certainty>Observed</certainty>
			<headline>Go</headline>
		</info></alert>`,
		identifier, status, msgType, references, severity)
}

func capAlert(identifier, status, msgType, references, severity string) alert.Request {
	document := capDocument(identifier, status, msgType, references, severity)
	return alert.Request{Options: alert.Options{Everywhere: true}, CAP: []byte(document)}
}
