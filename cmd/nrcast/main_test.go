package main

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/cli/demo"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

func nrcast(t *testing.T, stdin string, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errOut strings.Builder
	code = run(t.Context(), args, strings.NewReader(stdin), &out, &errOut)
	return code, out.String(), errOut.String()
}

func mustRun(t *testing.T, args ...string) string {
	t.Helper()
	code, stdout, stderr := nrcast(t, "", args...)
	if code != succeeded {
		t.Fatalf("exit code %d: %s", code, stderr)
	}
	return stdout
}

func vector(t *testing.T, name string) string {
	return hex.EncodeToString(vectors.NamedNGAP(t, name).Hex)
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantInOrder(t *testing.T, output string, parts ...string) {
	t.Helper()
	rest := output
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%q is missing or out of order in:\n%s", part, output)
		}
	}
}

func TestDemoTellsItsStory(t *testing.T) {
	wantInOrder(t, mustRun(t, "demo"),
		"NGSetupResponse", "SIB6 (value tag 0), pwsValidityTime 10 min", "shows 4352/0x7000 (earthquake, alarm, popup)", demo.EarthquakeText,
		demo.EnglishText, demo.ChineseText, "hill phone     does not show 4371/0x4010: outside the area",
		"SIB8 (value tag 0): value tag unchanged", "after 2 broadcasts", " 0 SI messages since the cancel",
	)
}

func TestTsharkReadsTheDemo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "demo.pcap")
	mustRun(t, "demo", "--pcap", path)
	file := tshark.Open(t, path)
	file.CheckWellFormed()
	for _, field := range []string{"ngap.WarningMessageContents.decoded_page", "nr-rrc.warningMessageSegment.decoded_page"} {
		pages := file.Fields(field, field)
		for _, want := range []string{demo.EarthquakeText, demo.EnglishText, demo.ChineseText} {
			if !slices.ContainsFunc(pages, func(page string) bool { return strings.HasPrefix(page, want) }) {
				t.Errorf("%s never has %q", field, want)
			}
		}
	}
}

func TestTsharkReassemblesSegments(t *testing.T) {
	for _, name := range []string{"cmas-15-pages", "etws-both", "cmas-short-text-long-polygon"} {
		path := filepath.Join(t.TempDir(), "build.pcap")
		mustRun(t, "build", "--pcap", path, vector(t, name))
		file := tshark.Open(t, path)
		file.CheckWellFormed()
		const field = "nr-rrc.warningMessageSegment.decoded_page"
		got, _, _ := strings.Cut(file.Run("-Y", field, "-T", "fields", "-E", "aggregator=|", "-e", field), "\n")
		if want := vectors.NamedNGAP(t, name).Text; strings.TrimSuffix(strings.ReplaceAll(got, "|", ""), `\r`) != want {
			t.Errorf("%s: tshark reassembles %q, want %q", name, got, want)
		}
	}
}

type jsonLine struct{ Kind, Hex, Event, Summary string }

