package alert_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/text/notation"
)

// TestPublicAlerts tries real CAP documents, each at the time when it was sent.
func TestPublicAlerts(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.SamplesFolder(t), "cap", "*.xml"))
	if err != nil {
		t.Fatal(err)
	}

	shapes := 0
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			s := readSample(t, path)
			t.Logf("%.230s", summary(network.Plan(alert.Request{CAP: s.content}, s.sent)))
			s.checkTextsAreShown(t)
			shapes += s.checkShapesAreCovered(t)
		})
	}

	t.Logf("%d files, %d shapes", len(paths), shapes)
	if shapes == 0 {
		t.Error("no shape was checked")
	}
}

type sample struct {
	content  []byte
	document *cap.Alert
	sent     time.Time
}

func readSample(t *testing.T, path string) sample {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	document, err := cap.Parse(content)
	if err != nil {
		t.Fatal(err)
	}
	sentAt, err := document.Sent.Time()
	if err != nil {
		t.Fatal(err)
	}
	return sample{content: content, document: document, sent: sentAt}
}

var expectedRefusal = regexp.MustCompile("BLOCKCHANNEL|it is a Cancel")

// checkTextsAreShown sends the alert whatever its severity and its area, and checks that
// a phone shows each text.
func (s sample) checkTextsAreShown(t *testing.T) {
	t.Helper()
	request := alert.Request{CAP: s.content, Options: alert.Options{Type: "severe", Everywhere: true}}
	plan, err := network.Plan(request, s.sent)
	if err != nil && !expectedRefusal.MatchString(err.Error()) {
		t.Error(err)
	}
	for _, w := range plan.Warnings {
		if shown := shownBy(t, w, nil); len(shown) != 1 || shown[0].Text.Body != w.Text {
			t.Errorf("%q is shown as %v", w.Text, shown)
		}
	}
}

// checkShapesAreCovered checks that the coordinates on the air cover each shape of the
// first <info>. It returns how many shapes it has checked.
func (s sample) checkShapesAreCovered(t *testing.T) int {
	t.Helper()
	// A blocked alert and a Cancel have shapes too, so they are made fit to go out.
	content := strings.NewReplacer("BLOCKCHANNEL", "X", ">Cancel<", ">Alert<").Replace(string(s.content))
	plan, err := network.Plan(alert.Request{CAP: []byte(content), Options: alert.Options{Type: "severe"}}, s.sent)
	if err != nil {
		t.Logf("no shapes to check: %v", err)
		return 0
	}
	warning := plan.Warnings[0]
	t.Logf("%d warnings, area %+.1f%%", len(plan.Warnings), 100*warning.Growth)
	onAir, err := geo.ParseWarningArea(warning.Coordinates)
	if err != nil {
		t.Fatal(err)
	}

	shapes := usableShapes(s.document.Infos[0])
	for _, shape := range shapes {
		switch shape := shape.(type) {
		case geo.Circle:
			checkCircleIsCovered(t, onAir, shape)
		case geo.Polygon:
			checkPolygonIsCovered(t, onAir, shape)
		}
	}
	return len(shapes)
}

// usableShapes leaves out the shapes that are empty or malformed.
func usableShapes(info cap.Info) []geo.Shape {
	var shapes []geo.Shape
	for _, element := range info.Areas {
		for _, text := range element.Circles {
			if circle, _, err := notation.Circle(string(text) + "km"); err == nil {
				shapes = append(shapes, circle)
			}
		}
		for _, text := range element.Polygons {
			if polygon, _, err := notation.Polygon(string(text)); err == nil {
				shapes = append(shapes, polygon)
			}
		}
	}
	return shapes
}

// checkCircleIsCovered wants one circle on the air to hold all of it.
func checkCircleIsCovered(t *testing.T, onAir geo.WarningArea, circle geo.Circle) {
	t.Helper()
	for _, shape := range onAir.Shapes {
		cover, isCircle := shape.(geo.Circle)
		if isCircle && cover.Centre.DistanceTo(circle.Centre)+circle.Radius <= cover.Radius {
			return
		}
	}
	t.Errorf("%v is not covered", circle)
}

// checkPolygonIsCovered tries each corner and the middle of each edge.
func checkPolygonIsCovered(t *testing.T, onAir geo.WarningArea, polygon geo.Polygon) {
	t.Helper()
	for i, corner := range polygon {
		next := polygon[(i+1)%len(polygon)]
		middle := corner.Towards(next, 0.5)
		if len(onAir.Shapes) == 0 || !onAir.Contains(corner) || !onAir.Contains(middle) {
			t.Errorf("%s is not covered", corner)
		}
	}
}
