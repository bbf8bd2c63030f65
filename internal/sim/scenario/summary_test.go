package scenario

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// In driveIn the phones start 3,028 m from the centre of the fence. At 27.8 m/s they cross its 1 km after 73.02 s.
const driveIn = `duration: 3m
gnb:
  cells:
    - {position: "24.80,120.97", radius: 8km}
phones:
  - {name: drivers, count: 30, model: %s, track: ["24.80,120.94","24.80,120.97"], speed: 100km/h}
steps:
  - at: 5s
    send: {name: flood, type: severe, text: "Go uphill now.", circles: ["24.80,120.97,1km"]%s}
`

func TestPhonesThatComeInLaterAreCounted(t *testing.T) {
	for _, c := range []struct{ name, model, more, want string }{
		{"a phone that checks each repeat", "default", "", "reached 30 of 30 that came in later"},
		{"one that waits for a trigger", "android", "", "reached 0 of 30 that came in later"},
		{"one that was alerted before", "android", ", geofence: false", "from entry: 50% in 0.00 s"},
		{"after the expiry", "default", ", duration: 1m", "no phone was in the area"},
	} {
		t.Run(c.name, func(t *testing.T) {
			alert := mustPlay(t, fmt.Sprintf(driveIn, c.model, c.more), Options{}).Alerts[0]
			if alert.Inside != 0 || !strings.Contains(alert.String(), c.want) {
				t.Errorf("got %swant %q", alert, c.want)
			}
		})
	}
}

func TestALaterPhoneIsTimedFromItsEntry(t *testing.T) {
	result := mustPlay(t, fmt.Sprintf(driveIn, "default", ""), Options{})
	var last time.Duration
	for o := range result.Outcomes("flood") {
		if !o.CameLater || o.Entered != rrc.Some(74*time.Second) || !result.Alerts[0].Area[0].Contains(o.Position) {
			t.Errorf("got %+v", o)
		}
		last = max(last, o.Alerted.Value)
	}
	want := seconds(last - 74*time.Second)
	if got := *result.Alerts[0].Later.To100; got != want {
		t.Errorf("the last is alerted %g s after its entry, and the summary has %g s", want, got)
	}
}

func TestAPhoneEntersTheAreaOfAnAlertToCellsWithItsCell(t *testing.T) {
	const toEast = "  - {at: 0s, send: {name: a, type: severe, text: Go, cells: [2], period: 2s}}\n"
	alert := mustPlay(t, twoCells+toEast, Options{}).Alerts[0]
	got := ""
	for _, g := range alert.Groups {
		got += fmt.Sprintf("%s %d/%d+%d/%d ", g.Name, g.Reached, g.Inside, g.Later.Reached, g.Later.Inside)
	}
	if want := "west 0/0+0/0 east 1/1+0/0 car 0/0+1/1 "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheFurthestFalseAlarmOfEachGroup(t *testing.T) {
	const file = `duration: 10s
gnb: {cells: [{position: "0,0", radius: 20km}]}
phones:
  - {name: in, position: "0,0"}
  - {name: far, position: "0,0.1"}
  - {name: near, count: 2, position: "0,0.011"}
steps: [{at: 1s, send: {name: a, type: severe, text: Go, geofence: false, %s}}]`
	const hundredthOfADegree = 1111.95
	for name, area := range map[string]string{
		"circle":  `circles: ["0,0,1111.95m"]`,
		"polygon": `polygons: ["-0.01,-0.01 -0.01,0.01 0.01,0.01 0.01,-0.01"]`,
	} {
		t.Run(name, func(t *testing.T) {
			alert := mustPlay(t, fmt.Sprintf(file, area), Options{}).Alerts[0]
			for i, want := range []geo.Metres{0, 9 * hundredthOfADegree, hundredthOfADegree / 10} {
				if g := alert.Groups[i]; g.Outside != i || math.Abs(float64(g.FurthestOutside-want)) > 2 {
					t.Errorf("%s has %d at up to %g m, want %d at %g m", g.Name, g.Outside, g.FurthestOutside, i, want)
				}
			}
			const want = "shown outside the area: 3, up to 10.0 km from it (US rules allow 0.1 mile, 161 m)"
			if !strings.Contains(alert.String(), want) {
				t.Errorf("got %s", alert)
			}
		})
	}
}

func TestRunsOfOneScenarioAtOnceTakeTheirOwnSeeds(t *testing.T) {
	s, err := Parse("s.yaml", fmt.Appendf(nil, crowd, 0, "20%", "id: 1"))
	if err != nil {
		t.Fatal(err)
	}
	var runs sync.WaitGroup
	for seed := range uint64(3) {
		want := mustPlay(t, fmt.Sprintf(crowd, seed, "20%", "id: 1"), Options{})
		runs.Go(func() {
			got, err := s.Run(t.Context(), Options{Seed: rrc.Some(seed)})
			if err != nil || got.Seed != seed || got.String() != want.String() {
				t.Errorf("seed %d gives %v%v\nand in the file %v", seed, got, err, want)
			}
		})
	}
	runs.Wait()
}
