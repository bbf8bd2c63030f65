package integration

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
	aircheck "github.com/nrcast/nrcast/internal/cli/check"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestTheCaptureOfAServerHasNoFinding(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	capture := filepath.Join(folder, "air.pcap")
	address := process.LoopbackPort(process.FreePort(t))
	config := fmt.Sprintf("stateDir: %s\nhttp: {listen: '%s'}\n", folder, address) +
		"gnb: {linkIp: '127.0.0.1:0', subcarrierSpacing: 30}\n" + servetest.Gateway + servetest.CBC
	server := process.Nrcast(t, "serve", "--config", writeFile(t, "lab.yaml", config), "--pcap", capture)
	server.AwaitLog("a node has joined")
	servetest.Eventually(t, "a SIB1 before any warning", func() bool { return reportSoFar(t, capture) != "" })

	// On a slow machine, send may stop waiting for the node and exit with 1. The alert holds all the same.
	send := []string{"send", "--server", "http://" + address.String()}
	process.Nrcast(t, append(send, "--type", "extreme", "--circle", "35,139,5km", "Leave the coast")...).AwaitExit()
	process.Nrcast(t, append(send, "--type", "earthquake", "--everywhere", "Take cover")...).AwaitExit()

	servetest.Eventually(t, "both texts in a capture with nothing left to judge", func() bool {
		report := reportSoFar(t, capture)
		hasBoth := strings.Contains(report, `"Leave the coast"`) && strings.Contains(report, `"Take cover"`)
		return hasBoth && !strings.Contains(report, "not judged")
	})

	server.Signal(syscall.SIGTERM)
	server.AwaitSuccess()
	finished := process.Nrcast(t, "check", capture)
	finished.AwaitSuccess()
	finished.AwaitLog("1 cell, 3 warnings, 0 findings")
}

// reportSoFar checks a capture that is still being written, and returns nothing while that has no air.
func reportSoFar(t *testing.T, path string) string {
	file, err := os.Open(path)
	check(t, err)
	defer file.Close()

	var report strings.Builder
	findings, err := aircheck.Run(t.Context(), file, aircheck.Options{Out: &report})
	if findings > 0 || (err != nil && !errors.Is(err, pcap.ErrNoBroadcast)) {
		t.Fatalf("%v:\n%s", err, &report)
	}
	return report.String()
}
