package describe

import (
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A PhoneEvent is something that a UE has done.
type PhoneEvent struct {
	Time    time.Time `json:"time"`
	Event   string    `json:"event"`
	Summary string    `json:"summary"`
	Cell    string    `json:"cell,omitzero"`
	Reason  string    `json:"reason,omitzero"`
	Session rrc.TMGI  `json:"session,omitzero"`
	*cbs.Key
	*Warning
}

// PhoneEventOf describes an event of a UE.
func PhoneEventOf(at time.Time, e ue.Event) PhoneEvent {
	event := PhoneEvent{Time: at, Event: e.Kind.String(), Summary: e.String(), Session: e.Session}
	if e.Cell != (rrc.CGI{}) {
		event.Cell = e.Cell.Cell.String()
	}
	if e.Reason != ue.None {
		event.Reason = e.Reason.String()
	}
	if alert := e.Alert; alert != nil {
		event.Key = &alert.Key
		event.Warning = describeAlert(alert)
	}
	return event
}

func describeAlert(alert *ue.Alert) *Warning {
	warning := newWarning(alert.Key)
	warning.setArea(alert.Coordinates)
	if alert.Primary {
		warning.setType(alert.WarningType)
	} else {
		warning.setText(alert.Message.Scheme, alert.Message.Contents)
	}
	return warning
}
