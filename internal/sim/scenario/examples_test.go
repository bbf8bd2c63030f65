package scenario

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/check"
	"github.com/nrcast/nrcast/rrc"
)

const examples = "../../../examples/scenarios"

func runExample(t *testing.T, name string, options Options) *Result {
	t.Helper()
	s, err := Load(filepath.Join(examples, name))
	if err != nil {
		t.Fatal(err)
	}
	summary, err := s.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	if len(summary.Verdicts) == 0 || len(summary.Failed()) > 0 {
		t.Fatalf("%s has to have expectations, and meet them:\n%s", name, summary)
	}
	return summary
}

func TestEveryExamplePassesAndItsCaptureHasNoFinding(t *testing.T) {
	files, err := os.ReadDir(examples)
	if err != nil || len(files) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	for _, file := range files {
		t.Run(file.Name(), func(t *testing.T) {
			var capture, report bytes.Buffer
			runExample(t, file.Name(), Options{Capture: pcap.NewWriter(&capture)})
			findings, err := check.Run(t.Context(), &capture, check.Options{Out: &report})
			if err != nil || findings > 0 {
				t.Errorf("%v\n%s", err, &report)
			}
		})
	}
}

func TestTheConceptsPageHasTheResultsOfTheExamples(t *testing.T) {
	page, err := os.ReadFile("../../../docs/concepts.md")
	if err != nil {
		t.Fatal(err)
	}
	standard := Options{Profile: rrc.Some(rrc.Standard)}
	reads := func(name string) string {
		with := runExample(t, name, Options{})
		without := runExample(t, name, standard)
		return fmt.Sprintf("| %.0f | %.0f |", with.SIReads, without.SIReads)
	}
	fenced := runExample(t, "etws-geofence.yaml", Options{}).Alerts[0]
	unfenced := runExample(t, "etws-geofence-none.yaml", Options{}).Alerts[0]
	alarms := fmt.Sprintf("%d in it | %d | %d |", fenced.Inside, fenced.Outside, unfenced.Outside)
	swept := runExample(t, "tsunami-constellation.yaml", Options{}).Alerts[0]
	waits := fmt.Sprintf("%d phones | %.0f s, %.0f s | Not run |", swept.Inside, *swept.To50, *swept.To100)
	ferry := runExample(t, "mbs-ferry.yaml", Options{}).Sessions

	for name, want := range map[string]string{
		"value-tags.yaml":            reads("value-tags.yaml"),
		"lte-handover.yaml":          reads("lte-handover.yaml"),
		"etws-geofence.yaml":         alarms,
		"tsunami-constellation.yaml": waits,
		"mbs-ferry.yaml":             fmt.Sprintf("| %.0f s | %.0f s |", ferry[0].Seconds, ferry[2].Seconds),
	} {
		_, rest, _ := strings.Cut(string(page), "/"+name+")")
		row, _, _ := strings.Cut(rest, "\n")
		if !strings.HasSuffix(row, want) {
			t.Errorf("the row of %s has to end in %q, and is %q", name, want, row)
		}
	}
}

func TestTheScenarioInTheManualPasses(t *testing.T) {
	page, err := os.ReadFile("../../../docs/scenarios.md")
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(page), "```yaml")
	file, _, _ := strings.Cut(rest, "```")
	if summary := mustPlay(t, file, Options{}); len(summary.Failed()) > 0 {
		t.Error(summary)
	}
}
