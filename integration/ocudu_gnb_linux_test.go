package integration

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// wholeGNBConfig has one cell without a radio. N3 has a fixed port, and so an address of its own.
const wholeGNBConfig = `cu_cp:
  amf:
    addrs: 127.0.0.1
    bind_addrs: 127.0.0.1
    supported_tracking_areas:
      - tac: 1
        plmn_list: [{plmn: "00101", tai_slice_support_list: [{sst: 1}]}]
cu_up:
  ngu: {socket: [{bind_addr: 127.0.13.1}]}
cell_cfg:
  plmn: "00101"
  tac: 1
  band: 3
  dl_arfcn: 368500
  common_scs: 15
  channel_bandwidth_MHz: 10
  prach: {prach_config_index: 1}
  pdcch: {common: {coreset0_index: 6, ss0_index: 0}}
  sib:
    si_window_length: 20
    si_sched_info:
      - {sib_mapping: 6, si_period: 16}
      - {sib_mapping: 7, si_period: 16}
      - {sib_mapping: 8, si_period: 16}
ru_dummy: {time_scaling: 1}
buffer_pool: {nof_segments: 8192}
expert_execution: {threads: {main_pool: {backoff_period: 200}}}
log: {filename: stdout, all_level: error}
pcap: {mac_enable: true, mac_type: udp, mac_filename: %s}
`

// A wholeGNBLab is OCUDU's gnb on the N2 of our gateway, with a CBC.
type wholeGNBLab struct {
	t       *testing.T
	url     string
	gnb     *process.Process
	capture string
}

func startWholeGNBLab(t *testing.T) wholeGNBLab {
	program := testenv.NeedOCUDU(t, testenv.OCUDUGNB)
	port := process.FreePort(t) // for both HTTP and SCTP over UDP
	l := wholeGNBLab{t: t, url: fmt.Sprint("http://", process.LoopbackPort(port))}
	l.capture = filepath.Join(t.TempDir(), "mac.pcap")

	config := fmt.Sprintf("stateDir: %s\nhttp: {listen: '%s'}\ngateway: {listen: %s}\ncbc: {mcc: '001', mnc: '01'}",
		t.TempDir(), process.LoopbackPort(port), overUDP(port))
	server := process.Nrcast(t, "serve", "--config", writeFile(t, "nrcast.yaml", config))
	server.AwaitLog("serving HTTP")

	gnbConfig := writeFile(t, "gnb.yml", fmt.Sprintf(wholeGNBConfig, l.capture))
	l.gnb = process.New(t, "../.ci/sctp-over-udp", program, "-c", gnbConfig)
	l.gnb.Env = []string{fmt.Sprint("SCTP_UDP_REMOTE=", port), fmt.Sprint("SCTP_UDP_LOCAL=", process.FreePort(t))}
	l.gnb.Start()
	server.AwaitLog("a node has joined")
	l.gnb.AwaitLog("gNB started")
	return l
}

// run wants a command to end with an exit code, and to print a text.
func (l wholeGNBLab) run(wantCode int, wantText string, args ...string) {
	l.t.Helper()
	command := process.Nrcast(l.t, append(args, "--server", l.url)...)
	if code := command.AwaitExit(); code != wantCode || !strings.Contains(command.Log.String(), wantText) {
		l.t.Fatalf("%q ends with %d, want %d and %q", command, code, wantCode, wantText)
	}
	l.t.Logf("%q:\n%s", command, command.Log)
}

// listen stops the gnb, which completes its capture, and has a phone listen to that.
func (l wholeGNBLab) listen() map[string]sightings {
	l.gnb.Signal(os.Interrupt)
	l.gnb.AwaitExit()
	phone := process.Nrcast(l.t, "ue", "--pcap", l.capture, "--json", "--position", "0,0")
	phone.AwaitSuccess()
	return sightingsOf(phone)
}

func TestOCUDUsWholeGNBBroadcastsAlertsUntilTheyAreCancelled(t *testing.T) {
	const (
		accepted = "accepted, cells not reported"
		short    = "Leave the coast now"
		quake    = "Drop and cover"
		fenced   = "Only for the harbour"
	)
	long := strings.Repeat("The river is rising. ", 24) + "Go."
	l := startWholeGNBLab(t)
	l.run(0, "is OCUDU", "nodes")

	l.run(3, accepted, "send", "--type", "extreme", "--everywhere", "--period", "2s", short)
	l.run(3, accepted, "send", "--type", "severe", "--tai", "1", "--period", "2s", long)
	l.run(3, accepted, "send", "--type", "earthquake", "--cell", "0x66c000", quake)
	l.run(1, "set gateway.ocudu.allowWider", "send", "--type", "extreme", "--circle", "24.78,120.99,5km", fenced)
	l.run(0, accepted, "list")
	time.Sleep(10 * time.Second) // the first two take turns

	l.run(0, ": stopped", "cancel", "1")
	cancelled := time.Now()
	time.Sleep(15 * time.Second) // several periods, in which it would be repeated

	heard := l.listen()
	for _, text := range []string{short, long, quake} {
		if heard[text].shown.IsZero() {
			t.Errorf("the phone does not show %.30q", text)
		}
	}
	if _, isOnAir := heard[fenced]; isOnAir {
		t.Error("the fenced alert is on the air without its fence")
	}
	if !heard[short].last.After(heard[long].shown) {
		t.Error("the second alert has ended the first")
	}
	if heard[short].last.After(cancelled) || !heard[long].last.After(cancelled) {
		t.Errorf("after %v, want only the second alert: %+v and %+v", cancelled, heard[short], heard[long])
	}
}
