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

	"golang.org/x/text/encoding"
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
	sent = time.Date(2026, 1, 31, 13, 0, 0, 0, time.UTC) // the <sent> of flood
	home = plugin.DefaultConfig().PLMN

	network = alert.Network{PLMN: home, Geocodes: map[alert.Geocode]alert.Area{
		{Name: "SAME", Value: "1"}: {TAIs: []rrc.TAI{{PLMN: home, TAC: 7}}},
		{Name: "SAME", Value: "2"}: {Shapes: []geo.Shape{geo.Circle{Radius: 1000}}},
	}}
)

// edited returns flood after edits, which are pairs of a regular expression and its replacement.
func edited(edits ...string) []byte {
	document := flood
	for pair := range slices.Chunk(edits, 2) {
		document = regexp.MustCompile("(?s)"+pair[0]).ReplaceAllString(document, pair[1])
	}
	return []byte(document)
}

// summary puts the warnings and notes of a plan, or its refusal, in one line.
func summary(plan alert.Plan, err error) string {
	if err != nil {
		return "refused: " + err.Error()
	}
	var parts []string
	for _, w := range plan.Warnings {
		area := fmt.Sprintf("shapes=%d tais=%d cells=%d", len(w.Shapes), len(w.TAIs), len(w.Cells))
		parts = append(parts, fmt.Sprintf("%d %s %q %s", w.ID, w.Language, w.Text, area))
	}
	parts = append(parts, plan.Notes...)
	return strings.Join(parts, "; ")
}

// parameter returns the edit that gives each <info> a <parameter>.
func parameter(name, value string) []string {
	element := "<parameter><valueName>" + name + "</valueName><value>" + value + "</value></parameter>"
	return []string{"<area>", element + "<area>"}
}

// area returns the edit that replaces the content of each <area>.
func area(content string) []string {
	return []string{"<area>.*?</area>", "<area>" + content + "</area>"}
}

func geocode(value string) string {
	return "<geocode><valueName>same</valueName><value>" + value + "</value></geocode>"
}

