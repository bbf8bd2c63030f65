package main

import (
	"encoding/hex"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

// TestMain lets the scripts run this test binary as nrcast.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"nrcast": main})
}

func TestExitCodesAndErrors(t *testing.T)     { runScript(t, "exit_codes") }
func TestBuildOptions(t *testing.T)           { runScript(t, "build_options") }
func TestALeadingZeroIsNotOctal(t *testing.T) { runScript(t, "leading_zero") }
func TestServeNamesADamagedFile(t *testing.T) { runScript(t, "damaged_files") }
func TestSessionAndDemoFlags(t *testing.T)    { runScript(t, "session_flags") }
func TestCheck(t *testing.T)                  { runScript(t, "check") }

// runScript runs testdata/NAME.txtar. Besides those of testscript, it has two commands:
//
//	exits CODE PROGRAM ARG...  runs the program, which must end with exactly that code
//	vector VARIABLE NAME       sets the variable to an NGAP test vector, in hexadecimal
func runScript(t *testing.T, name string) {
	t.Helper()
	t.Parallel()
	vector := func(script *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) != 2 {
			script.Fatalf("usage: vector VARIABLE NAME")
		}
		script.Setenv(args[0], vectorHex(t, args[1]))
	}

	testscript.Run(t, testscript.Params{
		Files:               []string{filepath.Join("testdata", name+".txtar")},
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "vector": vector},
		Setup: func(env *testscript.Env) error {
			// Under the race detector, each process would sleep for a second before it exits.
			env.Setenv("GORACE", os.Getenv("GORACE")+" atexit_sleep_ms=0")
			return nil
		},
	})
}

// exits tells a failure from a wrong call, which testscript's "! exec" cannot.
func exits(script *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		script.Fatalf("usage: exits CODE PROGRAM ARG...")
	}
	want, err := strconv.Atoi(args[0])
	script.Check(err)

	got := 0
	err = script.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if got != want {
		script.Fatalf("exit code %d, want %d", got, want)
	}
}

func vectorHex(t *testing.T, name string) string {
	t.Helper()
	return hex.EncodeToString(vectors.NamedNGAP(t, name).Hex)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
