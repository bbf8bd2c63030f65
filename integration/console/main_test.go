// Package console tests the web page in Chromium, against real servers.
package console

import (
	"flag"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/process"
)

func TestMain(m *testing.M) {
	// A test mostly waits for the air or for a poll, so a core has time for two. -parallel still overrides this.
	const testsPerCore = 2
	if err := flag.Set("test.parallel", strconv.Itoa(testsPerCore*runtime.GOMAXPROCS(0))); err != nil {
		panic(err)
	}
	defer chromium.stop()
	process.RunTests(m)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// writeFile returns the path of a new temporary file.
func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}
