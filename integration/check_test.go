package integration

import (
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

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

	// On a slow machine, send may stop waiting for the node and exit with 1. The alert holds all the same.
	send := []string{"send", "--server", "http://" + address.String()}
	startNrcast(t, append(send, "--type", "extreme", "--circle", "35,139,5km", "Leave the coast")...).awaitExit()
	startNrcast(t, append(send, "--type", "earthquake", "--everywhere", "Take cover")...).awaitExit()

	// The file can be checked while it grows.
	servetest.Eventually(t, "both texts in a capture with nothing left to judge", func() bool {
		growing := startNrcast(t, "check", capture)
		growing.awaitSuccess()
		report := growing.log.String()
		hasBoth := strings.Contains(report, `"Leave the coast"`) && strings.Contains(report, `"Take cover"`)
		return hasBoth && !strings.Contains(report, "not judged")
	})

	server.signal(syscall.SIGTERM)
	server.awaitSuccess()
	finished := startNrcast(t, "check", capture)
	finished.awaitSuccess()
	finished.awaitLog("1 cell, 3 warnings, 0 findings")
}
