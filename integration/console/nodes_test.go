package console

import (
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
)

// joinWithoutCellReports connects a node that has OCUDU's name, and answers as it does.
func joinWithoutCellReports(t *testing.T, s *servetest.Server) {
	config := plugin.DefaultConfig()
	config.Name = "ocucp01"
	node, err := plugin.New(config)
	check(t, err)
	conn, err := s.Gateway.Endpoint().Dial(t.Context(), s.Logger)
	check(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = free5gc.Association{Transport: conn}.Setup(t.Context(), free5gc.SetupRequest(node.Identity()))
	check(t, err)
	s.Log.Await(t, "a node has joined", 1)

	go func() {
		for {
			pdu, err := conn.Receive(t.Context())
			if err != nil {
				return
			}
			request, _ := free5gc.Parse(pdu)
			response, _ := free5gc.Marshal(&free5gc.WriteReplaceWarningResponse{Key: namf.KeyOf(request)})
			_ = conn.Send(t.Context(), response) // the next read fails too
		}
	}()
}

func TestInChromiumAnAlertAtOCUDUIsAcceptedAndNotOnTheAir(t *testing.T) {
	t.Parallel()
	p, s := openServer(t, "gateway: {listen: '127.0.0.1:0', ocudu: {allowWider: true}}\n"+servetest.CBC)
	joinWithoutCellReports(t, s)

	p.compose("extreme", "Go", "24.78,120.99,5km")
	p.sendAndConfirm()
	p.await("#outcome", "Alert 1 was accepted, cells not reported")
	p.await("#alerts", "gNB 1 of 208/93: accepted, cells not reported")
	p.await("#alerts", "It reaches further than asked through gNB 1 of 208/93: it drops the coordinates")
}

func TestInChromiumPhonesHearStandIns(t *testing.T) {
	t.Parallel()
	p, s := openServer(t, servetest.StandInGateway+servetest.CBC)

	gnb := s.Join(t, vectors.FreeRanUESetup)
	p.await("#inspected", "Cell 0x314000")
	p.activate("#add-phone") // in the middle of the map, which has moved to the cell
	p.await("#phone-1", "0x314000")
	p.nrcast("send", "--type", "extreme", "--everywhere", "Leave the coast")
	p.await("#phone-1.ringing", "Leave the coast")
	p.await("#alert-1 .arrival", "Reached 1 phone")
	p.screenshot("stand-in.png")

	check(t, gnb.Send(t.Context(), vectors.FreeRanUEArrival))
	p.await("#phone-1", "0x314001")
	p.await("#inspected", "Cell 0x314001")
	s.Leave(t, gnb)
	p.awaitGone("#phone-1", "0x314001")
	p.awaitCount("#inspected option", 0)
}
