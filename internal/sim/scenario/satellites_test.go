package scenario

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// underConstellation takes the duration and the number of phones.
const underConstellation = `duration: %s
gnb:
  mappedCells: [{nci: 0x100, position: "38,141", radius: 300km}]
  cells:
    - nci: 0x1000
      satellite:
        {planes: 6, perPlane: 11, altitude: 780km, inclination: 86.4, beam: earth-moving, beams: 7, beamRadius: 700km}
phones: [{name: people, count: %d, model: mixed, circles: ["38,141,400km"]}]
steps: [{at: 1s, send: {name: a, type: tsunami, text: Go, circles: ["38,141,200km"], duration: 1h}}]
`

// overhead has one satellite, whose seven beams pass over the phones.
const overhead = `duration: 4m
gnb:
  mappedCells:
    - {nci: 0x100, position: "0,6", radius: 50km}
    - {nci: 0x101, position: "0,9", radius: 50km}
  cells:
    - {nci: 0x200, satellite: {altitude: 600km, inclination: 0, beam: earth-moving, beams: 7, beamRadius: 150km}}
phones:
  - {name: near, count: 30, model: mixed, circles: ["0,6,30km"]}
  - {name: far, count: 30, model: mixed, circles: ["0,9,30km"]}
steps:
  - {at: 1s, send: {name: a, type: severe, text: Go, cells: ["0x100"], period: 10s}}
`

func TestPhonesWaitForABeam(t *testing.T) {
	summary := mustPlay(t, overhead+`expect:
  - {phones: near, silent: a, because: no cell, at: 20s}
  - {phones: near, shown: a, within: 90s}
`, Options{})
	if len(summary.Failed()) > 0 || summary.Alerts[0].Inside != 30 || summary.Uncovered != 60 {
		t.Error(summary)
	}
}

func TestABeamThatRestartsTakesUpItsWarnings(t *testing.T) {
	const file = `duration: 40s
gnb:
  mappedCells: [{nci: 0x100, position: "0,0", radius: 50km}]
  cells: [{nci: 0x200, satellite: {longitude: 0, beamRadius: 200km}}]
phones: [{name: p, count: 3, model: mixed, position: "0,0"}]
steps:
  - {at: 1s, fail: %s}
  - {at: 2s, send: {name: a, type: severe, text: Go, everywhere: true}}
  - {at: 20s, restart: 0x200}
expect:
  - {phones: p, silent: a, because: not paged, at: 19s}
  - {phones: p, shown: a, within: 30s}
`
	if summary := mustPlay(t, fmt.Sprintf(file, "0x200"), Options{}); len(summary.Failed()) > 0 {
		t.Error(summary)
	}
	_, err := play(t, fmt.Sprintf(file, "0x100"), Options{})
	if err == nil || !strings.Contains(err.Error(), "is a mapped cell") {
		t.Errorf("a mapped cell cannot fail, and the error is %v", err)
	}
}

func TestSleepChangesNothingUnderASatellite(t *testing.T) {
	asleep := mustPlay(t, overhead, Options{})
	awake := mustPlay(t, overhead, Options{neverSleep: true})
	if asleep.String() != awake.String() || asleep.SIReads != awake.SIReads {
		t.Errorf("asleep:\n%s\nawake:\n%s", asleep, awake)
	}
}

// Without a capture, a beam that has no phone makes no SIB19.
func TestACaptureChangesNothingUnderASatellite(t *testing.T) {
	for _, beam := range []string{"earth-moving", "quasi-earth-fixed, dwell: 20s"} {
		t.Run(beam, func(t *testing.T) {
			timelineWith := func(capture *pcap.Writer) string {
				var timeline strings.Builder
				options := Options{Capture: capture, OnEntry: func(e Entry) { timeline.WriteString(e.String()) }}
				summary := mustPlay(t, strings.Replace(overhead, "earth-moving", beam, 1), options)
				return fmt.Sprint(&timeline, summary, summary.SIReads)
			}
			if diff := cmp.Diff(timelineWith(pcap.NewWriter(io.Discard)), timelineWith(nil)); diff != "" {
				t.Errorf("(-with +without a capture):\n%s", diff)
			}
		})
	}
}

func TestTheAtlasMissesNoCellThatCovers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	region := geo.Circle{Centre: geo.Point{Latitude: 75, Longitude: 180}, Radius: 2_500_000}
	var cells []*cell
	for range 30 {
		circle := geo.Circle{Centre: pointIn(region, random), Radius: geo.Metres(1_000_000 * random.Float64())}
		cells = append(cells, newCell(rrc.CGI{}, 0, &circle))
	}
	a := newAtlas(cells)

	for range 50 {
		for _, c := range cells {
			circle := c.disc.circle
			circle.Centre = pointIn(geo.Circle{Centre: circle.Centre, Radius: 100_000}, random)
			c.moveTo(circle, true)
		}
		a.follow()
		for range 100 {
			s := spotAt(pointIn(region, random))
			near := a.cellsNear(a.patchAt(&s))
			for _, c := range cells {
				isFound := slices.Contains(near, c) && c.covers(&s)
				if isFound != c.disc.circle.Contains(s.position) {
					t.Fatalf("%v is found for %s: %t", c.disc.circle, s.position, isFound)
				}
			}
		}
	}
}

func BenchmarkAnHourUnderAConstellation(b *testing.B) {
	for _, phones := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(phones, " phones"), func(b *testing.B) {
			for b.Loop() {
				summary := mustPlay(b, fmt.Sprintf(underConstellation, "1h", phones), Options{})
				if alert := summary.Alerts[0]; alert.Reached == 0 || alert.Reached < alert.Inside {
					b.Fatal(summary)
				}
			}
			b.ReportMetric(3600*float64(b.N)/b.Elapsed().Seconds(), "times-real-time")
		})
	}
}
