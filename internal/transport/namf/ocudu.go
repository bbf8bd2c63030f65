package namf

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// OCUDU describes a node that is OCUDU's CU-CP, which departs from TS 38.413 §8.9:
//
//   - It names no cell in its response, and responds even if its DU has refused.
//   - It neither carries out a PWS Cancel nor answers it.
//   - A request replaces the running warning of its SIB, whatever the concurrent indicator.
//   - It drops the coordinates, and takes every area list but one of NR cells for all cells.
type OCUDU struct {
	// SIPeriod is at least the si_period of SIB6, SIB7 and SIB8 in its cells.
	SIPeriod time.Duration `json:"siPeriodNanoseconds"`
	// AllowWider lets it broadcast a warning that it carries further than asked.
	AllowWider bool `json:"allowWider,omitzero"`
}

const (
	// ocuduSegmentOctets is OCUDU's default max_warning_message_segment_size.
	ocuduSegmentOctets = 150
	// ocuduMessageOctets is the most that it reads of an SCTP message, on N2 and on F1. That
	// is less than 64 segments, which is the most that SIB7 and SIB8 can number.
	ocuduMessageOctets = 9100
	// segmentOverhead is at least what each segment adds to the request on F1.
	segmentOverhead = 16
	// longestPagingCycle is rf256 (TS 38.331 PagingCycle).
	longestPagingCycle = 2560 * time.Millisecond
)

// The ways in which OCUDU carries a warning further than asked.
const (
	DropsCoordinates Reason = "it drops the coordinates, so all phones in its cells show the warning"
	WidensAreaList   Reason = "it takes the area list for all its cells, though some may be outside the area"
)

// The other reasons for which OCUDU is not sent a request.
const (
	OutsideArea    Reason = "it has no cell in the area, and would broadcast in all"
	TakesNoTrigger Reason = "it drops coordinates, so a geo-fencing trigger is of no use to it"
	TakesNoCancel  Reason = "it takes no cancel, and stops after one broadcast"
)

// HeldBack returns the reason for not sending a warning that would reach too far in this way.
func (r Reason) HeldBack() Reason { return r + "; to allow that, set gateway.ocudu.allowWider" }

// BroadcastTime returns the longest that one broadcast of these Warning Message Contents lasts.
// The node pages for one cycle, and goes on for one SI window a segment. One more may be open by then.
func (o OCUDU) BroadcastTime(contents []byte) time.Duration {
	return longestPagingCycle + time.Duration(ocuduSegments(contents)+1)*o.SIPeriod
}

// Fits reports whether the node can take a Write-Replace Warning Request with these contents.
func (OCUDU) Fits(pdu, contents []byte) bool {
	return len(pdu)+ocuduSegments(contents)*segmentOverhead <= ocuduMessageOctets
}

func ocuduSegments(contents []byte) int {
	return max(1, (len(contents)+ocuduSegmentOctets-1)/ocuduSegmentOctets)
}

// ListsAll reports whether a list has each of a node's tracking areas, and so stands for all its cells.
func ListsAll(list, served []rrc.TAI) bool {
	return !slices.ContainsFunc(served, func(tai rrc.TAI) bool { return !slices.Contains(list, tai) })
}
