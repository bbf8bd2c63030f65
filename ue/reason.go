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
	// TestMessage means that the warning is an ETWS test.
	TestMessage
	// Trigger means that the message is a geo-fencing trigger, which is never shown.
	Trigger
	// Unsupported means that it takes only ETWS, or only CMAS.
	Unsupported
	// SessionStopped means that the MCCH no longer has an MBS session.
	SessionStopped
)

func (r Reason) String() string {
	names := [...]string{
		"shown", "no cell", "not paged", "not scheduled", "value tag unchanged", "segments missing",
		"duplicate", "outside the area", "waiting for a position", "test message", "geo-fencing trigger", "not supported",
		"stopped",
	}
	if int(r) >= len(names) {
		return fmt.Sprintf("reason %d", uint8(r))
	}
	return names[r]
}

// Status returns the latest reason for silence, or None if the last thing that
// the UE did with a warning was to show it.
func (u *UE) Status() Reason { return u.status }

// Why says what has become of one warning, the last time it was on the air for
// all that the UE can tell.
func (u *UE) Why(key cbs.Key) Reason {
	if reason, known := u.screen.outcome(key); known {
		return reason
	}
	switch {
	case slices.ContainsFunc(u.partials, func(p *partial) bool { return p.key == key }):
		return SegmentsMissing
	case u.cell == nil:
		return NoCell
	case key.ID.IsETWS():
		primary, secondary := u.whyNot(rrc.TypeSIB6), u.whyNot(rrc.TypeSIB7)
		if primary == NotScheduled || secondary == SegmentsMissing {
			return secondary
		}
		return primary
	}
	return u.whyNot(rrc.TypeSIB8)
}

// whyNot is the reason for a warning of which nothing has been heard in sib.
func (u *UE) whyNot(sib rrc.SIBType) Reason {
	switch r := u.reading(sib); {
	case !u.supports(sib):
		return Unsupported
	case r.active:
		return SegmentsMissing
	case r.ended != None:
		return r.ended
	}
	return NotPaged
}
