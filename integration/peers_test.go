package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// amfConfig has the addresses of free5gc's stock file, and the least else that the AMF takes.
var amfConfig = `info: {version: 1.0.9}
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
	amfBin, ueransim := os.Getenv("NRCAST_AMF_BIN"), os.Getenv("NRCAST_UERANSIM_DIR")
	if amfBin == "" || ueransim == "" {
		t.Skip("NRCAST_AMF_BIN or NRCAST_UERANSIM_DIR is not set")
	}
	testenv.NeedKernelSCTP(t)
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	amf := startProgram(t, amfBin, "-c", writeFile(t, "amfcfg.yaml", amfConfig))
	amf.log.Await(t, "Listen on 127.0.0.18:38412", 1)

	direct := startNrcast(t, "serve", "--config", writeFile(t, "direct.yaml", "http: {listen: '127.0.0.1:0'}\ngnb: {id: 3, linkIp: 127.0.0.3}"))
	direct.log.Await(t, `NG Setup is done with \"AMF\"`, 1)

	lab := startNrcast(t, "serve", "--config", "../examples/free5gc-ueransim.yaml")
	lab.log.Await(t, "a node has joined", 1)
	gnb := startProgram(t, filepath.Join(ueransim, "build", "nr-gnb"), "-l", "-c", filepath.Join(ueransim, "config", "free5gc-gnb.yaml"))
	gnb.log.Await(t, "NG Setup procedure is successful", 1)
	lab.log.Await(t, "excluded from broadcasts", 1)

	stock, err := os.ReadFile(filepath.Join(ueransim, "config", "free5gc-ue.yaml"))
	check(t, err)
	relayed := regexp.MustCompile(`(gnbSearchList:\s+- )127\.0\.0\.1`).ReplaceAllString(string(stock), "${1}127.0.0.2")
	ue := startProgram(t, filepath.Join(ueransim, "build", "nr-ue"), "-l", "-r", "-c", writeFile(t, "ue.yaml", relayed))
	ue.log.Await(t, "Selected cell plmn[208/93] tac[1] category[SUITABLE]", 1)
	amf.log.Await(t, "Handle Registration Request", 1)
	ue.log.Await(t, "Initial Registration failed", 1) // the AMF's answer, as it has no AUSF

	phone := startNrcast(t, "ue", "--gnb", "127.0.0.2", "--position", "24.78,120.99", "--expect", "Leave the coast", "--timeout", "60s")
	listener := startNrcast(t, "ue", "--gnb", "127.0.0.2", "--session", "000001", "--expect", "session 000001", "--timeout", "60s")
	phone.log.Await(t, "camps on 208/93 NR cell 0x10", 1)
	before := len(ue.log.String())
	for _, args := range [][]string{{"send", "--type", "extreme", "--circle", "24.78,120.99,5km", "Leave the coast now"}, {"send", "--type", "earthquake", "--tai", "1", "Drop"}, {"mbs", "start", "000001"}} {
		if out, err := exec.CommandContext(t.Context(), lab.args[0], args...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v: %s", args, err, out)
		}
	}
	check(t, phone.Wait())
	check(t, listener.Wait())
	if since := ue.log.String()[before:]; strings.Contains(since, "[error]") || strings.Contains(gnb.log.String(), "[error]") {
		t.Errorf("a stock program logs an error")
	}
	t.Logf("nr-gnb:\n%s\nnr-ue:\n%s\nnrcast ue:\n%s%s", gnb.log, ue.log, phone.log, listener.log)
}
