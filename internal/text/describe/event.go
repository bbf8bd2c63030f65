package describe

import (
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// An Event is something that has happened to a warning or a session in a cell.
type Event struct {
	Event string `json:"event"`
	*cbs.Key
	Session    rrc.TMGI    `json:"session,omitzero"`
	Growth     float64     `json:"areaGrowth,omitzero"`
	SIB        rrc.SIBType `json:"sib,omitzero"`
	Segments   int         `json:"segments,omitzero"`
	Broadcasts int         `json:"broadcasts,omitzero"`
	By         cbs.Key     `json:"replacedBy,omitzero"`
	Reason     string      `json:"reason,omitzero"`
}

// EventOf describes what a node reports about a warning.
func EventOf(e pws.Event) *Event {
	event := &Event{
		Event:      e.Kind.String(),
		Key:        &e.Key,
		SIB:        e.SIB,
		Segments:   e.Segments,
		Broadcasts: e.Broadcasts,
		By:         e.By,
	}
	if e.Reason != nil {
		event.Reason = e.Reason.Error()
	}
	return event
}

// SessionEventOf describes what a node reports about an MBS session.
func SessionEventOf(e mbsarea.Event) *Event {
	event := &Event{Event: e.Kind.String(), Session: e.TMGI, Growth: e.Growth.Ratio()}
	if e.Reason != nil {
		event.Reason = e.Reason.Error()
	}
	return event
}
