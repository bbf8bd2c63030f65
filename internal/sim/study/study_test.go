package study

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/sim/scenario"
)

const town = `duration: 15s
gnb: {cells: [{position: "10,10", radius: 5km}]}
phones:
  - {name: town, count: 40, model: mixed, circles: ["10,10,2km"]}
  - {name: farm, count: 2, position: "10.03,10"}
steps:
  - {at: 1s, send: {name: flood, type: severe, text: Go uphill., circles: ["10,10,2500m"]}}
`

// planOf reads settings and axes as the command line has them. An axis has a comma.
func planOf(t *testing.T, seeds int, texts ...string) Plan {
	t.Helper()
	plan := Plan{Seeds: seeds}
	for _, text := range texts {
		var err error
		if strings.Contains(text, ",") {
			plan.Vary = append(plan.Vary, Axis{})
			plan.Vary[len(plan.Vary)-1], err = ParseAxis(text)
		} else {
			plan.Set = append(plan.Set, Setting{})
			plan.Set[len(plan.Set)-1], err = ParseSetting(text)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return plan
}

// load reads the content as study.yaml, beside town.yaml.
func load(t *testing.T, content string, plan Plan) (*Study, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"study.yaml": content, "town.yaml": town} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load("study.yaml", plan)
}

// outputs has the table and both CSV files.
type outputs struct{ Table, Runs, Phones string }

func play(t *testing.T, plan Plan, cores int) (*Study, outputs) {
	t.Helper()
	s, err := load(t, town, plan)
	if err != nil {
		t.Fatal(err)
	}
	var runs, phones bytes.Buffer
	addPhones, err := s.PhoneWriter(&phones)
	err = errors.Join(err, s.Run(t.Context(), Options{Cores: cores, OnResult: addPhones}), s.WriteCSV(&runs))
	if err != nil {
		t.Fatal(err)
	}
	return s, outputs{Table: s.Table().String(), Runs: runs.String(), Phones: phones.String()}
}

func columns(t *testing.T, file string) map[string][]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(file)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	byName := make(map[string][]string)
	for _, record := range records[1:] {
		for i, name := range records[0] {
			byName[name] = append(byName[name], record[i])
		}
	}
	return byName
}

