package servetest

import (
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/sctp"
)

// TwoTowns is a gNB with a cell in each of two tracking areas, 111 km apart.
const TwoTowns = `
gnb:
  linkIp: 127.0.0.1:0
  cells:
    - {nci: 0x10, tac: 1, position: "24,121", radius: 10km}
    - {nci: 0x11, tac: 0x123456, position: "25,121", radius: 10km}
`

// StandInGateway is a gateway that stands in for the gNBs of PacketRusher and free-ran-ue.
const StandInGateway = `gateway:
  listen: '127.0.0.1:0'
  standIn: {nodes: [PacketRusher, gNB], linkIp: '127.0.0.1:0', position: '24.78,120.99', radius: 10km}
`

// Join connects a node to the gateway with an NG Setup Request. Like a stock simulator, it answers nothing.
func (s *Server) Join(t testing.TB, setup []byte) *sctp.Conn {
	t.Helper()
	joined := strings.Count(s.Log.String(), "a node has joined")
	conn, err := s.Gateway.Endpoint().Dial(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	if err := conn.Send(t.Context(), setup); err != nil {
		t.Fatal(err)
	}
	s.Log.Await(t, "a node has joined", joined+1)
	return conn
}

// Leave returns when the gateway has seen a node's association end.
func (s *Server) Leave(t testing.TB, conn *sctp.Conn) {
	t.Helper()
	ended := strings.Count(s.Log.String(), "an association has ended")
	if err := conn.Close(); err != nil {
		t.Fatal(err)
	}
	s.Log.Await(t, "an association has ended", ended+1)
}
