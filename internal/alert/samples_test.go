package alert_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/text/notation"
)

func TestPublicAlerts(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.SamplesFolder(t), "cap", "*.xml"))
	checked := 0
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		document, err := cap.Parse(content)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		at, _ := document.Sent.Time()

		t.Logf("%s: %.230s", filepath.Base(path), summary(network.Plan(alert.Request{CAP: content}, at)))
		plan, err := network.Plan(alert.Request{CAP: content, Options: alert.Options{Type: "severe", Everywhere: true}}, at)
		if err != nil && !slices.ContainsFunc([]string{"BLOCKCHANNEL", "it is a Cancel", "too long"}, func(reason string) bool { return strings.Contains(err.Error(), reason) }) {
			t.Errorf("%s: %v", path, err)
		}
		for _, w := range plan.Warnings {
			if shown := shownBy(t, w, nil); len(shown) != 1 || shown[0].Text.Body != w.Text {
				t.Errorf("%s: %q is shown as %v", path, w.Text, shown)
			}
		}
		// Without what keeps them from going out, for the sake of their shapes.
		content = []byte(strings.NewReplacer("BLOCKCHANNEL", "X", ">Cancel<", ">Alert<").Replace(string(content)))
		if plan, err = network.Plan(alert.Request{CAP: content, Options: alert.Options{Type: "severe"}}, at); err == nil {
			t.Logf("    %d warnings, area %+.1f%%", len(plan.Warnings), 100*plan.Warnings[0].Growth)
			checked += checkShapes(t, path, document.Infos[0], plan.Warnings[0])
		}
	}
	if t.Logf("%d files, %d shapes", len(paths), checked); checked == 0 {
		t.Error("no shape was checked")
	}
}

// checkShapes tries each corner and the middle of each edge, and the rim of each circle.
func checkShapes(t *testing.T, path string, info cap.Info, w alert.Warning) (count int) {
	coded, _ := geo.ParseWarningArea(w.Coordinates)
	for _, element := range info.Areas {
		for _, text := range element.Circles {
			if shape, err := notation.Circle(string(text) + "km"); err == nil {
				circle, _ := shape.(geo.Circle)
				if count++; !slices.ContainsFunc(coded.Shapes, func(s geo.Shape) bool {
					cover, _ := s.(geo.Circle)
					return cover.Centre.DistanceTo(circle.Centre)+circle.Radius <= cover.Radius
				}) {
					t.Errorf("%s: %v is not covered", path, circle)
				}
			}
		}
		for _, text := range element.Polygons {
			if shape, err := notation.Polygon(string(text)); err == nil {
				polygon, _ := shape.(geo.Polygon)
				count++
				for i, corner := range polygon {
					if len(coded.Shapes) == 0 || !coded.Contains(corner) || !coded.Contains(corner.Towards(polygon[(i+1)%len(polygon)], 0.5)) {
						t.Errorf("%s: %s is not covered", path, corner)
					}
				}
			}
		}
	}
	return count
}
