package testenv

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

// SamplesFolder returns the folder that NRCAST_SAMPLES names, or skips the test.
// It holds other people's data, which is not part of the project.
func SamplesFolder(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("NRCAST_SAMPLES")
	if folder == "" {
		t.Skip("NRCAST_SAMPLES is not set")
	}
	return folder
}

// LoadSamples reads a JSON list from the folder.
func LoadSamples[T any](t *testing.T, name string) (list []T) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(SamplesFolder(t), name))
	if err == nil {
		err = json.Unmarshal(data, &list)
	}
	if err != nil || len(list) == 0 {
		t.Fatalf("%s: %d entries, %v", name, len(list), err)
	}
	return list
}
