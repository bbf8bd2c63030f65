package schedule

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// This file has what one request to OCUDU's DU can hold.

const (
	// sib1Delay is how long a paged UE may take to read SIB1, if it misses one.
	sib1Delay = 2 * rrc.SIB1Period
	// schedulingAhead allows for the DU's deciding on a slot before it is sent.
	schedulingAhead = 100 * time.Millisecond
)

func limitsOf(du ocudu.DU) pws.DU {
	return pws.DU{
		MaxTextOctets:     ocudu.MaxTextOctets,
		NoETWSCoordinates: true,
		NoSIB6:            du.Lacks[0],
		NoSIB7:            du.Lacks[1],
		NoSIB8:            du.Lacks[2],
	}
}

func fitsRequest(segments [][]byte) bool {
	octets := 0
	for _, segment := range segments {
		octets += len(segment)
	}
	return len(segments) <= rrc.MaxSegments && octets <= ocudu.MaxTextOctets
}

func segmentsOf(entries []*entry) [][]byte {
	var segments [][]byte
	for _, e := range entries {
		segments = append(segments, e.Messages...)
	}
	return segments
}

// lengthened repeats the list of segments, which makes the DU broadcast for longer. Otherwise the UE that is paged
// last would miss some while it reads SIB1. The list is repeated whole, so that the segments keep rotating evenly.
func lengthened(segments [][]byte, periodicity rrc.Frames) [][]byte {
	missedWindows := ceilDiv(int(sib1Delay), int(periodicity))
	return slices.Repeat(segments, 1+ceilDiv(missedWindows, len(segments)))
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
