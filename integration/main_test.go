// Package integration tests nrcast from one end to the other: over SCTP, as processes, and beside real peers.
package integration

import (
	"context"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

func TestMain(m *testing.M) {
	// These tests mostly wait, so more run at once than there are CPUs. The command line still wins.
	if err := flag.Set("test.parallel", "4"); err != nil {
		panic(err)
	}
	process.RunTests(m)
}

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
