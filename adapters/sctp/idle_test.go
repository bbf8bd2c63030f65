package sctp

import (
	"testing"
	"time"
)

func TestAnIdleAssociationOutlastsItsHeartbeats(t *testing.T) {
	eachPairing(t, func(t *testing.T, listener *Listener, clientMode Mode) {
		if clientMode == listener.Mode() {
			t.Skip("an implementation takes its own heartbeats")
		}
		client, server := connect(t, listener, clientMode)
		time.Sleep(4 * heartbeatInterval)
		checkTransfer(t, client, server, []Message{{Protocol: NGAPProtocol, Data: []byte("still there")}})
	})
}
