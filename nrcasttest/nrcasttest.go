// Package nrcasttest is for other people's tests: a node and some phones on a
// simulated clock, so that hours pass in milliseconds. It imports no NGAP library.
package nrcasttest

import (
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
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
	refusal error
	serial  cbs.SerialNumber
}

// New starts a node, as from [plugin.DefaultConfig].
func New(t T, config plugin.Config) *Lab {
	t.Helper()
	l, onEvent := &Lab{t: t, profile: config.Profile, serial: 0x4000}, config.OnEvent
	config.OnEvent = func(event pws.Event) {
		if event.Kind == pws.Refused {
			l.refusal = event.Reason
		}
		if onEvent != nil {
			onEvent(event)
		}
	}
	var err error
	if l.air.Node, err = plugin.New(config); err != nil {
		t.Fatalf("nrcasttest: %v", err)
	}
	return l
}

// Node is for requests of the test's own, as through an NGAP handler. They are at [Lab.Now].
func (l *Lab) Node() *plugin.Node { return l.air.Node }

// Now returns the current slot.
func (l *Lab) Now() rrc.Slot { return l.air.Now }

// Advance lets time pass. In the default node, 3 s are enough for any one warning.
func (l *Lab) Advance(d time.Duration) { l.air.Run(d) }

// Send broadcasts a text in every cell each 5 s until it is cancelled, for the
// shapes if there are any. The test fails unless the node takes it.
func (l *Lab) Send(id cbs.MessageIdentifier, text string, area ...geo.Shape) cbs.Key {
	l.t.Helper()
	l.serial += 1 << 4 // the next message code
	request := pws.WriteReplace{Key: cbs.Key{ID: id, Serial: l.serial}, RepetitionPeriod: 5 * time.Second, Concurrent: true}
	err := request.SetText(cbs.Text{Body: text})
	if err == nil && len(area) > 0 {
		var fitted geo.WarningArea
		if fitted, _, err = geo.FitWarningArea(area, geo.MaxWarningPoints); err == nil {
			request.Coordinates, _, err = fitted.Encode()
		}
	}
	if l.refusal = err; err == nil {
		l.Node().WriteReplace(l.Now(), request)
	}
	if l.refusal != nil {
		l.t.Fatalf("nrcasttest: the warning is refused: %v", l.refusal)
	}
	return request.Key
}

// Cancel stops a warning. The test fails unless it was running.
func (l *Lab) Cancel(key cbs.Key) {
	l.t.Helper()
	if l.Node().Cancel(l.Now(), pws.Cancel{Key: key}).Cells == nil {
		l.t.Errorf("nrcasttest: %s is not running", key)
	}
}

// A Phone is a UE in the lab.
type Phone struct {
	lab   *Lab
	phone *air.Phone
}

// AddPhone switches one on in the first cell. In a draft lab it reads the draft.
func (l *Lab) AddPhone(config ue.Config) *Phone {
	if l.profile == rrc.Draft {
		config.Profile = rrc.Draft
	}
	return &Phone{l, l.air.Add("", config)}
}

// UE is for what the methods here do not ask.
func (p *Phone) UE() *ue.UE { return p.phone.UE }

// Move gives the phone a new position.
func (p *Phone) Move(position geo.Point) {
	p.lab.air.Report(p.phone, p.phone.Move(p.lab.Now(), position))
}

// Enter takes the phone to another cell.
func (p *Phone) Enter(cell rrc.CellIdentity) {
	p.lab.t.Helper()
	i := slices.IndexFunc(p.lab.Node().Identity().Cells, func(c plugin.CellIdentity) bool { return c.CGI.Cell == cell })
	if i < 0 {
		p.lab.t.Fatalf("nrcasttest: the node has no cell %s", cell)
		return
	}
	p.lab.air.Enter(p.phone, i)
}

// Shown returns the alerts so far.
func (p *Phone) Shown() (alerts []*ue.Alert) {
	for _, event := range p.phone.Shown {
		alerts = append(alerts, event.Alert)
	}
	return alerts
}

// WantShown fails the test unless exactly one alert so far has had the text in it.
func (p *Phone) WantShown(text string) {
	p.lab.t.Helper()
	shown := slices.DeleteFunc(p.Shown(), func(a *ue.Alert) bool { return !strings.Contains(a.Text.Body, text) })
	if len(shown) != 1 {
		p.lab.t.Errorf("the phone has shown %q %d times; it has shown %v, and last said: %s", text, len(shown), p.Shown(), p.phone.Status())
	}
}

// WantSilent fails the test if the warning was shown, or is not for that reason.
func (p *Phone) WantSilent(key cbs.Key, reason ue.Reason) {
	p.lab.t.Helper()
	if slices.ContainsFunc(p.Shown(), func(a *ue.Alert) bool { return a.Key == key }) {
		p.lab.t.Errorf("the phone has shown %s", key)
	} else if why := p.phone.Why(key); why != reason {
		p.lab.t.Errorf("the phone is silent about %s for the reason %q, and not %q", key, why, reason)
	}
}
