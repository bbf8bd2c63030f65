package scenario

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/check"
)

const examples = "../../../examples/scenarios"

func runExample(t *testing.T, name string, options Options) *Result {
	t.Helper()
	path := filepath.Join(examples, name)
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	s, err := Parse(path, content)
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
