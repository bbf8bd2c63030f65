// Package nrcasttest is for other people's tests: a node and some phones on a
// simulated clock, so that hours pass in milliseconds. It imports no NGAP library.
//
// Most tests need these names:
//
//   - [New] makes a [Lab], and [Lab.AddPhone] a [Phone] in it.
//   - [Lab.Send] sends a warning, and [Lab.StartSession] starts an MBS session.
//   - [Lab.Advance] lets time pass.
//   - [Phone.WantShown], [Phone.WantSilent] and [Phone.WantReceiving] check the outcome.
package nrcasttest

import (
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// T is the part of [testing.TB] that a lab needs.
type T interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// A Lab is a node and the phones in its cells.
type Lab struct {
	t       T
	air     air.Air
	profile rrc.Profile

	lastSerial cbs.SerialNumber
	// refusal is why a cell has refused the warning or the session that is being started.
	refusal error
}

// New starts a node. Take its configuration from [plugin.DefaultConfig].
func New(t T, config plugin.Config) *Lab {
	t.Helper()
	l := &Lab{t: t, profile: config.Profile, lastSerial: plmnWide}
	l.watchRefusals(&config)

	node, err := plugin.New(config)
	if err != nil {
		t.Fatalf("nrcasttest: %v", err)
	}
	l.air.Node = node
	return l
}

// watchRefusals has the node's events pass the lab on their way to the test's own observers.
func (l *Lab) watchRefusals(config *plugin.Config) {
	onEvent := config.OnEvent
	config.OnEvent = func(event pws.Event) {
		if event.Kind == pws.Refused {
			l.refusal = event.Reason
		}
		if onEvent != nil {
			onEvent(event)
		}
	}

	onSession := config.OnSession
	config.OnSession = func(event mbsarea.Event) {
		if event.Kind == mbsarea.Refused {
			l.refusal = event.Reason
		}
		if onSession != nil {
			onSession(event)
		}
	}
}

// Node returns the node, for a test that makes requests of its own, as through an
// NGAP handler. The time to give with them is [Lab.Now].
func (l *Lab) Node() *plugin.Node { return l.air.Node }

// Now returns the current slot.
func (l *Lab) Now() rrc.Slot { return l.air.Now }

// Advance lets time pass. In the default node, 3 s are enough for any one warning,
// and 10 s for the start, change or stop of an MBS session. Allow 4 s for a warning
// in the draft profile, and 15 s for a session that has to wait for room in SIB27.
func (l *Lab) Advance(d time.Duration) { l.air.Run(d) }
