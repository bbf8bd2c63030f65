package report

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/golang/geo/s2"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/net/html"
	"gonum.org/v1/plot/plotter"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/internal/sim/study"
)

const town = `duration: 8s
gnb: {cells: [{position: "10,10", radius: 5km}]}
phones: [{name: town, count: 30, circles: ["10,10,3km"]}]
steps: [{at: 1s, send: {name: flood, type: severe, text: Go uphill., circles: ["10,10,2km"]}}]
`

func reportOf(t *testing.T, content string) *Report {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := study.Load(path, study.Plan{})
	if err != nil {
		t.Fatal(err)
	}
	r := New(s)
	add := func(v *study.Variant, result *scenario.Result) error {
		r.AddRun(v, result)
		return nil
	}
	if err := s.Run(t.Context(), study.Options{OnResult: add}); err != nil {
		t.Fatal(err)
	}
	return r
}

// textsOfPlots has an XML parser read each plot, and returns their texts by the names of their files.
func textsOfPlots(t *testing.T, r *Report) map[string][]string {
	t.Helper()
	texts := make(map[string][]string)
	for _, section := range r.Sections() {
		for _, plot := range section.Plots {
			if texts[plot.Name] != nil || strings.Contains(plot.SVG, "NaN") || strings.Contains(plot.SVG, "Inf") {
				t.Errorf("%s is there twice, or has a point that is no number", plot.Name)
			}
			decoder := xml.NewDecoder(strings.NewReader(plot.SVG))
			token, err := decoder.Token()
			for ; err == nil; token, err = decoder.Token() {
				if text, isText := token.(xml.CharData); isText {
					texts[plot.Name] = append(texts[plot.Name], string(text))
				}
			}
			if !errors.Is(err, io.EOF) {
				t.Errorf("%s: %v", plot.Name, err)
			}
		}
	}
	return texts
}

func TestEachKindOfStudyGetsItsPlots(t *testing.T) {
	for study, want := range map[string]map[string]string{
		"{}":        {"alerted-flood.svg": "Phones alerted (%)", "map-flood.svg": "area"},
		"{runs: 3}": {"alerted-flood.svg": "flood"},
		"{runs: 2, vary: {loss: [100%, 0%, 50%]}}": {
			"alerted-flood.svg":        "50%",
			"secondsTo95-flood.svg":    "never",
			"reachedPercent-flood.svg": "loss (%)",
			"map-flood-loss-100.svg":   "not reached: 14",
			"siReadsPerPhone.svg":      "SI reads per phone",
			"sparedReadsPerPhone.svg":  "",
			"map-flood-loss-0.svg":     "",
		},
		"{compare: {fenced: {}, open: {geofence: false}}}": {
			"shownOutside-flood.svg":      "open",
			"furthestOutsideKm-flood.svg": "0.1 mile, the US limit",
			"map-flood-open.svg":          "false alarm: 16",
		},
		"{vary: {model: [strict, android], count: [1, 100], cycle: [32, 64]}}": {
			"secondsTo100-flood-cycle-64.svg":      "android",
			"alerted-flood-count-100-cycle-32.svg": "model:",
		},
		"{set: {steps: null}, vary: {loss: [0%, 50%]}}": {"alerted.svg": "", "map.svg": ""},
	} {
		t.Run(study, func(t *testing.T) {
			texts := textsOfPlots(t, reportOf(t, town+"study: "+study))
			for name, text := range want {
				got, exists := texts[name]
				if exists != (text != "") || (exists && !slices.Contains(got, text)) {
					t.Errorf("%s has to have %q, or not be there if that is empty: %q", name, text, got)
				}
			}
		})
	}
}

func TestNamesStayTextAndThePageNeedsNoOtherFile(t *testing.T) {
	const name = `../</text></svg><img src=x>&"%s`
	r := reportOf(t, town+`study:
  title: '`+name+`'
  set: {send.name: '`+name+`'}
  compare: {'`+name+`': {}, "<b>\e": {loss: 100%}}
`)
	for file, texts := range textsOfPlots(t, r) {
		if !filepath.IsLocal(file) || !strings.Contains(strings.Join(texts, ""), "</text></svg>") {
			t.Errorf("%s has to be a plain file, and to have the name: %q", file, texts)
		}
	}

	var page strings.Builder
	if err := r.WriteHTML(&page, "v1.2.3"); err != nil {
		t.Fatal(err)
	}
	root, err := html.Parse(strings.NewReader(page.String()))
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for node := range root.Descendants() {
		loads := func(a html.Attribute) bool { return a.Key == "src" || (a.Key == "href" && a.Val != "data:,") }
		if node.Type == html.TextNode {
			texts = append(texts, node.Data)
		} else if node.Data == "b" || slices.ContainsFunc(node.Attr, loads) {
			t.Errorf("the page has the element %s %v", node.Data, node.Attr)
		}
	}
	for _, want := range []string{name, "nrcast v1.2.3", "2 variants with seed 0", string(r.study.Files[0].Content)} {
		if !slices.Contains(texts, want) {
			t.Errorf("the page does not have %q", want)
		}
	}
}

func TestACurveStaysLevelAfterTheLastPhoneThatIsAlerted(t *testing.T) {
	curve := []study.Spread{{Median: 1}, {Median: 1}, {Median: 3}, {Median: math.Inf(1)}}
	got := timeAxis{end: 5}.staircase(curve, func(s study.Spread) float64 { return s.Median })
	want := plotter.XYs{{X: 0, Y: 0}, {X: 1, Y: 0}, {X: 1, Y: 50}, {X: 3, Y: 50}, {X: 3, Y: 75}, {X: 5, Y: 75}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAMapHasEastToTheRightAcrossTheDateLine(t *testing.T) {
	const degree = 111.2 // km
	view := newProjection(s2.LatLngFromDegrees(0, 179.5))
	for point, want := range map[geo.Point]plotter.XY{
		{Latitude: 0, Longitude: -179.5}: {X: degree},
		{Latitude: -2, Longitude: 179.5}: {Y: -2 * degree},
	} {
		if got := view.project(onSphere(point)); math.Hypot(got.X-want.X, got.Y-want.Y) > 0.1 {
			t.Errorf("%s is at %v, want %v", point, got, want)
		}
	}
}
