package gateway_test

import (
	"context"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

func copyLoop(to, from *sctp.Conn) {
	for {
		m, err := from.Read(context.Background())
		if err != nil || to.Write(context.Background(), m) != nil {
			return
		}
	}
}

func pair(t testing.TB) (near, far *sctp.Conn) {
	listener := must(endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1"}}.Listen(t.Context(), quiet))
	defer listener.Close()
	near, far = must(sctp.Dial(t.Context(), listener.Address(), sctp.Config{})), must(listener.Accept(t.Context()))
	t.Cleanup(func() { _, _ = near.Close(), far.Close() })
	return near, far
}

// BenchmarkRoundTrip has the gateway against two bare copy loops, for a PDU of UE signalling.
func BenchmarkRoundTrip(b *testing.B) {
	const uplinkNASTransport = 46
	pdu := sctp.Message{Stream: 1, Protocol: sctp.NGAPProtocol, Data: append([]byte{0, uplinkNASTransport, 0x40}, make([]byte, 97)...)}
	roundTrip := func(node, amf *sctp.Conn) bench.Side {
		go copyLoop(amf, amf)
		return bench.Side{Batch: 200, Do: func() {
			if err := node.Write(context.Background(), pdu); err != nil {
				b.Fatal(err)
			}
			must(node.Read(context.Background()))
		}}
	}
	bareNode, in := pair(b)
	out, bareAMF := pair(b)
	go copyLoop(out, in)
	go copyLoop(in, out)
	_, associate := withAMF(b)
	node, amf := associate()
	bench.Compare(b, roundTrip(bareNode, bareAMF), roundTrip(node.Conn, amf.Conn))
}

// BenchmarkFanOut has 1,000 gNBs against 100, by gNB, from the Namf request to the
// last notification.
func BenchmarkFanOut(b *testing.B) {
	fanOut := func(nodes int) bench.Side {
		s := servetest.Start(b, servetest.Gateway)
		for id := range uint32(nodes) {
			node := nodeIn(id, rrc.TAC(id))
			handler, n2 := free5gc.NewHandler(node), free5gc.Association{Transport: must(s.Gateway.Endpoint().Dial(b.Context(), quiet))}
			must(n2.Setup(b.Context(), free5gc.SetupRequest(node.Identity())))
			go n2.Serve(context.Background(), func(pdu []byte) []byte { return handler.Answer(0, pdu) }) //nolint:errcheck // it ends with the gateway
		}
		s.Log.Await(b, "a node has joined", nodes)
		notifications, transfer := subscribe(b, s, namf.Answers), namf.Transfer{PDU: warning(1), WantAnswers: true}
		return bench.Side{Units: nodes, Batch: 1000 / nodes, Do: func() {
			for range must(namfOf(s).Transfer(b.Context(), transfer)).Nodes {
				<-notifications
			}
		}}
	}
	bench.Compare(b, fanOut(100), fanOut(1000))
}
