package alert_test

import (
	"bytes"
	_ "embed"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

//go:embed testdata/flood.xml
var flood string

var (
	sent = time.Date(2026, 1, 31, 13, 0, 0, 0, time.UTC)
	home = plugin.DefaultConfig().PLMN

	network = alert.Network{PLMN: home, Geocodes: map[alert.Geocode]alert.Area{
		{"SAME", "1"}: {TAIs: []rrc.TAI{{PLMN: home, TAC: 7}}},
		{"SAME", "2"}: {Shapes: []geo.Shape{geo.Circle{Radius: 1000}}},
	}}
)

// edited applies pairs of a pattern and its replacement.
func edited(edits ...string) []byte {
	document := flood
	for pair := range slices.Chunk(edits, 2) {
		document = regexp.MustCompile("(?s)"+pair[0]).ReplaceAllString(document, pair[1])
	}
	return []byte(document)
}

func summary(plan alert.Plan, err error) string {
	if err != nil {
		return "refused: " + err.Error()
	}
	var parts []string
	for _, w := range plan.Warnings {
		parts = append(parts, fmt.Sprintf("%d %s %q shapes=%d tais=%d cells=%d", w.ID, w.Language, w.Text, len(w.Shapes), len(w.TAIs), len(w.Cells)))
	}
	return strings.Join(append(parts, plan.Notes...), "; ")
}

func parameter(name, value string) []string {
	return []string{"<area>", "<parameter><valueName>" + name + "</valueName><value>" + value + "</value></parameter><area>"}
}

func area(content string) []string {
	return []string{"<area>.*?</area>", "<area>" + content + "</area>"}
}

func geocode(value string) string {
	return "<geocode><valueName>same</valueName><value>" + value + "</value></geocode>"
}

func TestWhatCAPComesTo(t *testing.T) {
	override, everywhere := alert.Options{Type: "amber"}, alert.Options{Everywhere: true}
	tests := []struct {
		edits   []string
		options alert.Options
		want    string
	}{
		{want: `4371 de-CH "Hochwasser in Zürich\nVerlassen Sie die Ufer." shapes=2 tais=0 cells=0; 4384 fr "Crue à Zurich" shapes=1`},
		{edits: []string{`cap:1\.2`, "cap:1.1"}, want: "4371 de-CH"},
		{edits: []string{"Extreme", "Severe"}, want: "4375 de-CH"},
		{edits: []string{"Immediate", "Expected"}, want: "4373 de-CH"},
		{edits: []string{"Extreme", "severe", "Immediate", "Expected", "Observed", "Likely"}, want: "4378 de-CH"},
		{edits: []string{"Extreme", "Minor"}, want: `refused: it is not eligible: its severity is "Minor"`},
		{edits: []string{"Extreme", "Minor"}, options: override, want: "4379 de-CH"},
		{edits: parameter("WEAHandling", "Public Safety"), want: "cells=0; 4397 fr"},
		{edits: parameter("WEAHandling", "Imminent Threat"), want: "4371 de-CH"},
		{edits: parameter("CMAMtext", "Short"), want: `"Short"`},
		{edits: append(parameter("CMAMtext", "Short"), parameter("CMAMlongtext", "Long")...), want: `"Long"`},
		{edits: []string{"<headline>.*?</headline>|<instruction>.*?</instruction>", ""}, want: `"Die Limmat steigt."`},
		{edits: []string{"Crue à", strings.Repeat("’", 700)}, want: `refused: in "fr": text is too long: it counts as 707 characters, and 15 pages of UCS-2 hold 600; UCS-2 is needed for "’"`},
		{edits: parameter("BLOCKCHANNEL", "CMAS"), options: override, want: "refused: BLOCKCHANNEL=CMAS"},
		{edits: []string{"Actual", "Test"}, options: override, want: "4398 de-CH"},
		{edits: []string{"Actual", "Exercise"}, want: "4381 de-CH"},
		{edits: []string{"Actual", "Test"}, options: alert.Options{Type: "tsunami"}, want: "4355 de-CH"},
		{edits: []string{"Actual", "Draft"}, options: override, want: `refused: its status is "Draft"`},
		{edits: []string{">Public<", ">Private<"}, want: `refused: its scope is "Private"`},
		{edits: []string{">Alert<", ">Cancel<", "<info>.*</info>", ""}, want: "refused: it is a Cancel of an alert that is not known"},
		{edits: []string{"T16:00", "T13:59"}, want: "refused: it expired at 2026-01-31T13:59:00+01:00"},
		{edits: []string{"<expires>.*?</expires>", "", "2026-01-31T14", "2025-01-31T14"}, want: "refused: it expired at 2025-01-31T15:00:00+01:00"},
		{edits: []string{`16:00:00\+01:00`, "16:00:00"}, want: "refused: <expires>"},
		{options: alert.Options{Type: "tsunami"}, want: "cells=0; only the first text goes out"},
		{edits: []string{">fr<", ">fil<"}, want: "4384 fil"},

		{edits: area("<polygon/>"), want: "refused: it has no usable area: there is no shape and no geocode; --everywhere"},
		{edits: area("<circle>1,2 0</circle>"), want: "refused: it has no usable area: unusable shape: a circle of radius 0"},
		{edits: area("<circle>1,2 0</circle>"), options: everywhere, want: "shapes=0 tais=0 cells=0; it goes to all cells"},
		{edits: area("<circle>1,2 0</circle><circle>1,2 3</circle>"), want: "shapes=1 tais=0 cells=0; a part of the area is left out"},
		{edits: area("<circle>1,2 3</circle><polygon>1,2 3,4 99,0</polygon>"), want: "refused: it has no usable area: in \"\": vertex 3"},
		{edits: area("<polygon>0,0 1,1 1,0 0,1</polygon>"), want: "shapes=1"},
		{edits: area(strings.Repeat("<circle>1,2 3</circle>", 11)), want: "11 shapes are joined into 10"},
		{edits: area(geocode("1")), want: "shapes=0 tais=1"},
		{edits: area(geocode("2")), want: "shapes=1 tais=0"},
		{edits: area(geocode("1") + geocode("3")), want: `a part of the area is left out: cbc.geocodes lacks 1 geocode, such as "SAME 3"`},
		{edits: area(geocode("3")), want: "refused: it has no usable area: cbc.geocodes lacks 1 geocode"},
		{edits: area(geocode("1") + geocode("2")), want: "refused: it has no usable area: it has both shapes and geocodes"},

		{edits: []string{"cap:1.2", "other"}, want: "refused: not a CAP alert: its root is"},
		{edits: []string{"</alert>", "</alert><alert/>"}, want: "something follows the alert"},
		{edits: []string{"<info>", strings.Repeat("<a>", 40)}, want: "nested more than 32 deep"},
		{edits: []string{"<info>", strings.Repeat("<a/>", 100_001)}, want: "more than 100000 elements"},
		{edits: []string{"<info>", strings.Repeat(" ", 5<<20)}, want: "over the limit of 8388608 octets"},
		{edits: area("<polygon>" + strings.Repeat("1,2 ", 200_001) + "</polygon>"), options: everywhere, want: "200001 vertices, and the limits"},
		{edits: area(strings.Repeat("<circle>1,2 3</circle>", 2001)), want: "2001 shapes"},
	}
	for _, test := range tests {
		if got := summary(network.Plan(alert.Request{Options: test.options, CAP: edited(test.edits...)}, sent)); !strings.Contains(got, test.want) {
			t.Errorf("%.200q with %+v:\n got %.400s\nwant %s", test.edits, test.options, got, test.want)
		}
	}
}

func TestEveryWayOfSavingCAPGivesTheSamePlan(t *testing.T) {
	declaring := func(encoding string) string { return strings.Replace(flood, "UTF-8", encoding, 1) }
	latin1, _ := charmap.ISO8859_1.NewEncoder().String(declaring("ISO-8859-1"))
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(declaring("UTF-16"))
	want, err := network.Plan(alert.Request{CAP: []byte(flood)}, sent)
	for name, document := range map[string]string{
		"BOM": "\ufeff" + flood, "CRLF": strings.ReplaceAll(flood, "\n", "\r\n"), "blank line": "\n " + flood, "UTF-16": utf16,
		"Latin-1": latin1, "Latin-1 after a blank line": "\r\n" + latin1, "saved again as UTF-8": declaring("ISO-8859-1"),
		"decomposed": norm.NFD.String(flood),
		"prefix":     string(edited("<(/?)([a-z])", "<${1}cap:$2", "xmlns=", "xmlns:cap=")),
	} {
		if got, gotErr := network.Plan(alert.Request{CAP: []byte(document)}, sent); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %s", name, summary(got, gotErr))
		}
	}
	undeclared, _ := charmap.ISO8859_1.NewEncoder().String(flood)
	if got := summary(network.Plan(alert.Request{CAP: []byte(undeclared)}, sent)); !strings.Contains(got, "line 18 is neither UTF-8") {
		t.Errorf("an undeclared code page: %s", got)
	}
}

func TestReferencesAreReadWithoutTheirTimes(t *testing.T) {
	plan, _ := network.Plan(alert.Request{CAP: edited(">Alert<", ">Update<", "<references>", "<references>\n a@b,1,2026-01-01T00:00:00Z\n a@b, 2, 2026 ")}, sent)
	if want := []string{"a@b,1", "a@b,2"}; !slices.Equal(plan.References, want) {
		t.Errorf("%q", plan.References)
	}
}

func FuzzCAP(f *testing.F) {
	f.Add([]byte(flood))
	f.Add(edited(area("<polygon>0,0 1,1 1,0 0,1</polygon><circle>89,179 900</circle>" + geocode("2"))...))
	f.Fuzz(func(t *testing.T, document []byte) {
		plan, err := network.Plan(alert.Request{CAP: append([]byte{}, document...), Options: alert.Options{Everywhere: bytes.HasSuffix(document, []byte("\n"))}}, sent)
		if err == nil && len(plan.Warnings) == 0 {
			t.Fatal("a plan without warnings")
		}
		for _, w := range plan.Warnings {
			if _, startErr := w.Starts(sent, true); err == nil && startErr != nil {
				t.Fatal(startErr)
			}
		}
	})
}
