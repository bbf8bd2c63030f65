package integration

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// amfConfig has the addresses of free5gc's stock file, and the least else that the AMF takes.
const amfConfig = `info: {version: 1.0.9}
logger: {enable: true, level: info}
configuration:
  amfName: AMF
  ngapIpList: [127.0.0.18]
  sbi: {scheme: http, registerIPv4: 127.0.0.18, bindingIPv4: 127.0.0.18, port: 8000}
  nrfUri: http://127.0.0.10:8000
  serviceNameList: [namf-comm]
  servedGuamiList: [{plmnId: &home {mcc: '208', mnc: '93'}, amfId: cafe00}]
  supportTaiList: [{plmnId: *home, tac: '000001'}]
  plmnSupportList: [{plmnId: *home, snssaiList: [{sst: 1, sd: '010203'}]}]
  supportDnnList: [internet]
  security: {integrityOrder: [NIA2], cipheringOrder: [NEA0]}
  networkName: {full: lab, short: lab}
  t3502Value: 720
  t3512Value: 3600
  t3513: &timer {enable: true, expireTime: 6s, maxRetryTimes: 4}
  t3522: *timer
  t3550: *timer
  t3555: *timer
  t3560: *timer
  t3565: *timer
  t3570: *timer
`

// startAMF runs the free5gc AMF that NRCAST_AMF_BIN names, at its usual loopback address.
func startAMF(t *testing.T) *process.Process {
	t.Helper()
	path := testenv.NeedPeer(t, "NRCAST_AMF_BIN")
	testenv.NeedKernelSCTP(t)
	amf := process.Start(t, path, "-c", writeFile(t, "amfcfg.yaml", amfConfig))
	amf.AwaitLog("Listen on 127.0.0.18:38412")
	return amf
}

// serveExample runs a copy of an example, so that its state is the test's own.
func serveExample(t *testing.T, name string) *process.Process {
	t.Helper()
	example, err := os.ReadFile(filepath.Join("..", "examples", name))
	check(t, err)
	server := process.Nrcast(t, "serve", "--config", writeFile(t, name, string(example)))
	server.AwaitLog("serving HTTP")
	return server
}

// changedFile returns a copy of a peer's file, in which each old text is replaced by the next.
func changedFile(t *testing.T, path string, oldNew ...string) string {
	t.Helper()
	stock, err := os.ReadFile(path)
	check(t, err)
	for pair := range slices.Chunk(oldNew, 2) {
		if !strings.Contains(string(stock), pair[0]) {
			t.Fatalf("%s has no %q", path, pair[0])
		}
	}
	return writeFile(t, filepath.Base(path), strings.NewReplacer(oldNew...).Replace(string(stock)))
}

