// Package integration tests nrcast from one end to the other: on a simulated clock,
// over SCTP, as processes, and against tshark and a browser.
package integration

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/rrc"
)

var allProfiles = []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft}

// buildDir holds the nrcast command while the tests run.
var buildDir string

func TestMain(m *testing.M) {
	var err error
	buildDir, err = os.MkdirTemp("", "nrcast-test-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(buildDir)
	m.Run()
}

// nrcastPath returns the program that NRCAST_BIN names, or else builds the command once.
func nrcastPath(t testing.TB) string {
	t.Helper()
	if path := os.Getenv("NRCAST_BIN"); path != "" {
		return path
	}
	path, err := buildOnce()
	check(t, err)
	return path
}

var buildOnce = sync.OnceValues(func() (string, error) {
	const buildTimeout = 5 * time.Minute
	ctx, cancel := context.WithTimeout(context.Background(), buildTimeout)
	defer cancel()

	path := filepath.Join(buildDir, "nrcast.exe") // Every system runs a file of this name.
	build := exec.CommandContext(ctx, "go", "build", "-o", path, "../cmd/nrcast")
	build.WaitDelay = time.Second
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("waiting up to %v for go build: %w: %s", buildTimeout, err, output)
	}
	return path, nil
})

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// bounded returns a context for a call that waits on the network.
func bounded(t testing.TB) (context.Context, context.CancelFunc) {
	return context.WithTimeout(t.Context(), testenv.Patience)
}

// writeFile returns the path of a new temporary file.
func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// A dice makes the choices of a randomized test. A seed always gives the same choices.
type dice struct{ *rand.Rand }

func newDice(seed, stream uint64) dice { return dice{Rand: rand.New(rand.NewPCG(seed, stream))} }

// oneIn is true once in n times.
func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// millisecondsBelow returns a time from zero to just under the limit.
func (d dice) millisecondsBelow(limit int) time.Duration {
	return time.Duration(d.IntN(limit)) * time.Millisecond
}

// oneOf picks an option. One that is given twice is picked twice as often.
func oneOf[T any](d dice, options ...T) T { return options[d.IntN(len(options))] }