func TestWhatCAPComesTo(t *testing.T) {
	override := alert.Options{Type: "amber"}
	everywhere := alert.Options{Everywhere: true}
	tests := []struct {
		name    string
		edits   []string
		options alert.Options
		want    string
	}{
		{
			name: "two languages",
			want: `4371 de-CH "Hochwasser in Zürich\nDie Limmat steigt.\nVerlassen Sie die Ufer." ` +
				`shapes=2 tais=0 cells=0; 4384 fr "Crue à Zurich" shapes=1`,
		},
		{name: "CAP 1.1", edits: []string{`cap:1\.2`, "cap:1.1"}, want: "4371 de-CH"},
		{name: "severe", edits: []string{"Extreme", "Severe"}, want: "4375 de-CH"},
		{name: "expected", edits: []string{"Immediate", "Expected"}, want: "4373 de-CH"},
		{
			name:  "severe, expected and likely",
			edits: []string{"Extreme", "severe", "Immediate", "Expected", "Observed", "Likely"},
			want:  "4378 de-CH",
		},
		{
			name:  "minor",
			edits: []string{"Extreme", "Minor"},
			want:  `refused: it is not eligible: its severity is "Minor"`,
		},
		{name: "minor, with a type", edits: []string{"Extreme", "Minor"}, options: override, want: "4379 de-CH"},
		{name: "WEAHandling names a class", edits: parameter("WEAHandling", "Public Safety"), want: "cells=0; 4397 fr"},
		{name: "WEAHandling names no class", edits: parameter("WEAHandling", "Imminent Threat"), want: "4371 de-CH"},
		{name: "CMAMtext", edits: parameter("CMAMtext", "Short"), want: `"Short"`},
		{
			name:  "CMAMlongtext before CMAMtext",
			edits: append(parameter("CMAMtext", "Short"), parameter("CMAMlongtext", "Long")...),
			want:  `"Long"`,
		},
		{
			name:  "description alone",
			edits: []string{"<headline>.*?</headline>|<instruction>.*?</instruction>", ""},
			want:  `"Die Limmat steigt."`,
		},
		{
			name:    "blocked channel",
			edits:   parameter("BLOCKCHANNEL", "CMAS"),
			options: override,
			want:    "refused: BLOCKCHANNEL=CMAS",
		},
		{name: "status Test", edits: []string{"Actual", "Test"}, options: override, want: "4398 de-CH"},
		{name: "status Exercise", edits: []string{"Actual", "Exercise"}, want: "4381 de-CH"},
		{
			name:    "status Test, for ETWS",
			edits:   []string{"Actual", "Test"},
			options: alert.Options{Type: "tsunami"},
			want:    "4355 de-CH",
		},
		{
			name:    "status Draft",
			edits:   []string{"Actual", "Draft"},
			options: override,
			want:    `refused: its status is "Draft"`,
		},
		{name: "private scope", edits: []string{">Public<", ">Private<"}, want: `refused: its scope is "Private"`},
		{
			name:  "Cancel",
			edits: []string{">Alert<", ">Cancel<", "<info>.*</info>", ""},
			want:  "refused: it is a Cancel of an alert that is not known",
		},
		{
			name:  "expired",
			edits: []string{"T16:00", "T13:59"},
			want:  "refused: it expired at 2026-01-31T13:59:00+01:00",
		},
		{
			name:  "old, without an expiry",
			edits: []string{"<expires>.*?</expires>", "", "2026-01-31T14", "2025-01-31T14"},
			want:  "refused: it expired at 2025-01-31T15:00:00+01:00",
		},
		{name: "expiry without an offset", edits: []string{`16:00:00\+01:00`, "16:00:00"}, want: "refused: <expires>"},
		{
			name:    "ETWS in two languages",
			options: alert.Options{Type: "tsunami"},
			want:    "cells=0; only the first text goes out",
		},
		{name: "language of three letters", edits: []string{">fr<", ">fil<"}, want: "4384 fil"},

		{
			name:  "empty polygon",
			edits: area("<polygon/>"),
			want:  "refused: it has no usable area: there is no shape and no geocode; --everywhere",
		},
		{
			name:  "circle of radius 0",
			edits: area("<circle>1,2 0</circle>"),
			want:  "refused: it has no usable area: unusable shape: a circle of radius 0",
		},
		{
			name:    "circle of radius 0, with everywhere",
			edits:   area("<circle>1,2 0</circle>"),
			options: everywhere,
			want:    "shapes=0 tais=0 cells=0; it goes to all cells",
		},
		{
			name:  "circle of radius 0 beside another",
			edits: area("<circle>1,2 0</circle><circle>1,2 3</circle>"),
			want:  "shapes=1 tais=0 cells=0; a part of the area is left out",
		},
		{
			name:  "vertex out of range",
			edits: area("<circle>1,2 3</circle><polygon>1,2 3,4 99,0</polygon>"),
			want:  "refused: it has no usable area: in \"\": vertex 3",
		},
		{name: "polygon that crosses itself", edits: area("<polygon>0,0 1,1 1,0 0,1</polygon>"), want: "shapes=1"},
		{
			name:  "more shapes than fit",
			edits: area(strings.Repeat("<circle>1,2 3</circle>", 11)),
			want:  "11 shapes are joined into 10",
		},
		{name: "geocode of a tracking area", edits: area(geocode("1")), want: "shapes=0 tais=1"},
		{name: "geocode of a shape", edits: area(geocode("2")), want: "shapes=1 tais=0"},
		{
			name:  "known and unknown geocode",
			edits: area(geocode("1") + geocode("3")),
			want:  `a part of the area is left out: cbc.geocodes lacks 1 geocode, such as "SAME 3"`,
		},
		{
			name:  "unknown geocode beside the shape of another place",
			edits: area("<circle>1,2 3</circle></area><area>" + geocode("3")),
			want:  "a part of the area is left out",
		},
		{
			name:  "unknown geocode",
			edits: area(geocode("3")),
			want:  "refused: it has no usable area: cbc.geocodes lacks 1 geocode",
		},
		{
			name:  "geocodes of both kinds",
			edits: area(geocode("1") + geocode("2")),
			want:  "refused: it has no usable area: it has both shapes and geocodes",
		},

		{name: "other namespace", edits: []string{"cap:1.2", "other"}, want: "refused: not a CAP alert: its root is"},
		{name: "second alert", edits: []string{"</alert>", "</alert><alert/>"}, want: "something follows the alert"},
		{
			name:  "nested too deep",
			edits: []string{"<info>", strings.Repeat("<a>", 40)},
			want:  "nested more than 32 deep",
		},
		{
			name:  "too many elements",
			edits: []string{"<info>", strings.Repeat("<a/>", 100_001)},
			want:  "more than 100000 elements",
		},
		{
			name:  "too large",
			edits: []string{"<info>", strings.Repeat(" ", 5<<20)},
			want:  "over the limit of 8388608 octets",
		},
		{
			name:    "too many vertices",
			edits:   area("<polygon>" + strings.Repeat("1,2 ", 200_001) + "</polygon>"),
			options: everywhere,
			want:    "200001 vertices, and the limits",
		},
		{name: "too many shapes", edits: area(strings.Repeat("<circle>1,2 3</circle>", 2001)), want: "2001 shapes"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			request := alert.Request{Options: test.options, CAP: edited(test.edits...)}
			if got := summary(network.Plan(request, sent)); !strings.Contains(got, test.want) {
				t.Errorf("\n got %.400s\nwant %s", got, test.want)
			}
		})
	}
}