// TestBesideFree5gcAndUERANSIM takes a built UERANSIM from NRCAST_UERANSIM_DIR, and uses its usual loopback ports.
func TestBesideFree5gcAndUERANSIM(t *testing.T) {
	ueransimDir := testenv.NeedPeer(t, "NRCAST_UERANSIM_DIR")
	amf := startAMF(t)
	t.Setenv("XDG_STATE_HOME", t.TempDir())

	// Our gNB connects straight to free5gc's AMF.
	const directConfig = "http: {listen: '127.0.0.1:0'}\ngnb: {id: 3, linkIp: 127.0.0.3}"
	direct := process.Nrcast(t, "serve", "--config", writeFile(t, "direct.yaml", directConfig))
	direct.AwaitLog(`NG Setup is done with \"AMF\"`)

	// So does nr-gnb. Through the gateway it would be relayed, and kept from warnings.
	lab := serveExample(t, "free5gc-ueransim.yaml")
	lab.AwaitLog("a node has joined")
	relayedGNB := startStockGNB(t, ueransimDir, relayAddress)
	relayedGNB.AwaitLog("NG Setup procedure is successful")
	lab.AwaitLog("excluded from broadcasts")
	relayedGNB.Kill()
	stockGNB := startStockGNB(t, ueransimDir, "127.0.0.18")
	stockGNB.AwaitLog("NG Setup procedure is successful")

	// The signalling of nr-ue crosses the relay in both directions.
	stockUE := startStockUE(t, ueransimDir)
	stockUE.AwaitLog("Selected cell plmn[208/93] tac[1] category[SUITABLE]")
	amf.AwaitLog("Handle Registration Request")
	stockUE.AwaitLog("Initial Registration failed") // This is the AMF's answer, as it has no AUSF.

	// Our phones in the same cell get a warning and an MBS session.
	phone := startRelayedPhone(t, "--position", "24.78,120.99", "--expect", "Leave the coast")
	listener := startRelayedPhone(t, "--session", "000001", "--expect", "session 000001")
	phone.AwaitLog("camps on 208/93 NR cell 0x10")
	logBeforeBroadcasts := stockUE.Log.String()
	process.Nrcast(t, "send", "--type", "extreme", "--circle", "24.78,120.99,5km", "Leave the coast now").AwaitSuccess()
	process.Nrcast(t, "send", "--type", "earthquake", "--tai", "1", "Drop").AwaitSuccess()
	process.Nrcast(t, "mbs", "start", "000001").AwaitSuccess()
	phone.AwaitSuccess()
	listener.AwaitSuccess()

	// The broadcasts do not trouble the stock programs.
	logSinceBroadcasts := strings.TrimPrefix(stockUE.Log.String(), logBeforeBroadcasts)
	if unexpected := errorsBesideRejects(logSinceBroadcasts); unexpected != nil {
		t.Errorf("nr-ue logs %q", unexpected)
	}
	if strings.Contains(stockGNB.Log.String(), "[error]") {
		t.Error("nr-gnb logs an error")
	}

	// After a restart of nrcast, the lab takes a new UE, and the alert is on the air again.
	stockUE.Kill()
	lab.Kill()
	lab.Restart()
	startStockUE(t, ueransimDir).AwaitLog("Initial Registration failed")
	startRelayedPhone(t, "--position", "24.78,120.99", "--expect", "Leave the coast").AwaitSuccess()
}

// errorsBesideRejects leaves out the AMF's reject of a registration, which nr-ue tries again by itself.
func errorsBesideRejects(log string) []string {
	var unexpected []string
	for line := range strings.Lines(log) {
		isReject := strings.Contains(line, "[nas] [error] Initial Registration failed [CONGESTION]")
		if strings.Contains(line, "[error]") && !isReject {
			unexpected = append(unexpected, line)
		}
	}
	return unexpected
}

func TestOnlyARejectIsExcusedInTheLogOfNrUE(t *testing.T) {
	const (
		reject = "[10:00:00.000] [nas] [error] Initial Registration failed [CONGESTION]\n"
		ours   = "[10:00:01.000] [rrc] [error] RRC BCCH-DL-SCH PDU decoding failed.\n"
	)
	if got := errorsBesideRejects(reject + ours + reject); !slices.Equal(got, []string{ours}) {
		t.Errorf("got %q", got)
	}
}

// relayAddress is where examples/free5gc-ueransim.yaml has the radio link and the gateway.
const relayAddress = "127.0.0.2"

func startStockGNB(t *testing.T, ueransimDir, amf string) *process.Process {
	config := changedFile(t, filepath.Join(ueransimDir, "config", "free5gc-gnb.yaml"),
		"address: 127.0.0.1", "address: "+amf)
	return process.Start(t, filepath.Join(ueransimDir, "build", "nr-gnb"), "-l", "-c", config)
}

// startStockUE runs nr-ue with its stock configuration, except that it looks for the relay.
func startStockUE(t *testing.T, ueransimDir string) *process.Process {
	config := changedFile(t, filepath.Join(ueransimDir, "config", "free5gc-ue.yaml"), "- 127.0.0.1", "- "+relayAddress)
	return process.Start(t, filepath.Join(ueransimDir, "build", "nr-ue"), "-l", "-r", "-c", config)
}

func startRelayedPhone(t *testing.T, args ...string) *process.Process {
	ue := []string{"ue", "--gnb", relayAddress, "--timeout", "60s"}
	return process.Nrcast(t, append(ue, args...)...)
}
