package orbit_test

import (
	"math"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/orbit"
)

func TestEachSatelliteIsListedOnceWithTheGroundThatItPasses(t *testing.T) {
	sky := orbit.NewSky([]orbit.Beam{
		{Cell: 1, Orbit: polar(600e3)},
		{Cell: 2, Orbit: orbit.Geostationary(124), Aim: &geo.Point{Latitude: 24, Longitude: 122}},
		{Cell: 3, Orbit: polar(600e3), Place: 1},
	}, time.Unix(0, 0), 0)
	const aMinute = 60_000 // in slots at 15 kHz
	satellites := sky.Satellites(15, aMinute)
	if len(satellites) != 2 || satellites[0].Cell != 1 || satellites[1].Cell != 2 {
		t.Fatalf("the satellites are %v", satellites)
	}

	// A turn at 600 km takes 96.7 minutes, and the earth turns by a quarter of a degree in each.
	low := satellites[0]
	high := satellites[1]
	for name, c := range map[string]struct {
		got                 geo.Point
		latitude, longitude float64
	}{
		"the low one":            {low.Position, 3.72, -0.25},
		"the start of its track": {low.Track[0], 3.72 - 18, 0.96},
		"the end of its track":   {low.Track[len(low.Track)-1], 3.72 + 18, -1.46},
		"the geostationary one":  {high.Position, 0, 124},
		"its track":              {high.Track[0], 0, 124},
	} {
		const flattening = 0.2 // the most by which a latitude differs from that on a sphere
		if math.Abs(c.got.Latitude-c.latitude) > flattening || math.Abs(c.got.Longitude-c.longitude) > 0.01 {
			t.Errorf("%s is over %v, want %v, %v", name, c.got, c.latitude, c.longitude)
		}
	}
}
