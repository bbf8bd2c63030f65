package integration

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

var buildDir string

func TestMain(m *testing.M) {
	var err error
	if buildDir, err = os.MkdirTemp("", "nrcast-test-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(buildDir)
	m.Run()
}

// binary is the command, built once, or what NRCAST_BIN names.
var binary = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("NRCAST_BIN"); path != "" {
		return path, nil
	}
	path := filepath.Join(buildDir, "nrcast.exe") // a name that every system runs
	if out, err := exec.Command("go", "build", "-o", path, "../cmd/nrcast").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, out)
	}
	return path, nil
})

func check(t testing.TB, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

// A process is one that the test has started, and ends.
type process struct {
	t    *testing.T
	args []string
	log  *servetest.Log
	*exec.Cmd
}

func startProgram(t *testing.T, args ...string) *process {
	p := &process{t: t, args: args, log: new(servetest.Log)}
	p.start()
	t.Cleanup(func() {
		if p.kill(); t.Failed() {
			t.Logf("%s:\n%s", args, p.log)
		}
	})
	return p
}

func startNrcast(t *testing.T, args ...string) *process {
	path, err := binary()
	check(t, err)
	return startProgram(t, append([]string{path}, args...)...)
}

func (p *process) start() {
	p.Cmd = exec.Command(p.args[0], p.args[1:]...)
	p.Stdout, p.Stderr = p.log, p.log
	check(p.t, p.Start())
}

func (p *process) kill() {
	_ = p.Process.Kill() // it may have ended
	_ = p.Wait()
}

func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

var takenPorts sync.Map

// freePort is below the ports that the kernel hands out, so it stays free over a restart.
func freePort(t *testing.T) int {
	for port := 20000 + os.Getpid()%100*100; port < 32000; port++ {
		if _, taken := takenPorts.LoadOrStore(port, true); taken {
			continue
		}
		address := fmt.Sprint("127.0.0.1:", port)
		tcp, err := net.Listen("tcp", address)
		if err != nil {
			continue
		}
		udp, err := net.ListenPacket("udp", address)
		if _ = tcp.Close(); err == nil {
			_ = udp.Close()
			return port
		}
	}
	t.Fatal("no port is free")
	return 0
}
