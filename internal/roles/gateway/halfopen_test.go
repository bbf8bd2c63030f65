package gateway_test

import (
	"net"
	"net/netip"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// startCable passes the UDP packets of one client to a port of loopback and back, until it is closed.
func startCable(t *testing.T, port uint16) *net.UDPConn {
	server := netip.AddrPortFrom(netip.MustParseAddr("127.0.0.1"), port)
	cable := must(net.ListenUDP("udp4", &net.UDPAddr{IP: server.Addr().AsSlice()}))
	t.Cleanup(func() { _ = cable.Close() }) // the test may have closed it
	go func() {
		var client netip.AddrPort
		packet := make([]byte, 1<<16)
		for {
			size, from, err := cable.ReadFromUDPAddrPort(packet)
			if err != nil {
				return
			}
			to := client
			if from != server {
				client = from
				to = server
			}
			_, _ = cable.WriteToUDPAddrPort(packet[:size], to) // SCTP sends a lost packet again
		}
	}()
	return cable
}

func TestAHalfOpenAssociationBlocksNothingAndIsFoundOut(t *testing.T) {
	t.Parallel()
	s := servetest.Start(t, servetest.Gateway, func(f *config.File) { f.Gateway.Listen.Mode = sctp.UDP })
	notifications := subscribe(t, s, namf.Answers)
	node := newGNB(1, 1)

	address := s.Gateway.Endpoint()
	cable := startCable(t, address.UDPPort)
	address.UDPPort = netip.MustParseAddrPort(cable.LocalAddr().String()).Port()
	n2 := free5gc.Association{Transport: dial(t, address)}
	must(n2.Setup(t.Context(), free5gc.SetupRequest(node.Identity())))
	s.Log.Await(t, "a node has joined", 1)
	check(t, cable.Close())

	restarted := join(t, s, node)
	must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: warning(1), WantAnswers: true}))
	restarted.answer(node, writeReplace)
	next(t, notifications)

	s.Log.Await(t, "the peer has stopped answering", 1)
	if nodes := must(namfOf(s).WatchNodes(t.Context(), "", "")).Nodes; len(nodes) != 1 {
		t.Fatalf("the roster has %+v, want one node", nodes)
	}
	must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: warning(2)}))
	restarted.answer(node, writeReplace)
}
