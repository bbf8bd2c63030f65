package integration

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// A process is a program that a test runs. It can be killed and started again, and is
// killed at the end of the test.
type process struct {
	t    testing.TB
	path string
	args []string
	env  []string       // added to the test's own environment
	log  *servetest.Log // standard output and standard error, of all its runs

	command *exec.Cmd
	exited  chan struct{}
}

// newProcess returns a process that is yet to be started.
func newProcess(t testing.TB, path string, args ...string) *process {
	return &process{t: t, path: path, args: args, log: new(servetest.Log)}
}

func startProgram(t testing.TB, path string, args ...string) *process {
	t.Helper()
	p := newProcess(t, path, args...)
	p.start()
	return p
}

func startNrcast(t testing.TB, args ...string) *process {
	t.Helper()
	return startProgram(t, nrcastPath(t), args...)
}

func (p *process) String() string { return filepath.Base(p.path) + " " + strings.Join(p.args, " ") }

func (p *process) start() {
	p.t.Helper()
	p.restart()
	p.t.Cleanup(func() {
		if p.t.Failed() {
			p.t.Logf("the log of %q:\n%s", p, p.log)
		}
		p.kill()
	})
}

// restart runs the program again after it has ended.
func (p *process) restart() {
	p.t.Helper()
	command := exec.Command(p.path, p.args...)
	command.Env = append(os.Environ(), p.env...)
	command.Stdout = p.log
	command.Stderr = p.log
	command.WaitDelay = 10 * time.Second // A child of the program may keep the output open.
	check(p.t, command.Start())

	exited := make(chan struct{})
	go func() {
		_ = command.Wait() // The exit code is in command.ProcessState.
		close(exited)
	}()
	p.command = command
	p.exited = exited
}

func (p *process) pid() int { return p.command.Process.Pid }

func (p *process) signal(signal os.Signal) {
	p.t.Helper()
	check(p.t, p.command.Process.Signal(signal))
}

func (p *process) kill() {
	p.t.Helper()
	_ = p.command.Process.Kill() // It may have ended already.
	p.awaitExit()
}

// awaitLog waits until the process has written the text.
func (p *process) awaitLog(text string) {
	p.t.Helper()
	p.log.Await(p.t, text, 1)
}

// awaitExit waits for the process to end, and returns its exit code.
func (p *process) awaitExit() int {
	p.t.Helper()
	testenv.Receive(p.t, p.exited, fmt.Sprintf("%q to exit", p))
	return p.command.ProcessState.ExitCode()
}

// awaitSuccess waits for the process to end with exit code 0.
func (p *process) awaitSuccess() {
	p.t.Helper()
	if code := p.awaitExit(); code != 0 {
		p.t.Fatalf("%q ends with exit code %d", p, code)
	}
}

// reservedPorts has the ports that freePort has tried, so that no two tests get the same.
var reservedPorts sync.Map

// freePort returns a loopback port that is free for TCP and UDP. It is below the ports
// that the kernel hands out, so it stays free while a process restarts.
func freePort(t testing.TB) int {
	t.Helper()
	const (
		lowest = 20000
		limit  = 32000
	)
	// Test binaries that run at the same time start in different blocks of 100 ports.
	block := os.Getpid() % 100
	for port := lowest + 100*block; port < limit; port++ {
		_, reserved := reservedPorts.LoadOrStore(port, true)
		if !reserved && isFree(loopbackPort(port).String()) {
			return port
		}
	}
	t.Fatal("no port is free")
	return 0
}

func loopbackPort(port int) netip.AddrPort {
	return netip.AddrPortFrom(netip.MustParseAddr("127.0.0.1"), uint16(port))
}

func isFree(address string) bool {
	tcp, err := net.Listen("tcp", address)
	if err != nil {
		return false
	}
	defer tcp.Close()

	udp, err := net.ListenPacket("udp", address)
	if err != nil {
		return false
	}
	defer udp.Close()
	return true
}
