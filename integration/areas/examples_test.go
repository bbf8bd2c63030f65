package areas_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/geo"
)

func TestTheTestsDistanceOnWGS84(t *testing.T) {
	const (
		quarterMeridian = 10_001_965.7
		degreeOfEquator = 111_319.5
	)
	if got := wgs84Distance(at(0, 0), at(90, 0)); math.Abs(got-quarterMeridian) > 15 {
		t.Errorf("from the equator to the pole: %f m", got)
	}
	if got := wgs84Distance(at(0, 0), at(0, 1)); math.Abs(got-degreeOfEquator) > 0.1 {
		t.Errorf("along the equator: %f m", got)
	}
}

func TestBoxesRoundColoradoAndGermanyGrowByUnderOnePercent(t *testing.T) {
	boxes := map[string][]geo.Point{
		"Colorado": box(37, -109.05, 41, -102.05),
		"Germany":  box(47.27, 5.87, 55.06, 15.04),
	}
	for name, ring := range boxes {
		var file, polygon area
		file.addGeoJSON(t, ring)
		polygon.addPolygon(ring)
		for _, s := range senders {
			t.Run(name+"/GeoJSON/"+s.name, func(t *testing.T) {
				checkGrowth(t, s, file, ringArea(ring, straightEdges))
			})
			t.Run(name+"/polygon/"+s.name, func(t *testing.T) {
				checkGrowth(t, s, polygon, ringArea(ring, greatCircles))
			})
		}
	}
}

func checkGrowth(t *testing.T, s sender, a area, before float64) {
	t.Helper()
	sent := s.send(t, a.shapes)
	a.check(t, sent)
	ring := sent.rings[0]
	growth := max(ringArea(ring, greatCircles), ringArea(ring, straightEdges))/before - 1
	t.Logf("%d points, %.3f%% larger", len(ring), 100*growth)
	if growth >= 0.01 || math.Abs(sent.growth.Ratio()-growth) > 1e-5 {
		t.Errorf("it grows by %.3f%%, and %.3f%% is reported", 100*growth, 100*sent.growth.Ratio())
	}
}

func TestRingsThatAndroidCannotDrawBecomeCircles(t *testing.T) {
	corner := func(latitude, longitude float64) geo.Point {
		return geo.Point{Latitude: latitude, Longitude: longitude}
	}
	tests := map[string]struct {
		ring   []geo.Point
		inside []geo.Point
	}{
		"round the north pole": {
			ring:   []geo.Point{at(80, 0), at(80, 120), at(80, -120)},
			inside: []geo.Point{at(90, 0), at(80, 60), at(80, 180)},
		},
		"a cap as GeoJSON writes it": {
			ring:   []geo.Point{corner(-70, -180), corner(-70, 180), corner(-90, 180), corner(-90, -180)},
			inside: []geo.Point{at(-90, 0), at(-70, 0), at(-70, 180)},
		},
		"a cap with a coast": {
			ring: []geo.Point{
				corner(-70, -180), at(-66, -60), at(-72, 60), corner(-70, 180), corner(-90, 180), corner(-90, -180),
			},
			inside: []geo.Point{at(-90, 0), at(-66, -60), at(-69, 0)},
		},
		"a belt round the globe": {
			ring:   []geo.Point{corner(10, -180), corner(10, 180), corner(20, 180), corner(20, -180)},
			inside: []geo.Point{at(10, 0), at(20, 45), at(15, 180)},
		},
		"a box 200° wide": {
			ring:   box(40, -100, 50, 100),
			inside: []geo.Point{at(40, 0), at(50, 100), at(40, -100), at(45, 25)},
		},
		"a box 200° wide with a corner on one side": {
			ring:   append(box(40, -100, 50, 100)[:3], at(50, 0), at(50, -100)),
			inside: []geo.Point{at(40, 0), at(50, 100), at(40, -100), at(45, 25)},
		},
	}
	for name, test := range tests {
		for _, s := range senders {
			t.Run(name+"/"+s.name, func(t *testing.T) {
				a := area{shapes: []geo.Shape{fromGeoJSON(t, test.ring)}, probes: test.inside}
				sent := s.send(t, a.shapes)
				a.check(t, sent)
				t.Logf("%d circles, %s", len(sent.circles), sent.growth)
				if sent.rings != nil {
					t.Errorf("got %v", sent.rings)
				}
			})
		}
	}
}

func TestGroundThatShapesShareCountsOnceInTheGrowth(t *testing.T) {
	// Twelve boxes, each half over the one before, are too many to send as they are.
	var shapes []geo.Shape
	for i := range 12 {
		west := 0.05 * float64(i)
		shapes = append(shapes, fromGeoJSON(t, box(10, west, 10.1, west+0.1)))
	}
	circle := geo.Circle{Centre: at(60, 180), Radius: 5000}
	bowTie := geo.Polygon{at(0, 0), at(0.1, 0.1), at(0, 0.1), at(0.1, 0)}

	tests := map[string]struct {
		shapes []geo.Shape
		ground float64
	}{
		"overlapping boxes":      {shapes, ringArea(box(10, 0, 10.1, 0.65), straightEdges)},
		"one circle three times": {slices.Repeat([]geo.Shape{circle}, 3), math.Pi * 5000 * 5000},
		"a ring that crosses":    {[]geo.Shape{bowTie}, ringArea(box(0, 0, 0.1, 0.1), straightEdges) / 2},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			growth := warning.send(t, test.shapes).growth
			if math.Abs(growth.Before/test.ground-1) > 0.001 || growth.Ratio() < 0 || growth.Ratio() > 0.02 {
				t.Errorf("got %+v, for %g m²", growth, test.ground)
			}
		})
	}
}

func TestEightLargeBoxesStillFitSIB27(t *testing.T) {
	var a area
	for i := range 8 {
		west := 8 * float64(i)
		a.addPolygon(box(37, west, 41, west+7))
	}
	a.check(t, mbs.send(t, a.shapes))
}

func TestGeoJSONAcrossTheAntimeridian(t *testing.T) {
	east := func(latitude float64) geo.Point { return geo.Point{Latitude: latitude, Longitude: 180} }
	west := func(latitude float64) geo.Point { return geo.Point{Latitude: latitude, Longitude: -180} }
	fiji := box(-19, 178, -16, -178)
	files := map[string][][]geo.Point{
		"uncut":      {fiji},
		"cut in two": {{fiji[0], east(-19), east(-16), fiji[3]}, {west(-19), fiji[1], fiji[2], west(-16)}},
		"with steps": {{fiji[0], east(-19), west(-19), fiji[1], fiji[2], west(-16), east(-16), fiji[3]}},
	}
	for name, rings := range files {
		for _, s := range senders {
			t.Run(name+"/"+s.name, func(t *testing.T) {
				var a area
				for _, ring := range rings {
					a.shapes = append(a.shapes, fromGeoJSON(t, ring))
				}
				a.probeRing(fiji, straightEdges)
				sent := s.send(t, a.shapes)
				a.check(t, sent)
				if sent.growth.After > 1.01*ringArea(fiji, straightEdges) {
					t.Errorf("got %+v", sent)
				}
			})
		}
	}
}
