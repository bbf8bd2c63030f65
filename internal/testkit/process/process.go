// Package process runs nrcast and other programs for tests.
package process

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// A Process is a program that a test runs. It can be killed and started again, and is
// killed at the end of the test.
type Process struct {
	T    testing.TB
	path string
	args []string
	Env  []string       // added to the test's own environment
	Log  *servetest.Log // standard output and standard error, of all its runs

	Command *exec.Cmd
	exited  chan struct{}
}

// New returns a process that is yet to be started.
func New(t testing.TB, path string, args ...string) *Process {
	return &Process{T: t, path: path, args: args, Log: new(servetest.Log)}
}

// Start runs a program.
func Start(t testing.TB, path string, args ...string) *Process {
	t.Helper()
	p := New(t, path, args...)
	p.Start()
	return p
}

func (p *Process) String() string { return filepath.Base(p.path) + " " + strings.Join(p.args, " ") }

// Start runs the program for the first time.
func (p *Process) Start() {
	p.T.Helper()
	p.Restart()
	p.T.Cleanup(func() {
		if p.T.Failed() {
			p.T.Logf("the log of %q:\n%s", p, p.Log)
		}
		p.Kill()
	})
}

// Restart runs the program again after it has ended.
func (p *Process) Restart() {
	p.T.Helper()
	command := exec.Command(p.path, p.args...)
	command.Env = append(os.Environ(), p.Env...)
	command.Stdout = p.Log
	command.Stderr = p.Log
	command.WaitDelay = 10 * time.Second // A child of the program may keep the output open.
	if err := command.Start(); err != nil {
		p.T.Fatal(err)
	}

	exited := make(chan struct{})
	go func() {
		_ = command.Wait() // The exit code is in command.ProcessState.
		close(exited)
	}()
	p.Command = command
	p.exited = exited
}

// PID is that of the latest run.
func (p *Process) PID() int { return p.Command.Process.Pid }

// Signal fails the test if the process has ended.
func (p *Process) Signal(signal os.Signal) {
	p.T.Helper()
	if err := p.Command.Process.Signal(signal); err != nil {
		p.T.Fatal(err)
	}
}

// Kill returns when the process has ended.
func (p *Process) Kill() {
	p.T.Helper()
	_ = p.Command.Process.Kill() // It may have ended already.
	p.AwaitExit()
}

// AwaitLog waits until the process has written the text.
func (p *Process) AwaitLog(text string) {
	p.T.Helper()
	p.Log.Await(p.T, text, 1)
}

// AwaitExit waits for the process to end, and returns its exit code.
func (p *Process) AwaitExit() int {
	p.T.Helper()
	testenv.Receive(p.T, p.exited, fmt.Sprintf("%q to exit", p))
	return p.Command.ProcessState.ExitCode()
}

// AwaitSuccess waits for the process to end with exit code 0.
func (p *Process) AwaitSuccess() {
	p.T.Helper()
	if code := p.AwaitExit(); code != 0 {
		p.T.Fatalf("%q ends with exit code %d", p, code)
	}
}
