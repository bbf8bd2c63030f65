package scenario

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
)

// twoCells has ten lines, so that what a test adds begins in line 11.
const twoCells = `duration: 60s
gnb:
  cells:
    - {nci: 1, position: "10,10", radius: 8km}
    - {nci: 2, position: "10,10.1", radius: 8km}
phones:
  - {name: west, position: "10,10", services: ["000001"]}
  - {name: east, position: "10,10.1"}
  - {name: car, track: ["10,10", "10,10.3"], speed: 600m/s}
steps:
`

const sendWest = `  - {at: 1s, send: {name: a, type: severe, text: Go, circles: ["10,10,4km"]}}` + "\n"

func play(t testing.TB, file string, options Options) (*Result, error) {
	s, err := Parse("s.yaml", []byte(file))
	if err != nil {
		return nil, err
	}
	return s.Run(t.Context(), options)
}

func mustPlay(t testing.TB, file string, options Options) *Result {
	t.Helper()
	summary, err := play(t, file, options)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func TestVerdicts(t *testing.T) {
	const (
		toAll   = "  - {at: 2s, send: {name: a, type: severe, text: Go, everywhere: true}}\n"
		fail    = "  - {at: 0s, fail: 2}\n" + toAll
		restart = fail + "  - {at: 20s, restart: 2}\n"
		cancel  = fail + "  - {at: 10s, cancel: a}\n  - {at: 20s, restart: 2}\n"
		toEast  = "  - {at: 0s, send: {name: a, type: severe, text: Go, cells: [2], period: 2s}}\n"
		late    = "  - {at: 50s, send: {name: a, type: severe, text: Go, everywhere: true}}\n"
		session = "  - {at: 0s, mbs: {tmgi: '000001'}}\n  - {at: 30s, mbsStop: '000001'}\n"
		fenced  = "  - {at: 0s, mbs: {tmgi: '000001', circles: ['10,10.05,1km']}}\n"
	)
	for _, c := range []struct{ name, steps, expect, why string }{
		{"shown", sendWest, "west, shown: a, within: 3s", ""},
		{"too late", sendWest, "west, shown: a, within: 1ms", "showed it after"},
		{"not shown", sendWest, "east, shown: a, within: 3s", "did not show it: outside the area"},
		{"silent", sendWest, "east, silent: a, because: outside the area", ""},
		{"not silent", sendWest, "west, silent: a, because: duplicate", "showed it at"},
		{"another reason", sendWest, "east, silent: a, because: not paged", "another reason: outside the area"},
		{"a failed cell", fail, "east, shown: a, within: 50s", "did not show it: not paged"},
		{"not before the restart", restart, "east, shown: a, within: 18s", "showed it after"},
		{"reloaded", restart, "east, shown: a, within: 21s", ""},
		{"not reloaded once cancelled", cancel, "east, silent: a, because: not paged", ""},
		{"not before it drives in", toEast, "car, shown: a, within: 13s", "showed it after"},
		{"once it drives in", toEast, "car, shown: a, within: 18s", ""},
		{"out of coverage", late, "car, silent: a, because: no cell", ""},
		{"receiving", session, "west, receiving: '000001', at: 20s", ""},
		{"still receiving", session, "west, notReceiving: '000001', at: 20s", "has been receiving it"},
		{"stopped", session, "west, receiving: '000001'", "has not found the session"},
		{"outside the session", fenced, "west, receiving: '000001'", "outside the session's areas"},
	} {
		t.Run(c.name, func(t *testing.T) {
			verdict := mustPlay(t, twoCells+c.steps+"expect: [{phones: "+c.expect+"}]", Options{}).Verdicts[0]
			if verdict.Met != (c.why == "") || !strings.Contains(verdict.Why, c.why) {
				t.Errorf("got %swant the reason %q", verdict, c.why)
			}
		})
	}
}

func TestMistakesAreErrorsWithTheirLine(t *testing.T) {
	const expect = sendWest + "expect:\n  - {phones: "
	for _, c := range []struct{ more, want string }{
		{"  - {at: 1s, sned: {}}", `11: steps[0].sned: unknown key; the nearest is "send"`},
		{"  - {at: 1}", `11: steps[0].at: "1" is not a time`},
		{"  - {at: 1s}", "11: give exactly one of"},
		{"  - {at: 60s, fail: 1}", "11: the step is at 1m0s"},
		{"  - {at: 1s, fail: 3}", "11: the node has no cell 3"},
		{"  - {at: 1s, cancel: a}", "11: no earlier step sends"},
		{"  - {at: 1s, mbsStop: '000001'}", "11: no earlier step starts"},
		{"  - {at: 1s, send: {name: a, type: wrong, text: Go, everywhere: true}}", "11: "},
		{"  - {at: 1s, handover: {phones: west, to: 2}}", "11: cell 0x2 does not cover west"},
		{sendWest + sendWest, `12: line 11 has the name "a" too`},
		{sendWest + "  - {at: 0s, fail: 1}", "12: the step is earlier"},
		{expect + "north, shown: a, within: 3s}", "13: no entry of phones"},
		{expect + "west, shown: b, within: 3s}", "13: no step sends"},
		{expect + "west, shown: a}", "13: give both shown and within"},
		{expect + "west, shown: a, within: 60s}", "13: the run ends 59s after"},
		{expect + "west, shown: a, within: 3s, share: 0%}", "13: a share of 0%"},
		{expect + "west, shown: a, within: 3s, where: outside}", "13: no phone of west is outside"},
		{expect + "west, silent: a, because: not paged, at: 1s}", "13: it would be judged at 1s"},
		{expect + "west, silent: a, because: not paged, at: 61s}", "13: it would be judged at 1m1s"},
		{expect + "west, silent: a, because: not paged, since: 60s}", "13: since is not before"},
		{expect + "west, notReceiving: '000001'}", "13: no step before 1m0s starts"},
		{expect + "east, notReceiving: '000001'}", "13: session 000001-208-93 is not among"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := play(t, twoCells+c.more, Options{})
			if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:"+c.want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestCAPStartsWhenEffectiveAndEndsWithItsCancel(t *testing.T) {
	const document = `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>%s</identifier><sender>s</sender>
<sent>2026-01-01T00:00:00+00:00</sent><status>Actual</status><msgType>%[1]s</msgType><scope>Public</scope>%s</alert>`
	folder := t.TempDir()
	for kind, body := range map[string]string{
		"Alert": `<info><event>Flood</event><urgency>Immediate</urgency><severity>Extreme</severity>
<certainty>Observed</certainty><effective>2026-01-01T00:00:20+00:00</effective><headline>Flood</headline>
<area><areaDesc>West</areaDesc><circle>10,10 4</circle></area></info>`,
		"Cancel": "<references>s,Alert,2026-01-01T00:00:00+00:00</references>",
	} {
		if err := os.WriteFile(filepath.Join(folder, kind), fmt.Appendf(nil, document, kind, body), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	steps := fmt.Sprintf(`  - {at: 1s, send: {name: a, cap: '%s/Alert'}}
  - {at: 30s, send: {name: b, cap: '%[1]s/Cancel'}}
expect:
  - {phones: west, shown: a, within: 3s}
  - {phones: east, where: outside, silent: a, because: outside the area}`, folder)

	var inFirstCell []float64
	summary := mustPlay(t, twoCells+steps, Options{OnEntry: func(e Entry) {
		if e.Who == "cell 0x1" {
			inFirstCell = append(inFirstCell, e.Seconds)
		}
	}})
	if len(summary.Failed()) > 0 || !slices.Equal(inFirstCell, []float64{20, 30}) {
		t.Errorf("the cell acted at %v s:\n%s", inFirstCell, summary)
	}
}

const crowd = `duration: 40s
seed: %d
loss: %s
gnb: {%s, cells: [{nci: 1, position: "10,10", radius: 8km}, {nci: 2, position: "10,10.1", radius: 8km}]}
phones:
  - {name: idle, count: 30, model: mixed, circles: ["10,10.05,6km"]}
  - {name: busy, count: 9, model: mixed, state: connected, circles: ["10,10.05,1km"]}
  - {name: bus, count: 6, model: mixed, track: ["10,10", "10,10.3"], speed: 600m/s}
steps:
  - {at: 1s, send: {name: a, type: severe, text: Go, circles: ["10,10.05,4km"], period: 5s}}
  - {at: 9s, handover: {phones: busy, to: 2}}
  - {at: 12s, send: {name: b, type: tsunami, text: Run, everywhere: true}}
  - {at: 20s, restart: 1}
`

func TestOnlyTheFileDecidesTheResultAndSleepChangesNothing(t *testing.T) {
	story := func(file string, neverSleep bool) string {
		var lines []string
		options := Options{neverSleep: neverSleep, OnEntry: func(e Entry) { lines = append(lines, e.String()) }}
		summary := mustPlay(t, file, options)
		slices.Sort(lines)
		return fmt.Sprint(lines, summary, summary.SIReads, summary.SIB1Reads)
	}
	for seed, node := range []string{"profile: standard", "profile: draft", "subcarrierSpacing: 30", "radio: lte"} {
		t.Run(node, func(t *testing.T) {
			file := fmt.Sprintf(crowd, seed, "20%", node)
			want := story(file, true)
			if got := story(file, false); got != want {
				t.Errorf("with sleep:\n%s\nwithout:\n%s", got, want)
			}
			if story(fmt.Sprintf(crowd, seed+1, "20%", node), false) == want {
				t.Error("another seed gives the same")
			}
		})
	}
}

func TestLossDelaysAlerts(t *testing.T) {
	with := func(loss string) AlertSummary {
		return mustPlay(t, fmt.Sprintf(crowd, 1, loss, "id: 1"), Options{}).Alerts[0]
	}
	if clean := with("0%"); clean.Reached != clean.Inside || *clean.To100 > 2 || *clean.To50 >= *clean.To100 {
		t.Errorf("without loss: %s", clean)
	}
	if lossy := with("40%"); lossy.Reached == 0 || (lossy.To100 != nil && *lossy.To100 < 5) {
		t.Errorf("some phone has to wait for a repeat: %s", lossy)
	}
	if deaf := with("100%"); deaf.Reached != 0 || deaf.To50 != nil {
		t.Errorf("with nothing received: %s", deaf)
	}
}

func TestScatterIsEvenAcrossOverlapsAndTheAntimeridian(t *testing.T) {
	box := geo.Polygon{
		{Latitude: 0, Longitude: 179}, {Latitude: 0, Longitude: -179},
		{Latitude: 2, Longitude: -179}, {Latitude: 2, Longitude: 179},
	}
	circle := geo.Circle{Centre: geo.Point{Latitude: 1, Longitude: 180}, Radius: 80_000}
	scatterer := newScatterer([]geo.Shape{circle, box})
	random := rand.New(rand.NewPCG(1, 1))

	const points = 4000
	inCircle := 0.0
	for range points {
		point, err := scatterer.point(random)
		if err != nil || !box.Contains(point) {
			t.Fatalf("%s: %v", point, err)
		}
		if circle.Contains(point) {
			inCircle++
		}
	}
	if ratio := inCircle / points / (circle.Area() / box.Area()); ratio < 0.93 || ratio > 1.07 {
		t.Errorf("the circle has %.2f times its share", ratio)
	}
}

func TestARunEndsWithItsContext(t *testing.T) {
	s, err := Parse("s.yaml", []byte(twoCells+sendWest))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := s.Run(ctx, Options{OnEntry: func(Entry) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkACrowd is five minutes of one fenced alert in one cell.
func BenchmarkACrowd(b *testing.B) {
	const file = `duration: 5m
loss: 5%%
gnb: {profile: %s, cells: [{position: "24.80,120.97", radius: 8km}]}
phones: [{name: town, count: %d, model: mixed, circles: ["24.80,120.97,8km"]}]
steps: [{at: 5s, send: {name: flood, type: severe, text: "Go uphill now.", circles: ["24.80,120.97,4km"]}}]`
	for _, profile := range []string{"extended", "standard"} {
		for _, phones := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(profile, "/", phones), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					mustPlay(b, fmt.Sprintf(file, profile, phones), Options{})
				}
			})
		}
	}
}

// BenchmarkAnHour has an alert on the air every 10 s throughout.
func BenchmarkAnHour(b *testing.B) {
	const file = `duration: 1h
gnb: {}
phones: [{name: town, count: %d, model: mixed, circles: ["10,10,5km"]}]
steps: [{at: 1s, send: {name: a, type: severe, text: Go, everywhere: true}}]`
	for _, phones := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(phones, " phones"), func(b *testing.B) {
			for b.Loop() {
				mustPlay(b, fmt.Sprintf(file, phones), Options{})
			}
		})
	}
}
