package integration

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// These tests follow docs/simulators.md with the stock programs, at their usual loopback addresses.

// wantOutput runs a command that has to succeed, and to print each text.
func wantOutput(t *testing.T, args []string, texts ...string) {
	t.Helper()
	command := process.Nrcast(t, args...)
	command.AwaitSuccess()
	for _, text := range texts {
		if !strings.Contains(command.Log.String(), text) {
			t.Errorf("%q does not print %q", command, text)
		}
	}
}

// longestText is as long as a text can be, and far longer than free-ran-ue reads.
var longestText = strings.Repeat("Leave the coast. ", 81) + "The end."

var sendFifteenPages = []string{
	"send", "--type", "extreme", "--circle", "24.78,120.99,5km", "--period", "2s", longestText,
}

func hearCell(t *testing.T, cell string, args ...string) {
	t.Helper()
	phone := []string{"ue", "--cell", cell, "--position", "24.78,120.99", "--timeout", "50s"}
	process.Nrcast(t, append(phone, args...)...).AwaitSuccess()
}

// TestBesidePacketRusher needs its folder in NRCAST_PACKETRUSHER_DIR, with the program packetrusher.
func TestBesidePacketRusher(t *testing.T) {
	folder := testenv.NeedPeer(t, "NRCAST_PACKETRUSHER_DIR")
	amf := startAMF(t)
	lab := serveExample(t, "packetrusher.yaml")
	config := changedFile(t, filepath.Join(folder, "config", "config.yml"), `sd: "000001"`, `sd: "010203"`)
	startWithUEs := func(count int) *process.Process {
		return process.Start(t, filepath.Join(folder, "packetrusher"),
			"--config", config, "multi-ue", "--dedicatedGnb", "-n", fmt.Sprint(count))
	}

	simulator := startWithUEs(3)
	amf.Log.Await(t, "Handle Registration Request", 3)
	wantOutput(t, sendFifteenPages, "15 pages", "cell 0x8000: on air", "cell 0xa000: on air", "nrcast stands in")
	wantOutput(t, []string{"mbs", "start", "000001"})
	hearCell(t, "0xa000", "--expect", "The end.")
	hearCell(t, "0x9000", "--session", "000001", "--expect", "session 000001")
	if strings.Contains(simulator.Log.String(), "unknown NGAP message") {
		t.Error("PacketRusher has been sent a request")
	}

	// The gNBs that its next run lacks are not waited for.
	simulator.Kill()
	lab.Log.Await(t, "an association has ended", 3)
	startWithUEs(1)
	hearCell(t, "0x8000", "--expect", "The end.")
	wantOutput(t, []string{"cancel", "--all"}, "cell 0x8000: stopped")
	wantOutput(t, []string{"mbs", "stop", "000001"})
}

// TestBesideFreeRanUE needs its folder in NRCAST_FREE_RAN_UE_DIR, with the program build/free-ran-ue.
func TestBesideFreeRanUE(t *testing.T) {
	folder := testenv.NeedPeer(t, "NRCAST_FREE_RAN_UE_DIR")
	if os.Geteuid() != 0 {
		t.Skip("its UE runs only as root")
	}
	amf := startAMF(t)
	lab := serveExample(t, "free-ran-ue.yaml")
	program := filepath.Join(folder, "build", "free-ran-ue")
	gnbConfig := changedFile(t, filepath.Join(folder, "config", "gnb.yaml"),
		`amfN2Ip: "10.0.1.1"`, `amfN2Ip: "127.0.0.1"`, "10.0.1.1", "127.0.0.8", "10.0.1.2", "127.0.0.5",
		"10.0.2.1", "127.0.0.5")
	simulator := process.Start(t, program, "gnb", "-c", gnbConfig)
	simulator.AwaitLog("GNB started")
	lab.AwaitLog("a node has joined")
	wantOutput(t, sendFifteenPages, "cell 0x314000: on air", "nrcast stands in")

	// Its first UE shows the true cell.
	ueConfig := changedFile(t, filepath.Join(folder, "config", "ue.yaml"), "10.0.2.1", "127.0.0.5")
	process.Start(t, program, "ue", "-c", ueConfig)
	amf.AwaitLog("Handle Registration Request")
	hearCell(t, "0x314001", "--expect", "The end.")
	servetest.Eventually(t, "the true cell in the list", func() bool {
		list := process.Nrcast(t, "list")
		list.AwaitExit()
		return strings.Contains(list.Log.String(), "cell 0x314001: on air")
	})
	wantOutput(t, []string{"cancel", "--all"}, "cell 0x314001: stopped")
	if strings.Contains(simulator.Log.String(), "Error decoding NGAP") {
		t.Error("free-ran-ue has been sent a request")
	}
}
