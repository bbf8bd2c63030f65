package sctp

import "testing"

// sixtyThousandCells is the size of a Warning Area List of that many NR cells.
const sixtyThousandCells = 60_000 * 9

func TestOnlyAMessageOverTheLimitFails(t *testing.T) {
	eachPairing(t, func(t *testing.T, listener *Listener, clientMode Mode) {
		client, server := connect(t, listener, clientMode)
		checkFailsAlone(t, server, client, MaxMessage+1)
		checkTransfer(t, server, client, []Message{{Protocol: NGAPProtocol, Data: make([]byte, sixtyThousandCells)}})
	})
}

// checkFailsAlone sends a message that is too large, and then a small one each way.
func checkFailsAlone(t *testing.T, from, to *Conn, size int) {
	t.Helper()
	err := from.Send(within(t, patience), make([]byte, size))
	wantError(t, "Send of too large a message", err, ErrMessageSize)

	next := []Message{{Protocol: NGAPProtocol, Data: []byte("next")}}
	checkTransfer(t, from, to, next)
	checkTransfer(t, to, from, next)
}
