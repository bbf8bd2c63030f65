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

// LoadSamples reads a JSON list from a file in the samples folder. An empty list
// fails the test, which would otherwise pass without checking anything.
func LoadSamples[T any](t *testing.T, name string) []T {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(SamplesFolder(t), name))
	if err != nil {
		t.Fatal(err)
	}

	var samples []T
	if err := json.Unmarshal(data, &samples); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	if len(samples) == 0 {
		t.Fatalf("%s has no entries", name)
	}
	return samples
}
