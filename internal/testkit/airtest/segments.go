package airtest

import (
	"testing"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// SegmentOf returns the segment in a warning SIB. SIB6 counts as a warning's only segment.
func SegmentOf(t testing.TB, sib rrc.SIB) rrc.Segment {
	switch sib := sib.(type) {
	case *rrc.SIB6:
		return rrc.Segment{MessageIdentifier: sib.MessageIdentifier, SerialNumber: sib.SerialNumber, Last: true}
	case *rrc.SIB7:
		return sib.Segment
	case *rrc.SIB8:
		return sib.Segment
	default:
		t.Fatalf("%v carries no warning", sib.Type())
		return rrc.Segment{}
	}
}

// KeyOf returns the key of the warning that a segment belongs to.
func KeyOf(segment rrc.Segment) cbs.Key {
	return cbs.Key{ID: cbs.MessageIdentifier(segment.MessageIdentifier), Serial: cbs.SerialNumber(segment.SerialNumber)}
}
