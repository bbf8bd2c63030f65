package ue

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// An EventKind is something that a UE has done.
type EventKind uint8

const (
	// Camped means that it has read the SIB1 of a new Cell.
	Camped EventKind = iota + 1
	// Paged means that it has been told of a warning.
	Paged
	// Reading means that it listens in the windows of a warning SIB.
	Reading
	// Shown means that the Alert is on the screen.
	Shown
	// Silent means that it shows nothing, for the Reason. Err may say more.
	Silent
	// SIBAcquired means that it has a new version of an ordinary SIB.
	SIBAcquired
	// SIBRequested means that it asks for an on-demand SIB. The host has to
	// pass that on to the cell.
	SIBRequested
	// Malformed means that it could not decode a transmission.
	Malformed
	// BearerEstablished means that it has begun to receive the Session.
	BearerEstablished
	// BearerReleased means that it has ceased to receive the Session, for the Reason.
	BearerReleased
	// NotReceiving means that it goes without the Session, for the Reason: it is outside
	// the areas, or cannot read the MCCH.
	NotReceiving
	// Forgot means that a store was full, and its oldest warning has gone. Err says which.
	Forgot
)

func (k EventKind) String() string {
	names := [...]string{
		Camped:            "camped",
		Paged:             "paged",
		Reading:           "reading",
		Shown:             "shown",
		Silent:            "silent",
		SIBAcquired:       "sib-acquired",
		SIBRequested:      "sib-requested",
		Malformed:         "malformed",
		BearerEstablished: "bearer-established",
		BearerReleased:    "bearer-released",
		NotReceiving:      "not-receiving",
		Forgot:            "forgot",
	}
	if k == 0 || int(k) >= len(names) {
		return fmt.Sprintf("event %d", uint8(k))
	}
	return names[k]
}

// An Event has a slot, a cell, and the fields that the comment on its kind names.
type Event struct {
	Kind   EventKind
	Slot   rrc.Slot
	Cell   rrc.CGI
	Reason Reason
	// Alert is also there when a Silent event is about a whole warning.
	Alert    *Alert
	SIB      rrc.SIBType
	ValueTag rrc.Optional[int]
	// Preamble is the one that asks for the SIB. Without it the UE asks in Msg3.
	Preamble rrc.Optional[int]
	Session  rrc.TMGI
	Err      error
}

func (e Event) String() string {
	sib := e.SIB.String()
	if e.ValueTag.Present {
		sib += fmt.Sprintf(" (value tag %d)", e.ValueTag.Value)
	}
	switch e.Kind {
	case Camped:
		return "camps on " + e.Cell.String()
	case Paged:
		return "is paged"
	case Reading:
		return "reads " + sib
	case Shown:
		return "shows " + e.Alert.String()
	case Silent:
		switch {
		case e.Alert != nil && e.Err != nil:
			return fmt.Sprintf("does not show %s: %v", e.Alert.Key, e.Err)
		case e.Alert != nil:
			return fmt.Sprintf("does not show %s: %s", e.Alert.Key, e.Reason)
		case e.SIB != 0:
			return fmt.Sprintf("shows nothing from %s: %s", sib, e.Reason)
		}
		return "shows nothing: " + e.Reason.String()
	case SIBAcquired:
		return "has " + sib
	case SIBRequested:
		return "asks for " + sib
	case BearerEstablished:
		return "receives session " + e.Session.String()
	case BearerReleased:
		return fmt.Sprintf("releases session %s: %s", e.Session, e.Reason)
	case NotReceiving:
		return fmt.Sprintf("does not receive session %s: %s", e.Session, e.Reason)
	case Forgot:
		return "forgets " + e.Err.Error()
	case Malformed:
		return "cannot decode " + e.Err.Error()
	}
	return e.Kind.String()
}
