package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// startExample runs a configuration file on ports that are free.
func startExample(t *testing.T, path string) *servetest.Server {
	t.Helper()
	lab, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return servetest.Start(t, string(lab), func(file *config.File) {
		file.Gateway.Listen.Port = 0
		for i := range file.GNB.Radios {
			file.GNB.Radios[i].Listen.Port = 0
		}
	})
}

func TestTheExampleAlertsReachTheirCellsInTheExampleLab(t *testing.T) {
	t.Chdir("../../examples")
	lab := startExample(t, "lab.yaml")
	examples := []struct {
		send                 []string
		cell, position, text string
	}{
		{
			send: []string{"--cap", "flood.xml", "--replay"},
			cell: "0x10", position: "30.00,-40.00", text: "Leave the quays",
		},
		{
			send: []string{"--type", "severe", "--geojson", "hills.geojson", "Fire in the hills"},
			cell: "0x12", position: "30.08,-39.92", text: "Fire in the hills",
		},
	}

	for _, example := range examples {
		t.Run(example.text, func(t *testing.T) {
			code, stdout, stderr := call(t, append([]string{"send", "--server", lab.HTTP.URL()}, example.send...)...)
			cells := regexp.MustCompile(`\b0x1[012]\b`).FindAllString(stdout, -1)
			if code != exitSuccess || strings.Join(slices.Compact(cells), " ") != example.cell {
				t.Fatalf("exit code %d, want cell %s alone: %s%s", code, example.cell, stdout, stderr)
			}

			code, _, stderr = call(t, "ue", "--gnb", lab.GNB.Radio().String(), "--timeout", "1m",
				"--cell", example.cell, "--position", example.position, "--expect", example.text)
			if code != exitSuccess {
				t.Error(stderr)
			}
		})
	}
}
