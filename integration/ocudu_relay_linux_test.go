package integration

import (
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/rrc"
)

// The SCTP ports of these two are fixed. Each program has its own SCTP, so they do not clash.
const (
	relayedCUConfig = `cu_cp:
  amf:
    addrs: 127.0.0.1
    bind_addrs: 127.0.0.1
    supported_tracking_areas:
      - tac: 1
        plmn_list: [{plmn: "20893", tai_slice_support_list: [{sst: 1}]}]
  e1ap: {bind_addrs: 127.0.0.1}
  f1ap: {bind_addrs: 127.0.0.1, ref_time_reporting: {enabled: %t, event_type: periodic, periodicity_rf: 100}}
buffer_pool: {nof_segments: 8192}
expert_execution: {threads: {main_pool: {backoff_period: 200}}}
log: {filename: stdout, all_level: warning}
pcap: {f1ap_enable: true, f1ap_filename: %s}
`
	relayedDUConfig = `f1ap: {addrs: 127.0.0.1, bind_addrs: 127.0.0.1}
f1u: {bind_port: %d, socket: [{bind_addr: 127.0.0.1}]}
cell_cfg:
  plmn: "20893"
  tac: 1
  band: 3
  dl_arfcn: 368500
  common_scs: 15
  channel_bandwidth_MHz: 10
  prach: {prach_config_index: 1}
  pdcch: {common: {coreset0_index: 6, ss0_index: 0}}
  sib: {si_window_length: 20, si_sched_info: [{sib_mapping: 8, si_period: 16}]}
ru_dummy: {time_scaling: 1}
buffer_pool: {nof_segments: 8192}
expert_execution: {threads: {main_pool: {backoff_period: 200}}}
log: {filename: stdout, all_level: error}
pcap: {f1ap_enable: true, f1ap_filename: %s, mac_enable: true, mac_type: udp, mac_filename: %s}
`
)

// A relayLab has OCUDU's odu on our relay, its ocucp behind that, and ocucp's N2 on our gateway.
type relayLab struct {
	t              *testing.T
	url            string
	server, cu, du *process.Process
	// The captures are complete once the two programs have stopped.
	cuF1, duF1, air string
}

func startRelayLab(t *testing.T, excluded string, cuWantsTime bool) *relayLab {
	cuProgram := testenv.NeedOCUDU(t, testenv.OCUDUCUCP)
	duProgram := testenv.NeedOCUDU(t, testenv.OCUDUDU)
	testenv.NeedTshark(t)
	port := process.FreePort(t) // for both HTTP and N2
	relayPort := process.FreePort(t)
	cuPort := process.FreePort(t)
	folder := t.TempDir()
	l := &relayLab{
		t:    t,
		url:  fmt.Sprint("http://", process.LoopbackPort(port)),
		cuF1: filepath.Join(folder, "cu-f1.pcap"),
		duF1: filepath.Join(folder, "du-f1.pcap"),
		air:  filepath.Join(folder, "mac.pcap"),
	}

	config := fmt.Sprintf(`
stateDir: %s
http: {listen: '%s'}
gateway: {listen: %s, exclude: [%s]}
gnb: {profile: standard, f1: {listen: %s, cu: %s}}
cbc: {}`, t.TempDir(), process.LoopbackPort(port), overUDP(port), excluded, overUDP(relayPort), overUDP(cuPort))
	l.server = process.Nrcast(t, "serve", "--config", writeFile(t, "nrcast.yaml", config))
	l.server.AwaitLog("serving HTTP")

	remotes := fmt.Sprintf("38412=%d,38472=%d", port, relayPort)
	l.cu = l.startOCUDU(cuProgram, fmt.Sprintf(relayedCUConfig, cuWantsTime, l.cuF1), cuPort, remotes)
	l.cu.AwaitLog("CU-CP started")
	duConfig := fmt.Sprintf(relayedDUConfig, process.FreePort(t), l.duF1, l.air)
	l.du = l.startOCUDU(duProgram, duConfig, process.FreePort(t), remotes)
	l.du.AwaitLog("DU started")
	l.server.AwaitLog(`"a node has joined" name=nrcast`)
	return l
}

func (l *relayLab) startOCUDU(program, config string, udpPort int, remotes string) *process.Process {
	p := process.New(l.t, "../.ci/sctp-over-udp", program, "-c", writeFile(l.t, "ocudu.yml", config))
	p.Env = []string{fmt.Sprint("SCTP_UDP_LOCAL=", udpPort), "SCTP_UDP_REMOTE=" + remotes}
	p.Start()
	return p
}

