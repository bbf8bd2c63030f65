package air_test

import (
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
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
