package integration

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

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

// TestBesideFree5gcAndUERANSIM takes the AMF's program from NRCAST_AMF_BIN, and a
// built UERANSIM from NRCAST_UERANSIM_DIR. It uses their usual loopback ports.
func TestBesideFree5gcAndUERANSIM(t *testing.T) {
	amfPath := os.Getenv("NRCAST_AMF_BIN")
	ueransimDir := os.Getenv("NRCAST_UERANSIM_DIR")
	if amfPath == "" || ueransimDir == "" {
		t.Skip("NRCAST_AMF_BIN or NRCAST_UERANSIM_DIR is not set")
	}
	testenv.NeedKernelSCTP(t)
	t.Setenv("XDG_STATE_HOME", t.TempDir())

	amf := startProgram(t, amfPath, "-c", writeFile(t, "amfcfg.yaml", amfConfig))
	amf.awaitLog("Listen on 127.0.0.18:38412")

	// Our gNB connects straight to free5gc's AMF.
	const directConfig = "http: {listen: '127.0.0.1:0'}\ngnb: {id: 3, linkIp: 127.0.0.3}"
	direct := startNrcast(t, "serve", "--config", writeFile(t, "direct.yaml", directConfig))
	direct.awaitLog(`NG Setup is done with \"AMF\"`)

	// nr-gnb connects through the gateway, which keeps warnings away from it.
	lab := startNrcast(t, "serve", "--config", "../examples/free5gc-ueransim.yaml")
	lab.awaitLog("a node has joined")
	stockGNB := startStockGNB(t, ueransimDir)
	stockGNB.awaitLog("NG Setup procedure is successful")
	lab.awaitLog("excluded from broadcasts")

	// The signalling of nr-ue crosses the relay and the gateway in both directions.
	stockUE := startStockUE(t, ueransimDir)
	stockUE.awaitLog("Selected cell plmn[208/93] tac[1] category[SUITABLE]")
	amf.awaitLog("Handle Registration Request")
	stockUE.awaitLog("Initial Registration failed") // This is the AMF's answer, as it has no AUSF.

	// Our phones in the same cell get a warning and an MBS session.
	phone := startRelayedPhone(t, "--position", "24.78,120.99", "--expect", "Leave the coast")
	listener := startRelayedPhone(t, "--session", "000001", "--expect", "session 000001")
	phone.awaitLog("camps on 208/93 NR cell 0x10")
	logBeforeBroadcasts := stockUE.log.String()
	startNrcast(t, "send", "--type", "extreme", "--circle", "24.78,120.99,5km", "Leave the coast now").awaitSuccess()
	startNrcast(t, "send", "--type", "earthquake", "--tai", "1", "Drop").awaitSuccess()
	startNrcast(t, "mbs", "start", "000001").awaitSuccess()
	phone.awaitSuccess()
	listener.awaitSuccess()

	// The broadcasts do not trouble the stock programs.
	logSinceBroadcasts := strings.TrimPrefix(stockUE.log.String(), logBeforeBroadcasts)
	if strings.Contains(logSinceBroadcasts, "[error]") {
		t.Error("nr-ue logs an error")
	}
	if strings.Contains(stockGNB.log.String(), "[error]") {
		t.Error("nr-gnb logs an error")
	}
	t.Logf("nr-gnb:\n%s\nnr-ue:\n%s\nnrcast ue:\n%s%s", stockGNB.log, stockUE.log, phone.log, listener.log)
}

// relayAddress is where examples/free5gc-ueransim.yaml has the radio link.
const relayAddress = "127.0.0.2"

func startStockGNB(t *testing.T, ueransimDir string) *process {
	config := filepath.Join(ueransimDir, "config", "free5gc-gnb.yaml")
	return startProgram(t, filepath.Join(ueransimDir, "build", "nr-gnb"), "-l", "-c", config)
}

// startStockUE runs nr-ue with its stock configuration, except that it looks for the relay.
func startStockUE(t *testing.T, ueransimDir string) *process {
	stock, err := os.ReadFile(filepath.Join(ueransimDir, "config", "free5gc-ue.yaml"))
	check(t, err)
	searchList := regexp.MustCompile(`(gnbSearchList:\s+- )127\.0\.0\.1`)
	config := writeFile(t, "ue.yaml", searchList.ReplaceAllString(string(stock), "${1}"+relayAddress))
	return startProgram(t, filepath.Join(ueransimDir, "build", "nr-ue"), "-l", "-r", "-c", config)
}

func startRelayedPhone(t *testing.T, args ...string) *process {
	ue := []string{"ue", "--gnb", relayAddress, "--timeout", "60s"}
	return startNrcast(t, append(ue, args...)...)
}
