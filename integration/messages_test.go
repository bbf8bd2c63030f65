package integration

import (
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// as fails the test unless an NGAP message is of type M.
func as[M free5gc.Message](t testing.TB, message free5gc.Message) M {
	t.Helper()
	typed, ok := message.(M)
	if !ok {
		t.Fatalf("got a %T, want a %T", message, typed)
	}
	return typed
}

func marshal(t testing.TB, message free5gc.Message) []byte {
	pdu, err := free5gc.Marshal(message)
	check(t, err)
	return pdu
}

// segmentOf returns the segment in a warning SIB. SIB6 counts as a warning's only segment.
func segmentOf(t testing.TB, sib rrc.SIB) rrc.Segment {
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

func segmentKey(segment rrc.Segment) cbs.Key {
	return cbs.Key{ID: cbs.MessageIdentifier(segment.MessageIdentifier), Serial: cbs.SerialNumber(segment.SerialNumber)}
}
