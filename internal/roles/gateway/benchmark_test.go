package gateway_test

import (
	"context"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// copyLoop is the least that a relay can do. It ends when either connection does.
func copyLoop(to, from *sctp.Conn) {
	for {
		m, err := from.Read(context.Background())
		if err != nil {
			return
		}
		if err := to.Write(context.Background(), m); err != nil {
			return
		}
	}
}

// connectedPair returns the two ends of a direct association.
func connectedPair(t testing.TB) (near, far peer) {
	listener := listen(t)
	near = newPeer(t, must(sctp.Dial(t.Context(), listener.Address(), sctp.Config{})))
	far = newPeer(t, must(listener.Accept(t.Context())))
	return near, far
}

// BenchmarkRoundTrip compares the gateway with two bare copy loops, for a PDU of UE signalling.
func BenchmarkRoundTrip(b *testing.B) {
	const uplinkNASTransport = 46
	pdu := make([]byte, 100)
	copy(pdu, []byte{0, uplinkNASTransport, 0x40})
	message := sctp.Message{Stream: 1, Protocol: sctp.NGAPProtocol, Data: pdu}

	roundTrip := func(node, amf peer) bench.Side {
		go copyLoop(amf.Conn, amf.Conn) // the AMF echoes
		return bench.Side{Batch: 200, Do: func() {
			if err := node.Write(context.Background(), message); err != nil {
				b.Fatal(err)
			}
			must(node.Read(context.Background()))
		}}
	}

	bareNode, nodeSide := connectedPair(b)
	amfSide, bareAMF := connectedPair(b)
	go copyLoop(amfSide.Conn, nodeSide.Conn)
	go copyLoop(nodeSide.Conn, amfSide.Conn)

	node, amf := startRelay(b).associate(b)
	bench.Compare(b, roundTrip(bareNode, bareAMF), roundTrip(node, amf))
}

// connectAndServe connects a node that answers requests until the gateway stops.
func connectAndServe(b *testing.B, s *servetest.Server, node *plugin.Node) {
	conn := must(s.Gateway.Endpoint().Dial(b.Context(), quiet))
	n2 := free5gc.Association{Transport: conn}
	must(n2.Setup(b.Context(), free5gc.SetupRequest(node.Identity())))

	handler := free5gc.NewHandler(node)
	go func() {
		defer conn.Close()
		_ = n2.Serve(context.Background(), func(pdu []byte) []byte { return handler.Answer(0, pdu) })
	}()
}

// BenchmarkFanOut compares the time per gNB with 1,000 gNBs and with 100, from the
// Namf request to the last notification.
func BenchmarkFanOut(b *testing.B) {
	fanOut := func(nodes int) bench.Side {
		s := servetest.Start(b, servetest.Gateway)
		for id := range uint32(nodes) {
			connectAndServe(b, s, newGNB(id, rrc.TAC(id)))
		}
		s.Log.Await(b, "a node has joined", nodes)

		notifications := subscribe(b, s, namf.Answers)
		transfer := namf.Transfer{PDU: warning(1), WantAnswers: true}
		return bench.Side{Units: nodes, Batch: 1000 / nodes, Do: func() {
			result := must(namfOf(s).Transfer(b.Context(), transfer))
			for range result.Nodes {
				<-notifications
			}
		}}
	}
	bench.Compare(b, fanOut(100), fanOut(1000))
}

// BenchmarkRejoin measures the time from a gNB's connecting until a caller that watches
// the roster has sent it 1,000 warnings, one transfer after another, and has all the answers.
func BenchmarkRejoin(b *testing.B) {
	const warnings = 1000
	s := servetest.Start(b, servetest.Gateway)
	client := namfOf(s)
	notifications := make(chan namf.Notification, warnings)
	url := servetest.Mock(b, namf.Callback(func(n namf.Notification) { notifications <- n }))
	subscription := namf.Subscription{Class: namf.Answers, Callback: url, Caller: "a", Extended: true}
	must(client.Subscribe(b.Context(), subscription))

	var roster namf.Roster
	for b.Loop() {
		joined := len(roster.Nodes)
		connectAndServe(b, s, newGNB(uint32(joined), 1))
		for len(roster.Nodes) == joined {
			roster = must(client.WatchNodes(b.Context(), "a", roster.Version))
		}
		newest := []namf.Instance{roster.Nodes[joined].Instance}
		transfer := namf.Transfer{WantAnswers: true, Caller: "a", Instances: newest}
		for serial := range cbs.SerialNumber(warnings) {
			transfer.PDU = warning(serial)
			must(client.Transfer(b.Context(), transfer))
		}
		for range warnings {
			if n := next(b, notifications); n.Failure != nil {
				b.Fatal(n.Failure)
			}
		}
	}
}
