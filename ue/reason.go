package ue

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Reason says why a UE shows nothing.
type Reason uint8

const (
	// None means that the warning was shown.
	None Reason = iota
	// NoCell means that no SIB1 has been read.
	NoCell
	// NotPaged means that no paging has come since the UE last looked.
	NotPaged
	// NotScheduled means that it was paged, and SIB1 did not list the SIB.
	NotScheduled
	// TagUnchanged means that it has already read everything under the SIB's value tag.
	TagUnchanged
	// SegmentsMissing means that it has not heard the whole warning.
	SegmentsMissing
	// Duplicate means that it has shown the warning before.
	Duplicate
	// OutsideArea means that its position is outside the warning's shapes.
	OutsideArea
	// AwaitingPosition means that it is still finding out where it is.
	AwaitingPosition
	// TestMessage means that the warning is a test.
	TestMessage
	// Trigger means that the message is a geo-fencing trigger, which is never shown.
	Trigger
	// Unsupported means that it takes only ETWS, or only CMAS.
	Unsupported
	// SessionStopped means that the MCCH no longer has an MBS session.
	SessionStopped
	// AwaitingTrigger means that it has dropped the repeat of an alert that it holds back,
	// and checks its position again only on a geo-fencing trigger.
	AwaitingTrigger
	// NoSearchSpaceMCCH means that SIB1 does not say where to look for the MCCH.
	NoSearchSpaceMCCH
)

func (r Reason) String() string {
	names := [...]string{
		None:              "shown",
		NoCell:            "no cell",
		NotPaged:          "not paged",
		NotScheduled:      "not scheduled",
		TagUnchanged:      "value tag unchanged",
		SegmentsMissing:   "segments missing",
		Duplicate:         "duplicate",
		OutsideArea:       "outside the area",
		AwaitingPosition:  "waiting for a position",
		TestMessage:       "test message",
		Trigger:           "geo-fencing trigger",
		Unsupported:       "not supported",
		SessionStopped:    "stopped",
		AwaitingTrigger:   "held back until a geo-fencing trigger",
		NoSearchSpaceMCCH: "no searchSpaceMCCH in SIB1",
	}
	if int(r) >= len(names) {
		return fmt.Sprintf("reason %d", uint8(r))
	}
	return names[r]
}

// Status returns the latest reason for silence, or None if the last thing that
// the UE did with a warning was to show it.
func (u *UE) Status() Reason { return u.status }

// Why says what became of one warning the last time it was on the air. For a warning
// that the UE has never heard, it says why the UE has not read the SIB that would have it.
func (u *UE) Why(key cbs.Key) Reason {
	if reason, known := u.screen.outcome(key); known {
		return reason
	}
	switch {
	case slices.ContainsFunc(u.partials, func(p *partialWarning) bool { return p.key == key }):
		return SegmentsMissing
	case u.cell == nil:
		return NoCell
	case key.ID.IsETWS():
		return u.whyNoETWS()
	}
	return u.whyUnheard(rrc.TypeSIB8)
}

// whyNoETWS gives the reason of SIB6, unless that of SIB7 says more.
func (u *UE) whyNoETWS() Reason {
	primary := u.whyUnheard(rrc.TypeSIB6)
	secondary := u.whyUnheard(rrc.TypeSIB7)
	if primary == NotScheduled || secondary == SegmentsMissing {
		return secondary
	}
	return primary
}

// whyUnheard gives the reason for a warning of which nothing has been heard in a SIB.
func (u *UE) whyUnheard(sib rrc.SIBType) Reason {
	a := u.acquisition(sib)
	switch {
	case !u.supports(sib):
		return Unsupported
	case a.active:
		return SegmentsMissing
	case a.silence != None:
		return a.silence
	}
	return NotPaged
}
