// Package integration tests nrcast from one end to the other: on a simulated clock,
// over SCTP, as processes, and against tshark.
package integration

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/rrc"
)

var allProfiles = []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft}

func TestMain(m *testing.M) { process.RunTests(m) }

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
