package statefile_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/nrcast/nrcast/internal/roles/statefile"
)

func TestAFileHasNoNameUntilItIsWhole(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "state")
	full := errors.New("the disk is full")
	err := statefile.Create(path, func(string) error {
		if _, err := os.Stat(path); err == nil {
			t.Error("a crash now would leave an empty file")
		}
		return full
	})
	if left, _ := os.ReadDir(folder); !errors.Is(err, full) || len(left) > 0 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}

func TestOfTwoWhoCreateAFileTheFirstWins(t *testing.T) {
	path := filepath.Join(t.TempDir(), "state")
	err := statefile.Create(path, func(string) error { return statefile.Replace(path, []byte("first")) })
	if content, _ := os.ReadFile(path); err != nil || string(content) != "first" {
		t.Errorf("got %q and %v", content, err)
	}
}
