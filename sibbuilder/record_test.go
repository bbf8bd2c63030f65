package sibbuilder_test

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// This file lets a test judge what any UE could receive, with no UE of ours.

// sib1Delays is the times that a UE may take to act on a SIB1. Each is also tried with one slot more.
var sib1Delays = []rrc.Frames{0, 1, 2, 3, 4}

// A heard is a paging for a warning, a SIB1 or a segment of a warning SIB.
type heard struct {
	slot    rrc.Slot
	paging  bool
	sib1    bool
	sib     rrc.SIBType // as NR numbers it
	serial  uint16
	segment int
	last    bool
}

// A record is what a cell has sent, in order.
type record []heard

func recordOf(s *airtest.Scene) record {
	var r record
	for _, tx := range s.Sent {
		h := heard{slot: tx.Slot}
		switch tx.Channel {
		case rrc.ChannelShortMessage:
			h.paging = rrc.ShortMessage(tx.Payload[0])&rrc.ETWSAndCMASIndication != 0
		case rrc.ChannelLTEPaging:
			h.paging = true
		case rrc.ChannelSIB1, rrc.ChannelLTESIB1:
			h.sib1 = true
		case rrc.ChannelSI:
			h.describe(s.FirstSIB(tx))
		case rrc.ChannelLTESI:
			message, err := lte.ParseSystemInformation(tx.Payload, s.Config.Profile)
			if err != nil {
				s.T.Fatal(err)
			}
			h.describe(message.SIBs[0])
		default:
		}
		r = append(r, h)
	}
	return r
}

// describe takes a SIB of either radio.
func (h *heard) describe(sib interface{ Type() rrc.SIBType }) {
	switch sib := sib.(type) {
	case *rrc.SIB6:
		h.describeSegment(rrc.TypeSIB6, rrc.Segment{SerialNumber: sib.SerialNumber, Last: true})
	case *lte.SIB10:
		h.describeSegment(rrc.TypeSIB6, rrc.Segment{SerialNumber: sib.SerialNumber, Last: true})
	case *rrc.SIB7:
		h.describeSegment(rrc.TypeSIB7, sib.Segment)
	case *lte.SIB11:
		h.describeSegment(rrc.TypeSIB7, sib.Segment)
	case *rrc.SIB8:
		h.describeSegment(rrc.TypeSIB8, sib.Segment)
	case *lte.SIB12:
		h.describeSegment(rrc.TypeSIB8, sib.Segment)
	}
}

func (h *heard) describeSegment(sib rrc.SIBType, segment rrc.Segment) {
	h.sib = sib
	h.serial = segment.SerialNumber
	h.segment = segment.Number
	h.last = segment.Last
}

// from returns what is sent in a slot and later.
func (r record) from(slot rrc.Slot) record {
	start, _ := slices.BinarySearchFunc(r, slot, func(h heard, slot rrc.Slot) int { return int(h.slot - slot) })
	return r[start:]
}

func (r record) nextSIB1(from rrc.Slot) rrc.Slot {
	rest := r.from(from)
	return rest[slices.IndexFunc(rest, func(h heard) bool { return h.sib1 })].slot
}

// pagings returns the slots with a paging, from start up to end.
func (r record) pagings(start, end rrc.Slot) []rrc.Slot {
	var slots []rrc.Slot
	for _, h := range r.from(start) {
		if h.paging && h.slot < end {
			slots = append(slots, h.slot)
		}
	}
	return slots
}

// firstOf returns the first SIB with a warning's serial number, or zero.
func (r record) firstOf(serial uint16) rrc.SIBType {
	for _, h := range r {
		if h.sib != 0 && h.serial == serial {
			return h.sib
		}
	}
	return 0
}

// hasWhole reports whether a SIB has every segment of a warning.
func (r record) hasWhole(sib rrc.SIBType, serial uint16) bool {
	segments := make(map[int]bool)
	count := 0
	for _, h := range r {
		if h.sib != sib || h.serial != serial {
			continue
		}
		segments[h.segment] = true
		if h.last {
			count = h.segment + 1
		}
		if len(segments) == count {
			return true
		}
	}
	return false
}

// forEachUE calls check with what a UE can receive, for each paging from start up to
// end and each delay. A UE has the SIB1 of its occasion's own slot, or only the next.
func forEachUE(s *airtest.Scene, start, end rrc.Slot, check func(name string, received record)) {
	s.T.Helper()
	r := recordOf(s)
	occasions := r.pagings(start, end)
	if len(occasions) == 0 {
		s.T.Fatalf("no paging from slot %d to %d", start, end)
	}
	for _, occasion := range occasions {
		for _, sib1 := range []rrc.Slot{r.nextSIB1(occasion), r.nextSIB1(occasion + 1)} {
			for _, frames := range sib1Delays {
				delay := s.Node.SubcarrierSpacing().SlotsIn(frames)
				for _, ready := range []rrc.Slot{sib1 + delay, sib1 + delay + 1} {
					check(fmt.Sprintf("paged in slot %d and ready in %d", occasion, ready), r.from(ready))
				}
			}
		}
	}
}
