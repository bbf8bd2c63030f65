package main

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/nrcast/nrcast/internal/cli/demo"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

// The tests in this file compute with a command's output, which a script cannot.

// tshark's fields for the text of a warning.
const (
	ngapPageField = "ngap.WarningMessageContents.decoded_page"
	rrcPageField  = "nr-rrc.warningMessageSegment.decoded_page"
)

// mustRun runs a command that has to succeed, and returns its standard output.
func mustRun(t *testing.T, args ...string) string {
	t.Helper()
	return mustRunWithInput(t, "", args...)
}

func mustRunWithInput(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if code := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr); code != exitSuccess {
		t.Fatalf("exit code %d: %s", code, &stderr)
	}
	return stdout.String()
}

func wantInOrder(t *testing.T, output string, parts ...string) {
	t.Helper()
	rest := output
	for _, part := range parts {
		_, after, found := strings.Cut(rest, part)
		if !found {
			t.Fatalf("%q is missing or out of order in:\n%s", part, output)
		}
		rest = after
	}
}

// A record is one line of "nrcast build --json": a PDU with its kind, or an event.
type record struct{ Kind, Hex, Event, Summary string }

func parseRecords(t *testing.T, output string) []record {
	t.Helper()
	var records []record
	for line := range strings.Lines(output) {
		var r record
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		if (r.Kind == "") != (r.Hex == "") {
			t.Fatalf("%q has only one of kind and hex", line)
		}
		records = append(records, r)
	}
	return records
}

func TestDemoTellsItsStory(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	wantInOrder(t, mustRun(t, "demo", "--verbose"),
		"NGSetupResponse",
		"SIB6 (value tag 0), pwsValidityTime 10 min",
		"shows 4352/0x7000 (earthquake, alarm, popup)",
		demo.EarthquakeText,
		demo.EnglishText,
		demo.ChineseText,
		"hill phone     does not show 4371/0x4010: outside the area",
		"SIB8 (value tag 0): value tag unchanged",
		"after 2 broadcasts",
		" 0 SI messages since the cancel",
	)
}

func TestTsharkReadsTheDemo(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "demo.pcap")
	mustRun(t, "demo", "--pcap", path)
	file := tshark.Open(t, path)
	file.CheckWellFormed()

	for _, field := range []string{ngapPageField, rrcPageField} {
		pages := file.Fields(field, field)
		for _, want := range []string{demo.EarthquakeText, demo.EnglishText, demo.ChineseText} {
			if !slices.ContainsFunc(pages, func(page string) bool { return strings.HasPrefix(page, want) }) {
				t.Errorf("%s never has %q", field, want)
			}
		}
	}
}

func TestTsharkReassemblesSegments(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"cmas-15-pages", "etws-both", "cmas-short-text-long-polygon"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), "build.pcap")
			mustRun(t, "build", "--pcap", path, vectorHex(t, name))
			file := tshark.Open(t, path)
			file.CheckWellFormed()

			// Each line is one reassembled warning, with | between its pages.
			warnings := file.Run("-Y", rrcPageField, "-T", "fields", "-E", "aggregator=|", "-e", rrcPageField)
			pages, _, _ := strings.Cut(warnings, "\n")
			got := strings.ReplaceAll(pages, "|", "")
			got = strings.TrimSuffix(got, `\r`) // padding
			if want := vectors.NamedNGAP(t, name).Text; got != want {
				t.Errorf("tshark reassembles %q, want %q", got, want)
			}
		})
	}
}

func TestBuildPrintsOneWholeBroadcast(t *testing.T) {
	// The request is given as an editor on Windows would save it.
	stdin := "\ufeff# a request\r\n\r\n" + strings.ToUpper(vectorHex(t, "unknown-ie-ignore")) + "\r\n"
	output := mustRunWithInput(t, stdin, "build", "--json", "-")

	counts := make(map[string]int)
	for _, r := range parseRecords(t, output) {
		counts[r.Kind+r.Event]++
		if r.Kind == "ngap" && r.Hex != vectorHex(t, "response-by-cell") {
			t.Errorf("the answer is %s", r.Hex)
		}
	}

	// One paging cycle has 8 paging occasions, 8 SIB1s and 16 SI windows. The last UE
	// that is paged then needs one more SIB1, may be too slow for the window in that
	// slot, and gets two more. A SIB1 comes before the second.
	wantCounts := map[string]int{"ngap": 1, "started": 1, "short-message": 8, "sib1": 10, "si": 19}
	for kind, want := range wantCounts {
		if counts[kind] != want {
			t.Errorf("%d of %s, want %d", counts[kind], kind, want)
		}
	}
}

func TestDecodeShowsTextAndShapes(t *testing.T) {
	const radius = `"radiusMetres": 12000`
	request := vectorHex(t, "cmas-circle")
	text := vectors.NamedNGAP(t, "cmas-circle").Text

	t.Run("in NGAP", func(t *testing.T) {
		output := mustRun(t, "decode", "--as", "ngap", request)
		wantInOrder(t, output, "WriteReplaceWarningRequest", text, radius, `"maxWaitSeconds": 30`)
	})

	t.Run("on the air", func(t *testing.T) {
		records := parseRecords(t, mustRun(t, "build", "--json", "--profile", "draft", request))
		i := slices.IndexFunc(records, func(r record) bool { return r.Kind == "si" })
		if i < 0 {
			t.Fatal("build has printed no SI message")
		}
		output := mustRun(t, "decode", "--as", "bcch", "--profile", "draft", records[i].Hex)
		wantInOrder(t, output, `"SIB8"`, text, radius)
	})
}
