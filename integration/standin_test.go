package integration

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

// A simulatorLab has gNBs that, like stock simulators, answer nothing.
type simulatorLab struct {
	*servetest.Server
	t *testing.T
}

func startSimulatorLab(t *testing.T, yaml string, changes ...func(*config.File)) simulatorLab {
	return simulatorLab{Server: servetest.Start(t, yaml, changes...), t: t}
}

// run runs a command, checks its exit code and some of its output, and returns all of that.
func (l simulatorLab) run(wantCode int, args []string, texts ...string) string {
	l.t.Helper()
	command := process.Nrcast(l.t, append(args, "--server", l.HTTP.URL())...)
	code := command.AwaitExit()
	output := command.Log.String()
	for _, text := range texts {
		if !strings.Contains(output, text) {
			l.t.Errorf("%q does not print %q", command, text)
		}
	}
	if code != wantCode {
		l.t.Fatalf("%q exits with %d", command, code)
	}
	return output
}

func (l simulatorLab) startPhone(args ...string) *process.Process {
	phone := []string{"ue", "--gnb", l.StandIns.Radio().String(), "--position", "24.78,120.99", "--timeout", "60s"}
	return process.Nrcast(l.t, append(phone, args...)...)
}

func sendNear(text string) []string {
	return []string{"send", "--type", "extreme", "--circle", "24.78,120.99,5km", "--period", "2s", text}
}

// packetRusherSetup returns the NG Setup of another of its gNBs.
func packetRusherSetup(t *testing.T, id uint32) []byte {
	setup, err := free5gc.Parse(vectors.PacketRusherSetup)
	check(t, err)
	setup.(*free5gc.NGSetupRequest).Node.ID = id
	pdu, err := free5gc.Marshal(setup)
	check(t, err)
	return pdu
}

func TestStandInsComeAndGoWithTheSimulatorsGNBs(t *testing.T) {
	t.Parallel()
	l := startSimulatorLab(t, servetest.StandInGateway+servetest.CBC)
	var gnbs []*sctp.Conn
	for id := range uint32(5) {
		gnbs = append(gnbs, l.Join(t, packetRusherSetup(t, 8+id)))
	}

	const note = "nrcast stands in for gNB 8 of 208/93 and 4 other nodes"
	l.run(0, sendNear("First"), "gNB 12 of 208/93, cell 0xc000: on air", note)
	l.run(0, []string{"list"}, note)
	l.run(0, []string{"nodes"}, "nrcast stands in for it", "own UEs do not")
	l.run(0, []string{"nodes", "--json"}, `"standIn":true`)
	l.run(0, []string{"mbs", "start", "000001"})
	l.run(0, []string{"mbs", "list"}, "gNB 9 of 208/93: on air; nrcast stands in")
	l.startPhone("--cell", "0xb000", "--session", "000001", "--expect", "session 000001").AwaitSuccess()
	phone := l.startPhone("--cell", "0x9000")
	phone.AwaitLog("First")

	// Those that have gone are off the air, and hold up no command.
	for _, gnb := range gnbs[1:] {
		l.Leave(t, gnb)
	}
	phone.AwaitLog("the cell no longer answers")
	l.run(0, []string{"cancel", "--all"}, "cell 0x8000: stopped")
	l.run(0, []string{"mbs", "stop", "000001"})
	if output := l.run(0, sendNear("Second")); strings.Contains(output, "gNB 9") {
		t.Error("a gNB that has gone is listed")
	}

	// One that comes back gets what is live. Its phone holds the value tag of the first alert.
	l.Join(t, packetRusherSetup(t, 9))
	phone.AwaitLog("Second")
}

func TestAStandInTakesTheCellThatItsNodeShowsAndKeepsItsBroadcasts(t *testing.T) {
	t.Parallel()
	l := startSimulatorLab(t, servetest.StandInGateway+servetest.CBC)
	gnb := l.Join(t, vectors.FreeRanUESetup)
	l.run(0, sendNear("Leave"), "cell 0x314000: on air")
	l.run(0, []string{"mbs", "start", "000001"})
	phone := l.startPhone()
	phone.AwaitLog("camps on 208/93 NR cell 0x314000")

	check(t, gnb.Send(t.Context(), vectors.FreeRanUEArrival))
	phone.AwaitLog("camps on 208/93 NR cell 0x314001")
	l.startPhone("--cell", "0x314001", "--expect", "Leave").AwaitSuccess()
	l.startPhone("--cell", "0x314001", "--session", "000001", "--expect", "session 000001").AwaitSuccess()
	l.run(0, []string{"cancel", "--all"}, "cell 0x314001: stopped")
	l.run(0, []string{"mbs", "stop", "000001"})
}

func TestARestartedServerDoesNotWaitForTheStandInsOfItsLastRun(t *testing.T) {
	t.Parallel()
	stateDir := t.TempDir()
	port := uint16(process.FreePort(t))
	sameServer := func(f *config.File) {
		f.StateDir = stateDir
		f.Gateway.Listen.Port = port // which names the folder of sessions
	}
	before := startSimulatorLab(t, servetest.StandInGateway+servetest.CBC, sameServer)
	before.Join(t, packetRusherSetup(t, 8))
	before.Join(t, packetRusherSetup(t, 9))
	before.run(0, sendNear("Leave"))
	before.run(0, []string{"mbs", "start", "000001"})
	before.Stop()

	after := startSimulatorLab(t, servetest.StandInGateway+servetest.CBC, sameServer)
	after.Join(t, packetRusherSetup(t, 8))
	after.startPhone("--expect", "Leave").AwaitSuccess()
	after.run(0, []string{"cancel", "--all"}, "cell 0x8000: stopped")
	after.run(0, []string{"mbs", "stop", "000001"})
}

func TestStandInsShareTheRadioLinkAndTheShapesWithTheServersOwnCells(t *testing.T) {
	t.Parallel()
	link := process.LoopbackPort(process.FreePort(t))
	l := startSimulatorLab(t, fmt.Sprintf(`
gateway: {listen: '127.0.0.1:0', standIn: {nodes: [8], linkIp: '%s'}}
gnb: {linkIp: '%[1]s', subcarrierSpacing: 30, cells: [{position: '24.78,120.99', radius: 10km}]}
cbc: {}`, link))
	l.Join(t, vectors.PacketRusherSetup)

	l.run(0, sendNear("Leave"), "cell 0x10: on air", "cell 0x8000: on air", "stands in for gNB 8 of 208/93:")
	l.startPhone("--cell", "0x10", "--expect", "Leave").AwaitSuccess()
	l.startPhone("--cell", "0x8000", "--expect", "Leave").AwaitSuccess()
}

func TestANodeThatHasNeverAnsweredGetsAHint(t *testing.T) {
	t.Parallel()
	l := startSimulatorLab(t, servetest.Gateway+servetest.GNB+servetest.CBC)
	l.Join(t, vectors.PacketRusherSetup)
	hint := []string{"no warning has ever been answered by gNB 8 of 208/93.", "gateway.standIn", "gateway.exclude"}
	l.run(1, sendNear("Leave"), hint...)
	l.run(1, []string{"cancel", "--all"}, hint...)
}