func TestTheResultIsTheSameOnAnyNumberOfCores(t *testing.T) {
	plan := planOf(t, 3, "phones.town.count=200,5", "loss=0%,30%")
	_, want := play(t, plan, 1)
	_, got := play(t, plan, 7)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestARunIsThatOfTheFileWithItsValuesAndItsSeed(t *testing.T) {
	s, _ := play(t, planOf(t, 2, "seed=7", "loss=0%,30%", "cycle=32,256"), 0)
	edited := "seed: 8\nloss: 30%\n" + strings.Replace(town, "radius: 5km", "radius: 5km, paging: {cycle: 32}", 1)
	byHand, err := scenario.Parse("edited.yaml", []byte(edited))
	if err != nil {
		t.Fatal(err)
	}
	want, err := byHand.Run(t.Context(), scenario.Options{})
	if err != nil {
		t.Fatal(err)
	}

	v := s.Variants[2]
	if got := s.Describe(v); got != "loss 30%, cycle 32" {
		t.Errorf("the third variant is %s", got)
	}
	if diff := cmp.Diff(want.Summary, v.Runs[1].Summary); diff != "" {
		t.Error(diff)
	}
	if cmp.Equal(v.Runs[0].Alerts, v.Runs[1].Alerts) {
		t.Error("two seeds have given the same figures")
	}
}

func TestTheCommandLineTakesThePlaceOfTheFile(t *testing.T) {
	const study = `study:
  scenario: town.yaml
  set: {phones.town.count: 7}
  compare: {fenced: {}, open: {geofence: false}}
  vary: {loss: [0%, 5%], gnb.cells.paging.cycle: [32, 64]}
  runs: 4
`
	for want, c := range map[string]struct {
		plan   Plan
		last   string
		phones int
	}{
		"8 variants with seeds 0 to 3": {Plan{}, "open, loss 5%, gnb.cells.paging.cycle 64", 9},
		"4 variants with seed 0":       {planOf(t, 1, "cycle=128", "phones[town].count=1"), "open, loss 5%", 3},
		"12 variants with seeds 5 to 8": {
			planOf(t, 0, "loss=1%,2%,3%", "seed=5"), "open, gnb.cells.paging.cycle 64, loss 3%", 9,
		},
	} {
		t.Run(want, func(t *testing.T) {
			s, err := load(t, study, c.plan)
			if err != nil {
				t.Fatal(err)
			}
			last := s.Variants[len(s.Variants)-1]
			if s.Extent() != want || s.Describe(last) != c.last || last.Scenario.Phones() != c.phones {
				t.Errorf("got %s, the last %s with %d phones", s.Extent(), s.Describe(last), last.Scenario.Phones())
			}
		})
	}
}

func TestAMistakeIsNamedBeforeAnyRun(t *testing.T) {
	many := "=0"
	for i := range 40 {
		many += "," + strconv.Itoa(i+1)
	}
	for want, c := range map[string]struct {
		file string
		plan Plan
	}{
		`with loss=5: study.yaml:1: loss: "5" is not a share`: {town, planOf(t, 0, "cycle=32,64", "loss=0%,5")},
		"with cycle=33: study.yaml:2: gnb.cells[0].paging":    {town, planOf(t, 0, "loss=1%", "cycle=33")},
		"with duration=1s: study.yaml:7: the step is at 1s":   {town, planOf(t, 0, "loss=1%", "duration=1s")},
		"with phones.x.count=1: study.yaml: no entry":         {town, planOf(t, 0, "phones.x.count=1")},
		"study.yaml:8: los: unknown key":                      {town + "los: 1%", planOf(t, 0, "seed=1")},
		"the key loss is set, varied or compared twice":       {town, planOf(t, 0, "loss=1%", "loss=2%,3%")},
		"with the values of text, there are over 1000":        {town, planOf(t, 0, "seed"+many, "text"+many)},
		"study.yaml:8: study.vary.los: a scenario has no key": {file: town + "study: {vary: {los: [1%]}}"},
		"study.yaml:8: study.vary.loss: expected a list":      {file: town + "study: {vary: {loss: 1%}}"},
		"study.yaml:8: study.vary.loss: the value 1% is":      {file: town + "study: {vary: {loss: [1%, 1%]}}"},
		"study.yaml:8: study.run: unknown key":                {file: town + "study: {run: 3}"},
		"study.yaml: loss: the study names another scenario":  {file: "loss: 1%\nstudy: {scenario: town.yaml}"},
		"study.yaml: study.scenario: open city.yaml":          {file: "study: {scenario: city.yaml}"},
	} {
		t.Run(want, func(t *testing.T) {
			if _, err := load(t, c.file, c.plan); err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestAValueIsTextUnlessItLooksLikeYAML(t *testing.T) {
	for text, want := range map[string]string{
		"text=Flood: go uphill, #1 = now": "text=Flood: go uphill, #1 = now",
		`text="quoted"`:                   "text=quoted",
		"paging={cycle:   32}":            "paging={cycle: 32}",
		"expect=":                         "expect=null",
	} {
		if setting, err := ParseSetting(text); err != nil || setting.String() != want {
			t.Errorf("%s: got %s, %v", text, setting, err)
		}
	}
}

func TestValuesOfOneUnitAreNumbers(t *testing.T) {
	for text, want := range map[string]Scale{
		"loss=0%, 2.5%":              {"loss (%)", []float64{0, 2.5}},
		"period=30s,2m":              {"period (s)", []float64{30, 120}},
		"cells.radius=500m,2km":      {"cells.radius (km)", []float64{0.5, 2}},
		"cycle=32,64":                {"cycle", []float64{32, 64}},
		"speed=1m/s,5km/h":           {Heading: "speed"},
		`phones.position="1,2",null`: {Heading: "phones.position"},
	} {
		axis, err := ParseAxis(text)
		if err != nil || !cmp.Equal(axis.Scale(), want) {
			t.Errorf("%s: got %v, %v", text, axis, err)
		}
	}
}

func TestATimeThatNeverCameCountsInTheSpread(t *testing.T) {
	never := math.Inf(1)
	seconds := Figure{Unit: "s"}
	for want, values := range map[string][]float64{
		"2.00 (1.00–9.00)":   {9, 1, 2},
		"2.50 (1.00–never)":  {never, 3, 1, 2},
		"never (1.00–never)": {never, never, 1},
		"4.00":               {math.NaN(), 4},
		"-":                  {math.NaN()},
	} {
		if got := seconds.Cell(spreadOf(values)).String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got := (&Figure{Unit: "%"}).format(99.99); got != "99.9" {
		t.Errorf("all but a few are %s%%", got)
	}
}

func TestACurvePassesThroughTheFiguresOfTheTable(t *testing.T) {
	s, _ := play(t, planOf(t, 3, "loss=0%,60%"), 0)
	for _, v := range s.Variants {
		curve := v.Curve(Audience{Alert: "flood"})
		for column, percent := range map[string]int{"secondsTo50": 50, "secondsTo95": 95, "secondsTo100": 100} {
			got := curve[len(curve)*percent/100-1]
			if want := spreadIn(v, column); got != want {
				t.Errorf("%s, %s: the curve has %v, and the table %v", s.Describe(v), column, got, want)
			}
		}
	}
}

func figureIn(column string) *Figure {
	return figures[slices.IndexFunc(figures, func(f *Figure) bool { return f.Column == column })]
}

// spreadIn returns a figure of the variant's first subject.
func spreadIn(v *Variant, column string) Spread { return v.Spread(Subjects(v)[0], figureIn(column)) }

func TestTheCSVFilesHaveNumbers(t *testing.T) {
	_, out := play(t, planOf(t, 1, "loss=0%,100%"), 0)
	runs := columns(t, out.Runs)
	for column, want := range map[string]string{
		"loss (%)":       "0,0,0,100,100,100",
		"group":          ",town,farm,,town,farm",
		"phones":         "42,40,2,42,40,2",
		"inside":         "40,40,0,40,40,0",
		"reachedPercent": "100,100,,0,0,",
		"secondsTo100":   "1.48,1.48,,,,",
	} {
		if got := strings.Join(runs[column], ","); got != want {
			t.Errorf("%s: got %s, want %s", column, got, want)
		}
	}

	times := columns(t, out.Phones)["secondsToAlert"]
	if len(times) != 2*42 || slices.Contains(times[:40], "") || slices.Max(times[40:]) != "" {
		t.Errorf("only the town has to be alerted, and only without loss: %q", times)
	}
	if slowest := slices.Max(times); slowest != runs["secondsTo100"][0] {
		t.Errorf("the slowest phone has %s s", slowest)
	}
}

func TestNamesStayTextInASpreadsheet(t *testing.T) {
	plan := planOf(t, 1, "send.name==1+1", "phones.town.name=@cmd", "phones.farm.name=007", `text=-x,"a, \"b\"\e"`)
	_, out := play(t, plan, 0)
	for _, file := range []string{out.Runs, out.Phones} {
		got := columns(t, file)
		for column, want := range map[string][]string{
			"alert": {"'=1+1"}, "group": {"'007", "'@cmd"}, "text": {"'-x", `a, "b"\u001b`},
		} {
			names := slices.Compact(slices.Sorted(slices.Values(got[column])))
			names = slices.DeleteFunc(names, func(n string) bool { return n == "" })
			if !slices.Equal(names, want) {
				t.Errorf("%s: got %q", column, names)
			}
		}
	}
}

func TestAStudyEndsAtAnInterruptOrAnError(t *testing.T) {
	s, err := load(t, town, Plan{Seeds: 50})
	if err != nil {
		t.Fatal(err)
	}
	full := errors.New("the disk is full")
	refuse := func(*Variant, *scenario.Result) error { return full }
	if err := s.Run(t.Context(), Options{Cores: 3, OnResult: refuse}); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if err := s.Run(ctx, Options{Cores: 3, OnProgress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
