package check_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/check"
	"github.com/nrcast/nrcast/internal/testkit/captures"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

var start = time.Date(2026, 1, 31, 12, 0, 0, 0, time.UTC)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// air is what cells send, in order of time.
type air struct {
	spacing rrc.SubcarrierSpacing
	sent    []plugin.Transmission
}

// native returns the capture that nrcast writes.
func (a air) native() []byte {
	var file bytes.Buffer
	writer := pcap.NewWriter(&file)
	for _, tx := range a.sent {
		writer.Air(start.Add(a.spacing.Duration(tx.Slot)), tx)
	}
	return file.Bytes()
}

// exported returns a capture of exported PDUs, which have no cell and no slot.
func (a air) exported() []byte {
	a.sent = slices.Clone(a.sent)
	for i := range a.sent {
		a.sent[i].Cell = rrc.CGI{}
	}
	return a.native()
}

// macNR returns the capture that OCUDU would write.
func (a air) macNR(framing macnr.Framing) []byte {
	return macnr.Capture(framing, macnr.LikeOCUDU(start, a.spacing, a.sent))
}

// gsmtap returns a phone's log with all of the air.
func (a air) gsmtap() []byte { return captures.GSMTAP(a.spacing, a.sent) }

// macLTE returns the capture of an eNB, after other frames.
func (a air) macLTE(first ...captures.Frame) []byte {
	return captures.Write(captures.LinkTypeMACLTE, append(first, captures.MACLTE(a.sent)...)...)
}

func (a air) without(unwanted func(plugin.Transmission) bool) air {
	a.sent = slices.DeleteFunc(slices.Clone(a.sent), unwanted)
	return a
}

func isPaging(tx plugin.Transmission) bool {
	return tx.Channel == rrc.ChannelShortMessage || tx.Channel == rrc.ChannelLTEPaging
}

// An entry has the members of the JSON that the tests look at.
type entry struct {
	Type, Cell, SIB    string
	Rule, Clause, Text string
	What, Why          string
	Frame, Count       int
	Complete           bool
	AndOthers          bool
	Unread             []string
}

// A report is the JSON of one run.
type report struct {
	json    string
	entries map[string][]entry
}

func judge(t testing.TB, capture []byte) report {
	t.Helper()
	return judgeAs(t, capture, rrc.Optional[rrc.Profile]{})
}

func judgeAs(t testing.TB, capture []byte, profile rrc.Optional[rrc.Profile]) report {
	t.Helper()
	var out strings.Builder
	options := check.Options{Profile: profile, Out: &out, JSON: true}
	findings, err := check.Run(t.Context(), bytes.NewReader(capture), options)
	if err != nil {
		t.Fatal(err)
	}

	r := report{json: out.String(), entries: make(map[string][]entry)}
	for line := range strings.Lines(r.json) {
		var e entry
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		r.entries[e.Type] = append(r.entries[e.Type], e)
	}
	if printed := len(r.entries["finding"]); printed != findings {
		t.Fatalf("%d findings are printed, and %d returned", printed, findings)
	}
	return r
}

func textOf(t testing.TB, capture []byte) string {
	t.Helper()
	var out strings.Builder
	if _, err := check.Run(t.Context(), bytes.NewReader(capture), check.Options{Out: &out}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func (r report) wantNoFinding(t testing.TB) {
	t.Helper()
	if findings := r.entries["finding"]; len(findings) > 0 {
		t.Fatalf("%d findings, the first %+v", len(findings), findings[0])
	}
}

// wantOnly returns the one finding, which has to be of the rule.
func (r report) wantOnly(t testing.TB, rule string) entry {
	t.Helper()
	findings := r.entries["finding"]
	if len(findings) != 1 || findings[0].Rule != rule {
		t.Fatalf("want only %s, got %+v\nnot judged: %+v", rule, findings, r.entries["not-judged"])
	}
	return findings[0]
}

// wantUnjudged takes all that is to be named as not judged, in alphabetical order.
func (r report) wantUnjudged(t testing.TB, want ...string) {
	t.Helper()
	var got []string
	for _, e := range r.entries["not-judged"] {
		got = append(got, e.What)
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		t.Fatalf("not judged: %+v, want %q", r.entries["not-judged"], want)
	}
}

// wantUnread takes all that the summary is to name as a place where a warning may be.
func (r report) wantUnread(t testing.TB, want ...string) {
	t.Helper()
	if got := r.entries["summary"][0].Unread; !slices.Equal(got, want) {
		t.Fatalf("unread: %q, want %q", got, want)
	}
}
