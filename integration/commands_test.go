package integration

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestTheCommandsAgainstAServer(t *testing.T) {
	t.Parallel()
	s := servetest.Start(t, "http: {token: sesame}\ngnb: {linkIp: '127.0.0.1:0', subcarrierSpacing: 30}\n"+servetest.Gateway+servetest.CBC)
	path, err := binary()
	check(t, err)
	run := func(code int, want string, args ...string) {
		t.Helper()
		command := exec.CommandContext(t.Context(), path, args...)
		command.Env = append(command.Environ(), "NRCAST_SERVER="+s.HTTP.URL(), "NRCAST_TOKEN=sesame")
		if out, _ := command.CombinedOutput(); command.ProcessState.ExitCode() != code || !strings.Contains(string(out), want) || strings.Contains(string(out), "\x1b") {
			t.Errorf("%q ends with %d, and not %d and %q:\n%s", args, command.ProcessState.ExitCode(), code, want, out)
		}
	}
	phone := func(args ...string) *process {
		p := startNrcast(t, append([]string{"ue", "--gnb", s.GNB.Radio().String(), "--timeout", "60s"}, args...)...)
		p.log.Await(t, "camps on", 1)
		return p
	}
	track := writeFile(t, "track.json", `{"type": "LineString", "coordinates": [[120, 24.78], [120.99, 24.78]]}`)
	area := writeFile(t, "area.json", `{"type": "Polygon", "coordinates": [[[120, 24], [122, 24], [121, 26], [120, 24]]]}`)
	inside := phone("--position", "24.78,120.99", "--expect", "the coast", "--json")
	outside := phone("--position", "0,0")
	traveller := phone("--track", track, "--speed", "40000", "--session", "000007", "--expect", "receives session 000007")

	send := []string{"send", "--type", "extreme", "--circle", "24.78,120.99,5km", "Leave the coast \x1b[2Jnow"}
	run(0, "gNB 1 of 208/93, cell 0x10: on air", send...)
	run(0, "sent before", send...)
	run(1, "token is missing or wrong", append(send, "--token", "other")...)
	run(1, "on the air nowhere", "send", "--type", "amber", "--cell", "0x99", "Elsewhere")
	run(0, "session 000007-208-93 started", "mbs", "start", "000007", "--circle", "0,0,1km", "--cell", "0x10@1")
	run(0, "updated\n  area 1 is enlarged", "mbs", "update", "000007", "--geojson", area)
	run(1, "not-served", "mbs", "start", "000008", "--cell", "0x99@1")
	check(t, inside.Wait())
	check(t, traveller.Wait())
	inside.log.Await(t, `"event":"shown"`, 1)
	outside.log.Await(t, "does not show 4371/0x4010: outside the area", 1)

	run(0, "stopped", "mbs", "stop", "000007")
	run(1, "there is no session", "mbs", "stop", "000007")
	run(0, "cell 0x10: stopped after", "cancel", "1")
	run(1, "there is no alert 9", "cancel", "9")
	run(0, "alert 2: cancelled", "cancel", "--all")
	run(0, `"id":1,"state":"cancelled"`, "list", "--json")
	run(1, `"Flood" was not shown`, "ue", "--gnb", s.GNB.Radio().String(), "--expect", "Flood", "--timeout", "200ms")
	run(1, "no server answers", "list", "--server", fmt.Sprint("127.0.0.1:", freePort(t)))
	run(0, "nrcast ", "version")
}
