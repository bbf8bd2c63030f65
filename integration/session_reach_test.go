package integration

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestTheCommandsRefuseASessionThatNoCellReaches(t *testing.T) {
	t.Parallel()
	const satellite = `
gnb:
  linkIp: 127.0.0.1:0
  cells: [{nci: 0x10, satellite: {longitude: 121, aim: "24,121", beamRadius: 250km}}]
  mappedCells: [{nci: 0x100, position: "24,121", radius: 50km}]
`
	tests := map[string]struct{ serverGNB, commandConfig string }{
		"ground cells":   {serverGNB: servetest.TwoTowns},
		"mapped cells":   {serverGNB: satellite},
		"both know them": {serverGNB: servetest.TwoTowns, commandConfig: servetest.TwoTowns},
		"only the command knows them": {
			serverGNB:     servetest.GNB,
			commandConfig: `cbc: {cells: [{nci: 0x10, position: "24,121", radius: 10km}]}`,
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			flags := []string{"--server", servetest.Start(t, test.serverGNB+servetest.Gateway).HTTP.URL()}
			if test.commandConfig != "" {
				path := filepath.Join(t.TempDir(), "lab.yaml")
				check(t, os.WriteFile(path, []byte(test.commandConfig), 0o600))
				flags = append(flags, "--config", path)
			}
			run := func(line string, wantCode int, wantOnce string) string {
				t.Helper()
				p := process.Nrcast(t, append(strings.Fields(line), flags...)...)
				if code := p.AwaitExit(); code != wantCode || strings.Count(p.Log.String(), wantOnce) != 1 {
					t.Errorf("%s: got %d and %q, want %d and %q once", line, code, p.Log, wantCode, wantOnce)
				}
				return p.Log.String()
			}

			run("mbs start 000002 --circle 48,11,10km", 1, "out of the network's reach")
			run("mbs start 000002 --cell 0x99@1", 1, "no node has taken the session")
			run("mbs start 000002 --tai 9", 1, "no connected gNB has tracking area 000009")
			run("mbs list", 0, "no sessions")
			run("mbs start 000002 --circle 48,11,10km --circle 24,121,1km", 0, "is out of reach")
			before := run("mbs list --json", 0, "on air")
			run("mbs update 000002 --circle 48,11,10km", 1, "out of the network's reach")
			run("mbs update 000002 --cell 0x99@1", 1, "no node has taken the session")
			run("mbs list --json", 0, before)
		})
	}
}
