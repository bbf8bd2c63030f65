package sctp

import (
	"net/netip"
	"testing"
)

// Linux has all of 127.0.0.0/8 on loopback, and by itself answers from 127.0.0.1.
func TestAWildcardListenerAnswersFromTheAddressDialled(t *testing.T) {
	listener, err := Listen(Address{AddrPort: netip.MustParseAddrPort("0.0.0.0:0")}, Config{Mode: UDP})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()

	for _, dialled := range []string{"127.0.0.2", "127.0.0.1"} {
		t.Run(dialled, func(t *testing.T) {
			listener.address.AddrPort = netip.AddrPortFrom(netip.MustParseAddr(dialled), listener.address.Port())
			client, server := connect(t, listener, UDP)
			checkTransfer(t, server, client, []Message{{Protocol: NGAPProtocol, Data: []byte("answer")}})
		})
	}
}
