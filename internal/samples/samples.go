// Package samples lets tests read other people's data, which is not part of
// the project, from the folder that NRCAST_SAMPLES names.
package samples

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

// Folder skips the test if there is none.
func Folder(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("NRCAST_SAMPLES")
	if folder == "" {
		t.Skip("NRCAST_SAMPLES is not set")
	}
	return folder
}

// Load reads a JSON list from the folder.
func Load[T any](t *testing.T, name string) (list []T) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(Folder(t), name))
	if err == nil {
		err = json.Unmarshal(data, &list)
	}
	if err != nil || len(list) == 0 {
		t.Fatalf("%s: %d entries, %v", name, len(list), err)
	}
	return list
}
