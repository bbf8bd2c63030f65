package schedule

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// This file has what one request to OCUDU's DU can hold, and how long it is on the air.
// The DU pages for one default paging cycle. It sends the listed segments round and round,
// one in each SI window, for that cycle and then for as many windows as the list is long.

const (
	// maxRequestOctets is the largest SCTP message that the DU reads.
	maxRequestOctets = 9100
	// requestOverhead is room for all of a request but its segments: 4 octets with each of 64
	// segments, 14 for each of maxCellsInRequest cells, and the other IEs.
	requestOverhead = 600
	maxTextOctets   = maxRequestOctets - requestOverhead

	// sib1Delay is how long a paged UE may take to read SIB1, if it misses one.
	sib1Delay = 2 * rrc.SIB1Period
	// schedulingAhead allows for the DU's deciding on a slot before it is sent.
	schedulingAhead = 100 * time.Millisecond
)

func ocuduLimits(timing Timing) pws.DU {
	return pws.DU{
		MaxTextOctets:     maxTextOctets,
		NoETWSCoordinates: true,
		NoSIB6:            timing.SIB6 == 0,
		NoSIB7:            timing.SIB7 == 0,
		NoSIB8:            timing.SIB8 == 0,
	}
}

func fitsRequest(segments [][]byte) bool {
	octets := 0
	for _, segment := range segments {
		octets += len(segment)
	}
	return len(segments) <= rrc.MaxSegments && octets <= maxTextOctets
}

func segmentsOf(entries []*entry) [][]byte {
	var segments [][]byte
	for _, e := range entries {
		segments = append(segments, e.Messages...)
	}
	return segments
}

// lengthened repeats the segments, so that the UE which is paged last still gets them all. The DU
// allows it no time to read SIB1. Only whole repeats keep every segment in each run of windows.
func lengthened(segments [][]byte, periodicity rrc.Frames) [][]byte {
	missedWindows := ceilDiv(int(sib1Delay), int(periodicity))
	return slices.Repeat(segments, 1+ceilDiv(missedWindows, len(segments)))
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
