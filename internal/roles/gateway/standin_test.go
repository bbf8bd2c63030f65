package gateway_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

func standInFor(nodes ...string) func(*config.File) {
	return func(f *config.File) {
		f.Gateway.StandIn = &gateway.StandIn{Nodes: nodes, LinkIP: endpoint.Host{Name: "127.0.0.1"}}
	}
}

func (p peer) wantPDU(what string, want []byte) {
	p.t.Helper()
	if got := p.read().Data; !bytes.Equal(got, want) {
		p.t.Fatalf("got %x, want %s", got, what)
	}
}

func (p peer) wantCompleted(cell rrc.CellIdentity) {
	p.t.Helper()
	cells := must(free5gc.Parse(p.read().Data)).(*free5gc.WriteReplaceWarningResponse).Completed.AllCells()
	if len(cells) != 1 || cells[0].Cell != cell {
		p.t.Fatalf("the answer names %v, want cell %s", cells, cell)
	}
}

func TestAStandInAnswersAnAMFsOwnWarningsAndAllElseIsRelayed(t *testing.T) {
	t.Parallel()
	r := startRelay(t, standInFor("0x314"))
	node, amf := r.associate(t)
	node.write(0, vectors.FreeRanUESetup)
	amf.wantPDU("the node's NG Setup", vectors.FreeRanUESetup)
	welcome := vectors.NamedNGAP(t, "ng-setup-response").Hex
	amf.write(0, welcome)
	node.wantPDU("the AMF's response", welcome)

	amf.write(0, warning(1))
	amf.wantCompleted(0x314000)

	// The AMF learns that the cell which the UE is in has no warnings.
	node.write(0, vectors.FreeRanUEArrival) // on the indication's stream, as SCTP keeps no order between two
	restart := must(free5gc.Parse(amf.read().Data)).(*free5gc.PWSRestartIndication)
	if !slices.Equal(restart.Cells, []rrc.CGI{{PLMN: home, Cell: 0x314001}}) {
		t.Errorf("%v have restarted", restart.Cells)
	}
	amf.wantPDU("the UE's message", vectors.FreeRanUEArrival)
	node.write(1, vectors.FreeRanUEArrival)
	amf.wantPDU("the next UE's message, with no restart", vectors.FreeRanUEArrival)
	amf.write(0, warning(1))
	amf.wantCompleted(0x314001)

	const downlinkNAS = "\x00\x04\x40\x03\x00\x00\x00"
	amf.write(1, []byte(downlinkNAS))
	node.wantPDU("the first PDU that is not about a broadcast", []byte(downlinkNAS))
}

func TestAStandInFollowsARANConfigurationUpdate(t *testing.T) {
	t.Parallel()
	s := servetest.Start(t, servetest.Gateway, standInFor("*"))
	node := join(t, s, newGNB(5, 1))
	instance := func() namf.Instance {
		nodes := must(namfOf(s).WatchNodes(t.Context(), "", "")).Nodes
		if len(nodes) != 1 {
			t.Fatalf("the roster has %v", nodes)
		}
		return nodes[0].Instance
	}
	s.Log.Await(t, "a node has joined", 1)
	first := instance()

	node.send(new(free5gc.RANConfigurationUpdate))
	s.Log.Await(t, "a node has joined", 2)
	if instance() != first {
		t.Error("an update that changes nothing has cost the stand-in its warnings")
	}

	areas := free5gc.SetupRequest(newGNB(5, 1).Identity()).TrackingAreas
	areas = append(areas, free5gc.TrackingArea{TAC: 2, Networks: areas[0].Networks})
	node.send(&free5gc.RANConfigurationUpdate{TrackingAreas: areas})
	s.Log.Await(t, `cells="[0x50 0x51]"`, 1)
	s.Log.Await(t, "a node has joined", 3)
	if instance() == first {
		t.Error("the roster does not show that the stand-in has restarted")
	}
}

func TestAnExcludeOfTheFilesWinsOverStandInAndTheDefaultDoesNot(t *testing.T) {
	t.Parallel()
	for exclude, want := range map[string]string{
		"":                        "nrcast stands in for a node",
		", exclude: [UERANSIM-*]": "excluded from broadcasts",
	} {
		s := servetest.Start(t, "gateway: {listen: '127.0.0.1:0'"+exclude+"}", standInFor("UERANSIM-*"))
		setup := free5gc.SetupRequest(newGNB(1, 1).Identity())
		setup.Name = "UERANSIM-gnb-208-93-1"
		dial(t, s.Gateway.Endpoint()).send(setup)
		s.Log.Await(t, want, 1)
	}
}
