package process

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

// buildDir holds the nrcast command while the tests run.
var buildDir string

// RunTests is for the TestMain of a package that runs nrcast. It removes the command afterwards.
func RunTests(m *testing.M) {
	var err error
	buildDir, err = os.MkdirTemp("", "nrcast-test-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(buildDir)
	m.Run()
}

// NrcastPath returns the program that NRCAST_BIN names, or else builds the command once.
func NrcastPath(t testing.TB) string {
	t.Helper()
	if path := os.Getenv("NRCAST_BIN"); path != "" {
		return path
	}
	path, err := buildOnce()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

var buildOnce = sync.OnceValues(func() (string, error) {
	const buildTimeout = 5 * time.Minute
	ctx, cancel := context.WithTimeout(context.Background(), buildTimeout)
	defer cancel()

	path := filepath.Join(buildDir, "nrcast.exe") // Every system runs a file of this name.
	build := exec.CommandContext(ctx, "go", "build", "-o", path, "github.com/nrcast/nrcast/cmd/nrcast")
	build.WaitDelay = time.Second
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("waiting up to %v for go build: %w: %s", buildTimeout, err, output)
	}
	return path, nil
})

// Nrcast starts the command.
func Nrcast(t testing.TB, args ...string) *Process {
	t.Helper()
	return Start(t, NrcastPath(t), args...)
}