func jsonLines(t *testing.T, output string) (lines []jsonLine) {
	t.Helper()
	for text := range strings.Lines(output) {
		var line jsonLine
		if err := json.Unmarshal([]byte(text), &line); err != nil || (line.Kind == "") != (line.Hex == "") {
			t.Fatalf("%q: %v", text, err)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestBuildPrintsOneWholeBroadcast(t *testing.T) {
	code, stdout, _ := nrcast(t, "\ufeff# a request\r\n\r\n"+strings.ToUpper(vector(t, "unknown-ie-ignore"))+"\r\n", "build", "--json", "-")
	counts := make(map[string]int)
	for _, line := range jsonLines(t, stdout) {
		if counts[line.Kind+line.Event]++; line.Kind == "ngap" && line.Hex != vector(t, "response-by-cell") {
			t.Errorf("the answer is %s", line.Hex)
		}
	}
	// One paging cycle has 8 occasions, 8 SIB1s and 16 windows. The last UE then needs a SIB1 and two windows.
	if code != succeeded || counts["ngap"] != 1 || counts["started"] != 1 || counts["short-message"] != 8 || counts["sib1"] != 9 || counts["si"] != 18 {
		t.Errorf("exit code %d, %v", code, counts)
	}
}

func TestBuildOptions(t *testing.T) {
	request := vector(t, "cmas-one-page")
	config := writeFile(t, "gnb.yaml", "gnb:\n  pwsValidityTime: 5m\n  cells: [{nci: 0x21, maxSiBits: 400}]\n")
	wantInOrder(t, mustRun(t, "build", "--config", config, request), "3 segments", "cell 0x21", "SIB1: SIB8 (value tag 0), pwsValidityTime 5 min\n")
	wantInOrder(t, mustRun(t, "build", "--profile", "standard", request), "SIB1: SIB8\n")
	wantInOrder(t, mustRun(t, "build", vector(t, "truncated")), "ErrorIndication: protocol: transfer-syntax-error")
}

func TestDecodeShowsTextAndShapes(t *testing.T) {
	v := vectors.NamedNGAP(t, "cmas-circle")
	wantInOrder(t, mustRun(t, "decode", "--as", "ngap", vector(t, v.Name)), "WriteReplaceWarningRequest", v.Text, `"radiusMetres": 12000`, `"maxWaitSeconds": 30`)
	lines := jsonLines(t, mustRun(t, "build", "--json", "--profile", "draft", vector(t, v.Name)))
	si := lines[slices.IndexFunc(lines, func(line jsonLine) bool { return line.Kind == "si" })]
	wantInOrder(t, mustRun(t, "decode", "--as", "bcch", "--profile", "draft", si.Hex), `"SIB8"`, v.Text, `"radiusMetres": 12000`)
}

func TestExitCodesAndErrors(t *testing.T) {
	tests := []struct {
		args []string
		code int
		want string
	}{
		{[]string{"frobnicate"}, wrongCall, "unknown command"},
		{[]string{"demo", "now"}, wrongCall, "unknown command"},
		{[]string{"build"}, wrongCall, "at least one PDU"},
		{[]string{"build", "--profile", "final", "00"}, wrongCall, "use standard, extended or draft"},
		{[]string{"build", "00", "0g"}, wrongCall, "argument 2: 'g' is not a hexadecimal digit"},
		{[]string{"decode", "00"}, wrongCall, "--as must be one of"},
		{[]string{"decode", "--as", "bcch", "001"}, wrongCall, "3 hexadecimal digits"},
		{[]string{"decode", "--as", "bcch", "00101100"}, failed, "truncated"},
		{[]string{"decode", "--as", "ngap", vector(t, "missing-serial-number")}, failed, "IE 95 (reject) is missing"},
		{[]string{"decode", "--as", "ngap", "-"}, failed, "no message"},
		{[]string{"build", "--config", writeFile(t, "empty.yaml", ""), "00"}, failed, "no gnb section"},
		{[]string{"demo", "--pcap", filepath.Join(t.TempDir(), "no", "such")}, failed, "such"},
	}
	for _, test := range tests {
		if code, stdout, stderr := nrcast(t, "", test.args...); code != test.code || stdout != "" || !strings.Contains(stderr, test.want) {
			t.Errorf("%v: exit code %d, stdout %q, stderr %q", test.args, code, stdout, stderr)
		}
	}
}

func TestALeadingZeroIsNotOctal(t *testing.T) {
	for _, id := range []string{"4370", "04370", "0x1112"} {
		wantInOrder(t, mustRun(t, "send", "--dry-run", "--everywhere", "--id", id, "Hello"), "4370/")
	}
	for _, args := range [][]string{{"send", "--id"}, {"list", "--limit"}, {"ue", "--cell"}, {"ue", "--id"}} {
		// The --help after it ends the command once the flag is read.
		if code, _, stderr := nrcast(t, "", append(args, "09", "--help")...); code != succeeded {
			t.Errorf("%s 09: %s", args, stderr)
		}
		if code, _, stderr := nrcast(t, "", append(args, "-1", "--help")...); code != wrongCall || !strings.Contains(stderr, args[1]) {
			t.Errorf("%s -1: exit code %d: %s", args, code, stderr)
		}
	}
}
