package ocudu

import (
	"cmp"
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A GNB has the capabilities of a node that is OCUDU's CU-CP, which departs from TS 38.413 §8.9:
//
//   - It names no cell in its response, and responds even if its DU has refused.
//   - It neither carries out a PWS Cancel nor answers it.
//   - A request replaces the running warning of its SIB, whatever the concurrent indicator.
//   - It drops the coordinates, and takes every area list but one of NR cells for all cells.
type GNB struct {
	// SIPeriod is at least the si_period of SIB6, SIB7 and SIB8 in its cells.
	SIPeriod time.Duration `json:"siPeriodNanoseconds"`
	// TimeScaling is at least how many seconds it takes for one of its own. Zero means 1.
	TimeScaling float64 `json:"timeScaling,omitzero"`
	// AllowWider lets it broadcast a warning that it carries further than asked.
	AllowWider bool `json:"allowWider,omitzero"`
}

const (
	// segmentOctets is its default max_warning_message_segment_size.
	segmentOctets = 150
	// segmentOverhead is at least what each segment adds to the request on F1.
	segmentOverhead = 16
	// longestPagingCycle is rf256 (TS 38.331 PagingCycle). N2 does not tell the cells' own.
	longestPagingCycle rrc.Frames = 256
)

func segmentsOf(contents []byte) int { return max(1, (len(contents)+segmentOctets-1)/segmentOctets) }

// Scaling returns TimeScaling, or its default.
func (g GNB) Scaling() float64 { return cmp.Or(g.TimeScaling, 1) }

// BroadcastTime returns the longest that one broadcast of these Warning Message Contents lasts
// by the wall clock. One more SI window may be open at its end.
func (g GNB) BroadcastTime(contents []byte) time.Duration {
	frame := rrc.Frames(1).Duration()
	periodicity := rrc.Frames((g.SIPeriod + frame - 1) / frame)
	frames := BroadcastFrames(longestPagingCycle, periodicity, segmentsOf(contents)+1)
	return time.Duration(float64(frames.Duration()) * g.Scaling())
}

// Fits reports whether the node can take a Write-Replace Warning Request with these contents.
// That is always fewer than the 64 segments that SIB7 and SIB8 can number.
func (GNB) Fits(pdu, contents []byte) bool {
	return len(pdu)+segmentsOf(contents)*segmentOverhead <= maxMessageOctets
}

// A Widening says how the node carries a warning further than asked. It reads as a sentence about the node.
type Widening string

// The two ways, which can come together.
const (
	DropsCoordinates Widening = "it drops the coordinates, so all phones in its cells show the warning"
	WidensAreaList   Widening = "it takes the area list for all its cells, though some may be outside the area"
)

// Widening returns how a node that serves those tracking areas would carry a warning further
// than asked. It is empty if the node would not.
func (GNB) Widening(area pws.Area, coordinates []byte, served []rrc.TAI) Widening {
	dropsFence := len(coordinates) > 0
	widensList := widens(area, served)
	switch {
	case dropsFence && widensList:
		return DropsCoordinates + ", and " + WidensAreaList
	case dropsFence:
		return DropsCoordinates
	case widensList:
		return WidensAreaList
	}
	return ""
}

// widens is false of a list with all the node's tracking areas, and of one with none, which it is not sent.
func widens(area pws.Area, served []rrc.TAI) bool {
	switch list := area.(type) {
	case pws.EmergencyAreaList:
		return true
	case pws.TAIList:
		isListed := func(tai rrc.TAI) bool { return slices.Contains(list, tai) }
		isUnlisted := func(tai rrc.TAI) bool { return !isListed(tai) }
		return slices.ContainsFunc(served, isListed) && slices.ContainsFunc(served, isUnlisted)
	}
	return false
}

// HeldBack returns the reason for not sending a warning that would reach too far in this way.
func (w Widening) HeldBack() string {
	return string(w) + "; to allow that, set gateway.ocudu.allowWider"
}