func encode(t *testing.T, to encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := to.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestEveryWayOfSavingCAPGivesTheSamePlan(t *testing.T) {
	want, err := network.Plan(alert.Request{CAP: []byte(flood)}, sent)
	if err != nil {
		t.Fatal(err)
	}

	declaring := func(name string) string { return strings.Replace(flood, "UTF-8", name, 1) }
	latin1 := encode(t, charmap.ISO8859_1, declaring("ISO-8859-1"))
	utf16 := encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), declaring("UTF-16"))
	documents := map[string]string{
		"BOM":                        "\ufeff" + flood,
		"CRLF":                       strings.ReplaceAll(flood, "\n", "\r\n"),
		"blank line":                 "\n " + flood,
		"UTF-16":                     utf16,
		"Latin-1":                    latin1,
		"Latin-1 after a blank line": "\r\n" + latin1,
		"saved again as UTF-8":       declaring("ISO-8859-1"),
		"decomposed":                 norm.NFD.String(flood),
		"namespace prefix":           string(edited("<(/?)([a-z])", "<${1}cap:$2", "xmlns=", "xmlns:cap=")),
	}
	for name, document := range documents {
		t.Run(name, func(t *testing.T) {
			got, err := network.Plan(alert.Request{CAP: []byte(document)}, sent)
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Error(summary(got, err))
			}
		})
	}

	t.Run("except an undeclared code page", func(t *testing.T) {
		document := encode(t, charmap.ISO8859_1, flood)
		got := summary(network.Plan(alert.Request{CAP: []byte(document)}, sent))
		if !strings.Contains(got, "line 18 is neither UTF-8") {
			t.Error(got)
		}
	})
}

func TestReferencesAreReadWithoutTheirTimes(t *testing.T) {
	update := edited(
		">Alert<", ">Update<",
		"<references>", "<references>\n a@b,1,2026-01-01T00:00:00Z\n a@b, 2, 2026 ",
	)
	plan, err := network.Plan(alert.Request{CAP: update}, sent)
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"a@b,1", "a@b,2"}; !slices.Equal(plan.References, want) {
		t.Errorf("got %q, want %q", plan.References, want)
	}
}

func FuzzCAP(f *testing.F) {
	f.Add([]byte(flood))
	f.Add(edited(area("<polygon>0,0 1,1 1,0 0,1</polygon><circle>89,179 900</circle>" + geocode("2"))...))
	f.Fuzz(func(t *testing.T, document []byte) {
		request := alert.Request{CAP: append([]byte{}, document...)} // nil would make it a typed text
		request.Everywhere = bytes.HasSuffix(document, []byte("\n")) // so that the fuzzer tries both
		plan, err := network.Plan(request, sent)
		if err == nil && len(plan.Warnings) == 0 {
			t.Fatal("a plan without warnings")
		}
		for _, w := range plan.Warnings {
			if _, startErr := w.Starts(sent); err == nil && startErr != nil {
				t.Fatal(startErr)
			}
		}
	})
}
