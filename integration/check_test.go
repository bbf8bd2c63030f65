package integration

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	aircheck "github.com/nrcast/nrcast/internal/cli/check"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestTheCaptureOfAServerHasNoFinding(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	capture := filepath.Join(folder, "air.pcap")
	address := loopbackPort(freePort(t))
	config := fmt.Sprintf("stateDir: %s\nhttp: {listen: '%s'}\n", folder, address) +
		"gnb: {linkIp: '127.0.0.1:0', subcarrierSpacing: 30}\n" + servetest.Gateway + servetest.CBC
	server := startNrcast(t, "serve", "--config", writeFile(t, "lab.yaml", config), "--pcap", capture)
	server.awaitLog("a node has joined")
	servetest.Eventually(t, "a SIB1 before any warning", func() bool { return reportSoFar(t, capture) != "" })

	// On a slow machine, send may stop waiting for the node and exit with 1. The alert holds all the same.
	send := []string{"send", "--server", "http://" + address.String()}
	startNrcast(t, append(send, "--type", "extreme", "--circle", "35,139,5km", "Leave the coast")...).awaitExit()
	startNrcast(t, append(send, "--type", "earthquake", "--everywhere", "Take cover")...).awaitExit()

	servetest.Eventually(t, "both texts in a capture with nothing left to judge", func() bool {
		report := reportSoFar(t, capture)
		hasBoth := strings.Contains(report, `"Leave the coast"`) && strings.Contains(report, `"Take cover"`)
		return hasBoth && !strings.Contains(report, "not judged")
	})

	server.signal(syscall.SIGTERM)
	server.awaitSuccess()
	finished := startNrcast(t, "check", capture)
	finished.awaitSuccess()
	finished.awaitLog("1 cell, 3 warnings, 0 findings")
}

// reportSoFar checks a capture that is still being written, and returns nothing while that has no air.
func reportSoFar(t *testing.T, path string) string {
	file, err := os.Open(path)
	check(t, err)
	defer file.Close()

	var report strings.Builder
	findings, err := aircheck.Run(t.Context(), file, aircheck.Options{Out: &report})
	if findings > 0 || (err != nil && !errors.Is(err, aircheck.ErrNoAir)) {
		t.Fatalf("%v:\n%s", err, &report)
	}
	return report.String()
}
