package study

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const examples = "../../../examples/studies"

// A claim is that a figure is lower, the same or higher with the proposal than without it.
type claim struct {
	column string
	order  order
}

type order string

const (
	lower  order = "lower"
	same   order = "the same"
	higher order = "higher"
)

func orderOf(with, without float64) order {
	switch {
	case with < without:
		return lower
	case with > without:
		return higher
	case with == without:
		return same
	}
	return "missing"
}

// The first two claims of each study are its row in the manual.
var claims = map[string]struct {
	setting string
	claims  []claim
}{
	"value-tags.yaml": {"period=10s", []claim{{"siReadsPerPhone", lower}, {"secondsTo100", same}}},
	"etws-geofence.yaml": {
		"loss=0%", []claim{{"shownOutside", lower}, {"siReadsPerPhone", higher}, {"secondsTo100", same}},
	},
	"sib8-coordinates.yaml": {
		"maxSiBits=256", []claim{{"shownOutside", lower}, {"siReadsPerPhone", higher}, {"secondsTo100", higher}},
	},
	"mbs-areas.yaml": {"speed=30km/h", []claim{{"secondsPerPhone", lower}, {"siReadsPerPhone", higher}}},
	"modification-period.yaml": {
		"modificationPeriodCoeff=16", []claim{{"reachedPercent", same}, {"secondsTo100", higher}},
	},
	"lte-duplicates.yaml": {"period=10s", []claim{{"siReadsPerPhone", lower}, {"secondsTo100", same}}},
	"constellation.yaml":  {"beamRadius=700km", []claim{{"reachedPercent", higher}, {"siReadsPerPhone", higher}}},
}

func readManual(t *testing.T) string {
	t.Helper()
	page, err := os.ReadFile("../../../docs/studies.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func playExample(t *testing.T, path string, plan Plan) *Study {
	t.Helper()
	s, err := Load(path, plan)
	if err == nil {
		err = s.Run(t.Context(), Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEachShippedStudyLoadsAndIsInTheManual(t *testing.T) {
	files, err := os.ReadDir(examples)
	if err != nil || len(files) < len(claims) {
		t.Fatalf("%d studies: %v", len(files), err)
	}
	for _, file := range files {
		if _, err := Load(filepath.Join(examples, file.Name()), Plan{}); err != nil {
			t.Error(err)
		}
		if !strings.Contains(readManual(t), "studies/"+file.Name()) {
			t.Errorf("the manual does not have %s", file.Name())
		}
	}
}

func TestEachShippedStudyShowsWhatItClaims(t *testing.T) {
	for name, c := range claims {
		t.Run(name, func(t *testing.T) {
			s := playExample(t, filepath.Join(examples, name), planOf(t, 1, c.setting))
			_, rest, _ := strings.Cut(readManual(t), "/"+name+")")
			row, _, _ := strings.Cut(rest, "\n")
			for i, claim := range c.claims {
				with := spreadIn(s.Variants[0], claim.column).Median
				without := spreadIn(s.Variants[1], claim.column).Median
				if got := orderOf(with, without); got != claim.order {
					t.Errorf("%s is %s with the proposal: %v, and %v without", claim.column, got, with, without)
				}
				f := figureIn(claim.column)
				want := fmt.Sprintf(" %s / %s ", f.format(with), f.format(without))
				if i < 2 && !strings.Contains(row, want) {
					t.Errorf("the manual's row has to have %q: %s", want, row)
				}
			}
		})
	}
}

func TestTheManualAnswersItsQuestionAboutLossAndPaging(t *testing.T) {
	plan := planOf(t, 5, "loss=0%,20%", "paging.cycle=32,256")
	s := playExample(t, "../../../examples/scenarios/flood.yaml", plan)
	_, rest, _ := strings.Cut(readManual(t), "```text\n")
	excerpt, _, _ := strings.Cut(rest, "```")
	for line := range strings.Lines(excerpt) {
		if !strings.Contains(s.Table().String(), strings.TrimRight(line, " …\n")) {
			t.Errorf("the table does not have %q:\n%s", line, s.Table())
		}
	}

	to50 := func(variant int) float64 { return spreadIn(s.Variants[variant], "secondsTo50").Median }
	to95 := func(variant int) float64 { return spreadIn(s.Variants[variant], "secondsTo95").Median }
	const period = 10
	if to50(1) < 3*to50(0) || math.Abs(to50(2)-to50(0)) > 0.2 || to95(0) > 1 || to95(2) < period {
		t.Errorf("the cycle has to decide the median, and loss the tail:\n%s", s.Table())
	}
}

func TestTheStudyInTheManualLoads(t *testing.T) {
	_, rest, _ := strings.Cut(readManual(t), "```yaml\n")
	file, _, _ := strings.Cut(rest, "```")
	s, err := load(t, strings.Replace(file, "examples/scenarios/flood.yaml", "town.yaml", 1), Plan{})
	if err != nil || s.Size() != 20 {
		t.Errorf("it has to have 20 runs: %v", err)
	}
}
