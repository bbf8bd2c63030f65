package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestJSONEscapesWhatControlsATerminal(t *testing.T) {
	capture := filepath.Join(t.TempDir(), "air.pcap")
	dryRun := mustRun(t, "send", "--dry-run", "--json", "--type", "severe", "--everywhere", "aé2J\u202eb")
	// send leaves U+009B out, so it takes the place of the é in the PDU.
	request := strings.ReplaceAll(dryRun, "006100e9", "0061009b")
	built := mustRunWithInput(t, request, "build", "--json", "--pcap", capture, "-")

	for command, output := range map[string]string{
		"send":   dryRun,
		"build":  built,
		"decode": mustRunWithInput(t, request, "decode", "--as", "ngap", "--json", "-"),
		"ue":     mustRun(t, "ue", "--json", "--pcap", capture),
		"check":  mustRun(t, "check", "--json", capture),
	} {
		t.Run(command, func(t *testing.T) {
			if strings.ContainsAny(output, "\u009b\u202e") || !strings.Contains(output, `2J\u202eb`) {
				t.Errorf("the text is not escaped in %+.300q", output)
			}
			for line := range strings.Lines(output) {
				if !json.Valid([]byte(line)) {
					t.Errorf("%q is not JSON", line)
				}
			}
		})
	}
}

func TestAnErrorEscapesWhatControlsATerminal(t *testing.T) {
	_, _, stderr := call(t, "check", filepath.Join(t.TempDir(), "a\x1b\u202eb"))
	if !strings.Contains(stderr, `a\u001b\u202eb`) {
		t.Errorf("got %+q", stderr)
	}
}

func TestAnErrorDoesNotEchoALongText(t *testing.T) {
	long := strings.Repeat("a", 100_000)
	for want, yaml := range map[string]string{
		"unknown key":              "gnb:\n  ? " + long + "\n  : 1",
		"is not one of text, json": "log: {format: " + long + "}",
		"unknown anchor":           "log: *" + long,
	} {
		t.Run(want, func(t *testing.T) {
			_, _, stderr := call(t, "build", "--config", writeYAML(t, yaml))
			if len(stderr) > 2000 || !strings.Contains(stderr, want) {
				t.Errorf("got %d octets: %.100s", len(stderr), stderr)
			}
		})
	}
}

func writeYAML(t *testing.T, yaml string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "test.yaml")
	if err := os.WriteFile(path, []byte(yaml), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// A silentInput has nothing to give until the test ends. The user interrupts whoever reads it.
type silentInput struct {
	interrupt func()
	end       <-chan struct{}
}

func (s silentInput) Read([]byte) (int, error) {
	s.interrupt()
	<-s.end
	return 0, io.EOF
}

func TestOneInterruptEndsTheWaitForInput(t *testing.T) {
	for _, line := range []string{
		"check -", "build -", "decode --as bcch -", "send --cap -", "send --type severe --everywhere --text-file -",
		"ue --track -",
	} {
		t.Run(line, func(t *testing.T) {
			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			stdin := silentInput{interrupt: interrupt, end: t.Context().Done()}
			exited := make(chan int, 1)
			go func() { exited <- run(ctx, strings.Fields(line), stdin, io.Discard, io.Discard) }()

			select {
			case code := <-exited:
				if code != exitFailure || ctx.Err() == nil {
					t.Errorf("exit code %d; has it read its input: %t", code, ctx.Err() != nil)
				}
			case <-time.After(time.Minute):
				t.Error("the command goes on waiting")
			}
		})
	}
}

func TestAServerSaysAtOnceThatItsCaptureHasFailed(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip(err)
	}
	full := filepath.Join(t.TempDir(), "a\u202eb")
	if err := os.Symlink("/dev/full", full); err != nil {
		t.Fatal(err)
	}
	const settings = "stateDir: state\nlog: {format: json}\nhttp: {listen: '127.0.0.1:0'}\n"
	args := []string{"serve", "--pcap", full, "--config", writeYAML(t, settings+servetest.Gateway+servetest.GNB)}

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	log := new(servetest.Log)
	exited := make(chan int, 1)
	go func() { exited <- run(ctx, args, nil, io.Discard, log) }()
	log.Await(t, "NG Setup is done", 1)
	if n := strings.Count(log.String(), "the capture ends here"); n != 1 {
		t.Errorf("the log names the failure %d times while the server runs, want once", n)
	}
	if !strings.Contains(log.String(), `a\u202eb`) {
		t.Errorf("the log in JSON does not escape the name: %+q", log)
	}
	stop()
	if code := <-exited; code != exitFailure {
		t.Errorf("exit code %d: %s", code, log)
	}
}