// warnOnce sends an alert, and stops OCUDU before its first repeat. It returns the exit code of send.
func (l *relayLab) warnOnce(text string) int {
	send := process.Nrcast(l.t, "send", "--server", l.url, "--type", "extreme", "--everywhere", "--period", "5m", text)
	code := send.AwaitExit()
	time.Sleep(10 * time.Second) // for the broadcast, and for any copy of it

	for _, p := range []*process.Process{l.du, l.cu} {
		p.Signal(os.Interrupt)
		p.AwaitSuccess()
	}
	return code
}

// An f1Record is a PDU that OCUDU has sent or received.
type f1Record struct{ Name, Hex string }

func (l *relayLab) readF1(capture string) []f1Record {
	var records []f1Record
	for _, text := range tshark.Open(l.t, capture).Fields("f1ap", "exported_pdu.exported_pdu") {
		pdu, err := hex.DecodeString(text)
		check(l.t, err)
		message, err := f1ap.Parse(pdu)
		check(l.t, err)
		records = append(records, f1Record{Name: f1ap.Name(message), Hex: text})
	}
	return records
}

// expect checks which messages each end has captured, and that the DU has those of the CU octet for octet.
func (l *relayLab) expect(atDU, atCU string) {
	l.t.Helper()
	isAboutTime := func(record f1Record) bool { return strings.HasPrefix(record.Name, "ReferenceTime") }
	duRecords := slices.DeleteFunc(l.readF1(l.duF1), isAboutTime)
	cuRecords := l.readF1(l.cuF1)
	if diff := cmp.Diff(sorted(strings.Fields(atDU)), sortedNames(duRecords)); diff != "" {
		l.t.Errorf("at the DU (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff(sorted(strings.Fields(atCU)), sortedNames(cuRecords)); diff != "" {
		l.t.Errorf("at the CU (-want +got):\n%s", diff)
	}
	for _, record := range cuRecords {
		if !slices.Contains(duRecords, record) {
			l.t.Errorf("the CU has %v, and the DU only %v", record, duRecords)
		}
	}
}

func sorted(names []string) []string { return slices.Sorted(slices.Values(names)) }

func sortedNames(records []f1Record) []string {
	var names []string
	for _, record := range records {
		names = append(names, record.Name)
	}
	return sorted(names)
}

const (
	setupAndRemoval = "F1SetupRequest F1SetupResponse F1RemovalRequest F1RemovalResponse "
	oneWarning      = "WriteReplaceWarningRequest WriteReplaceWarningResponse "
)

func TestOCUDUsCUSeesNothingOfOurWarningToItsDU(t *testing.T) {
	const text = "Leave the coast now"
	l := startRelayLab(t, "ocucp*", false)
	if code := l.warnOnce(text); code != 0 {
		t.Errorf("send ends with %d", code)
	}
	l.expect(setupAndRemoval+oneWarning, setupAndRemoval)
	process.Nrcast(t, "ue", "--pcap", l.air, "--expect", text).AwaitSuccess()
}

func TestOCUDUsCUGetsOnlyTheAnswerToItsOwnWarning(t *testing.T) {
	l := startRelayLab(t, "", false)
	l.warnOnce("Leave the coast now")
	l.expect(setupAndRemoval+oneWarning+oneWarning, setupAndRemoval+oneWarning)
	l.server.AwaitLog("add the CU's node to gateway.exclude")
}

func TestOCUDUsCUGetsTheTimeReportsThatItAsksFor(t *testing.T) {
	l := startRelayLab(t, "ocucp*", true)
	l.warnOnce("Leave the coast now")
	var frames []rrc.Frames
	for _, record := range l.readF1(l.cuF1) {
		pdu, _ := hex.DecodeString(record.Hex)
		message, _ := f1ap.Parse(pdu)
		if report, isReport := message.(*f1ap.ReferenceTimeInformationReport); isReport {
			frames = append(frames, report.SFN)
		}
	}
	if len(frames) < 5 {
		t.Fatalf("the CU is told of the frames %v", frames)
	}
	for i := range frames[1:] {
		const jitter = 10 // the DU's timer is not its frame clock
		if step := (frames[i+1] - frames[i] + rrc.SFNCycle) % rrc.SFNCycle; step < 100-jitter || step > 100+jitter {
			t.Fatalf("the CU is told of the frames %v", frames)
		}
	}
}
