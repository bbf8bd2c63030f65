package config_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/server/config"
)

func TestNotesOnShapesHaveTheirLine(t *testing.T) {
	folder := t.TempDir()
	const features = `{"type":"FeatureCollection","features":[{"type":"Feature","geometry":null},
		{"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1]]]}}]}`
	if err := os.WriteFile(filepath.Join(folder, "town.json"), []byte(features), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := config.Parse(filepath.Join(folder, "lab.yaml"), []byte(`gateway: {}
cbc:
  geocodes:
    - name: SAME
      value: 1
      polygons: ["0,0 1,1 1,0 0,1"]
      geojson: town.json
`))
	if err != nil {
		t.Fatal(err)
	}
	notes := strings.Join(file.Notes, "\n")
	for _, want := range []string{"line 6: the ring crosses itself", "line 7: feature 1 has no geometry"} {
		if !strings.Contains(notes, want) {
			t.Errorf("%q lacks %q", notes, want)
		}
	}
}
