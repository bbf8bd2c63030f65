package main

import (
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestASatelliteOfTheExampleLabAlertsAPhone(t *testing.T) {
	t.Parallel()
	lab := startExample(t, "../../examples/satellite.yaml")
	send := []string{"send", "--server", lab.HTTP.URL(), "--type", "extreme"}

	code, stdout, stderr := call(t, append(send, "--circle", "30,-40,50km", "Leave the coast")...)
	if code != exitSuccess || !strings.Contains(stdout, "cell 0x100: on air") || strings.Contains(stdout, "0x101") {
		t.Fatalf("exit code %d, want the bay alone on the air: %s%s", code, stdout, stderr)
	}
	code, _, stderr = call(t, "ue", "--gnb", lab.GNB.Radio().String(), "--timeout", "1m",
		"--cell", "0x10", "--position", "30,-40", "--expect", "Leave the coast")
	if code != exitSuccess {
		t.Error(stderr)
	}

	code, stdout, stderr = call(t, append(send, "--circle=-12,-15,50km", "Go to high ground")...)
	isWaiting := strings.Contains(stdout, "cell 0x101: waiting for a beam")
	if code != exitUnconfirmed || !isWaiting || strings.Contains(stdout, "problem") {
		t.Errorf("exit code %d, want the island to wait: %s%s", code, stdout, stderr)
	}
}

// A beam covers the mapped cell for 5 s of every 10, so a slow machine may miss any number of them.
func TestAStatusFollowsTheBeamsOfARunningServer(t *testing.T) {
	t.Parallel()
	lab := servetest.Start(t, servetest.Gateway+servetest.CBC+`
gnb:
  linkIp: 127.0.0.1:0
  mappedCells: [{nci: 0x100, position: "0,0", radius: 1km}]
  cells:
    - {nci: 0x1000, satellite: {altitude: 600km, perPlane: 580, meanAnomaly: 0.4, beamRadius: 17km}}
`)
	_, stdout, _ := call(t, "send", "--server", lab.HTTP.URL(), "--type", "extreme", "--tai", "1", "Leave")
	for _, state := range []string{"waiting for a beam", "on air", "waiting for a beam"} {
		servetest.Eventually(t, state, func() bool {
			_, stdout, _ = call(t, "list", "--server", lab.HTTP.URL())
			return strings.Contains(stdout, "cell 0x100: "+state)
		})
		if strings.Contains(stdout, "problem") {
			t.Error(stdout)
		}
	}
}
