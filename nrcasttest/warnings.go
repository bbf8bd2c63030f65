package nrcasttest

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

const repetitionPeriod = 5 * time.Second

// The parts of a serial number (TS 23.041 §9.4.1.2.1).
const (
	plmnWide        cbs.SerialNumber = 0x4000 // the geographical scope
	messageCodeStep cbs.SerialNumber = 0x0010
	// In ETWS, the top two bits of the message code repeat the flags of the warning type.
	serialUserAlert cbs.SerialNumber = 0x2000
	serialPopup     cbs.SerialNumber = 0x1000
)

// etwsIdentifiers has the message identifier of each kind of ETWS warning (TS 23.041 §9.4.1.2.2).
var etwsIdentifiers = map[cbs.WarningType]cbs.MessageIdentifier{
	cbs.WarningEarthquake:           cbs.Earthquake,
	cbs.WarningTsunami:              cbs.Tsunami,
	cbs.WarningEarthquakeAndTsunami: cbs.EarthquakeAndTsunami,
	cbs.WarningTest:                 cbs.ETWSTest,
	cbs.WarningOther:                cbs.ETWSOther,
}

// Send broadcasts a text in every cell each 5 s until it is cancelled, for the
// shapes if there are any. The test fails unless the node takes it.
func (l *Lab) Send(id cbs.MessageIdentifier, text string, area ...geo.Shape) cbs.Key {
	l.t.Helper()
	request := l.newRequest(id)
	if err := request.SetText(cbs.Text{Body: text}); err != nil {
		l.failRefused(err)
		return request.Key
	}
	l.writeReplace(request, area)
	return request.Key
}

// SendETWS broadcasts an ETWS primary notification, such as cbs.WarningTsunami|cbs.Popup,
// in every cell, for the shapes if there are any. Unless the text is empty, it follows
// as the secondary notification, as in [Lab.Send]. The test fails unless the node takes both.
func (l *Lab) SendETWS(warningType cbs.WarningType, text string, area ...geo.Shape) cbs.Key {
	l.t.Helper()
	id, defined := etwsIdentifiers[warningType.Kind()]
	if !defined {
		l.t.Fatalf("nrcasttest: ETWS has no warning type %#04x", uint16(warningType))
		return cbs.Key{}
	}
	request := l.newRequest(id)
	request.Serial = withETWSFlags(request.Serial, warningType)
	request.WarningType = rrc.Some(warningType)

	if text != "" {
		if err := request.SetText(cbs.Text{Body: text}); err != nil {
			l.failRefused(err)
			return request.Key
		}
	}
	l.writeReplace(request, area)
	return request.Key
}

func withETWSFlags(serial cbs.SerialNumber, warningType cbs.WarningType) cbs.SerialNumber {
	serial &^= serialUserAlert | serialPopup
	if warningType&cbs.UserAlert != 0 {
		serial |= serialUserAlert
	}
	if warningType&cbs.Popup != 0 {
		serial |= serialPopup
	}
	return serial
}

// newRequest returns a request with the next message code.
func (l *Lab) newRequest(id cbs.MessageIdentifier) pws.WriteReplace {
	l.lastSerial += messageCodeStep
	return pws.WriteReplace{
		Key:              cbs.Key{ID: id, Serial: l.lastSerial},
		RepetitionPeriod: repetitionPeriod,
		Concurrent:       true,
	}
}

// writeReplace gives the node a request for the area. The test fails if any cell refuses it.
func (l *Lab) writeReplace(request pws.WriteReplace, area []geo.Shape) {
	l.t.Helper()
	if len(area) > 0 {
		if _, err := request.SetShapes(area...); err != nil {
			l.failRefused(err)
			return
		}
	}

	l.refusal = nil
	l.Node().WriteReplace(l.Now(), request)
	if l.refusal != nil {
		l.failRefused(l.refusal)
	}
}

func (l *Lab) failRefused(reason error) {
	l.t.Helper()
	l.t.Fatalf("nrcasttest: the warning is refused: %v", reason)
}

// Cancel stops a warning. The test fails unless it was running.
func (l *Lab) Cancel(key cbs.Key) {
	l.t.Helper()
	report := l.Node().Cancel(l.Now(), pws.Cancel{Key: key})
	if report.Cells == nil {
		l.t.Errorf("nrcasttest: %s is not running", key)
	}
}

// Shown returns the alerts so far. An ETWS primary notification and its text are two.
func (p *Phone) Shown() []*ue.Alert {
	var alerts []*ue.Alert
	for _, event := range p.phone.Shown {
		alerts = append(alerts, event.Alert)
	}
	return alerts
}

// WantShown fails the test unless exactly one alert so far has had the text in it.
func (p *Phone) WantShown(text string) {
	p.lab.t.Helper()
	hasText := func(alert *ue.Alert) bool { return strings.Contains(alert.Text.Body, text) }
	p.wantShownOnce(strconv.Quote(text), hasText)
}

// WantPrimary fails the test unless the phone has shown the ETWS primary
// notification of the warning exactly once. Its text does not count.
func (p *Phone) WantPrimary(key cbs.Key) {
	p.lab.t.Helper()
	isPrimary := func(alert *ue.Alert) bool { return alert.Primary && alert.Key == key }
	p.wantShownOnce("the primary notification of "+key.String(), isPrimary)
}

func (p *Phone) wantShownOnce(name string, matches func(*ue.Alert) bool) {
	p.lab.t.Helper()
	times := 0
	for _, alert := range p.Shown() {
		if matches(alert) {
			times++
		}
	}
	if times != 1 {
		const format = "the phone has shown %s %d times; it has shown %v, and last said: %s"
		p.lab.t.Errorf(format, name, times, p.Shown(), p.phone.Status())
	}
}

// WantSilent fails the test if the phone has shown any part of the warning, or is
// silent about it for another reason.
func (p *Phone) WantSilent(key cbs.Key, reason ue.Reason) {
	p.lab.t.Helper()
	if slices.ContainsFunc(p.Shown(), func(alert *ue.Alert) bool { return alert.Key == key }) {
		p.lab.t.Errorf("the phone has shown %s", key)
		return
	}
	if why := p.phone.Why(key); why != reason {
		p.lab.t.Errorf("the phone is silent about %s for the reason %q, and not %q", key, why, reason)
	}
}
