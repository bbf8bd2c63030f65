package geo_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nrcast/nrcast/geo"
)

// smallRing takes pairs of north and east, in hundredths of a degree from 0,0.
func smallRing(numbers ...float64) (ring geo.Polygon) {
	for i := 0; i < len(numbers); i += 2 {
		ring = append(ring, geo.Point{Latitude: numbers[i] / 100, Longitude: numbers[i+1] / 100})
	}
	return ring
}

func TestARingThatCrossesItselfIsToldFromOneThatTouches(t *testing.T) {
	tests := []struct {
		name    string
		ring    geo.Polygon
		crosses bool
	}{
		{"bow tie", smallRing(0, 0, 2, 2, 2, 0, 0, 2), true},
		{"bow tie with a corner in its knot", smallRing(0, 0, 1, 1, 2, 2, 2, 0, 1, 1, 0, 2), true},
		{"two triangles that touch", smallRing(0, 0, 1, 1, 2, 0, 2, 2, 1, 1, 0, 2), false},
		{"closed square", smallRing(0, 0, 0, 2, 2, 2, 2, 0, 0, 0), false},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			for _, shape := range []geo.Shape{test.ring, geo.StraightPolygon(test.ring)} {
				at, crosses := geo.SelfCrossing(shape)
				if crosses != test.crosses || (crosses && at.DistanceTo(smallRing(1, 1)[0]) > 1) {
					t.Errorf("%T: got %v, %t", shape, at, crosses)
				}
			}
		})
	}
}

func TestACornerOnAnEdgeIsNoCrossingHoweverItIsRounded(t *testing.T) {
	for step := range 100 {
		var ring geo.Polygon
		for _, corner := range [][2]int{{0, 0}, {4, 20}, {20, 20}, {1, 5}, {20, 0}} {
			north := float64(481_000 + 7*step + corner[0])
			east := float64(115_000 + 3*step + corner[1])
			ring = append(ring, geo.Point{Latitude: north / 10_000, Longitude: east / 10_000})
		}
		if at, crosses := geo.SelfCrossing(ring); crosses {
			t.Fatalf("%v crosses itself at %v", ring, at)
		}
	}
}

// countedGround returns the square metres that a small ring near 0,0 winds around. It adds up
// the angles that the edges span as seen from each point of a grid.
func countedGround(ring geo.Polygon) float64 {
	const (
		steps           = 200
		metresPerDegree = 111_195
	)
	var south, north, west, east float64
	for _, p := range ring {
		south = min(south, p.Latitude)
		north = max(north, p.Latitude)
		west = min(west, p.Longitude)
		east = max(east, p.Longitude)
	}
	inside := 0
	for i := range steps * steps {
		y := south + (north-south)*(float64(i/steps)+0.37)/steps
		x := west + (east-west)*(float64(i%steps)+0.61)/steps
		var angle float64
		for j, a := range ring {
			b := ring[(j+1)%len(ring)]
			from := complex(a.Longitude-x, a.Latitude-y)
			turn := complex(b.Longitude-x, b.Latitude-y) / from
			angle += math.Atan2(imag(turn), real(turn))
		}
		if math.Abs(angle) > math.Pi {
			inside++
		}
	}
	return float64(inside) / (steps * steps) * (north - south) * (east - west) * metresPerDegree * metresPerDegree
}

func TestTheGrowthOfARingThatCrossesItselfIsTrue(t *testing.T) {
	rings := []geo.Polygon{smallRing(0, 0, 10, 10, 10, 0, 0, 10)}
	random := rand.New(rand.NewPCG(3, 4))
	for range 8 {
		var numbers []float64
		for range 2 * 7 {
			numbers = append(numbers, 10*random.Float64())
		}
		rings = append(rings, smallRing(numbers...))
	}

	for _, ring := range rings {
		check := func(name string, cover geo.Shape, growth geo.Growth, err error) {
			t.Helper()
			polygon, isPolygon := cover.(geo.Polygon)
			if err != nil || !isPolygon {
				t.Fatalf("%s of %v: %v, %v", name, ring, cover, err)
			}
			want := countedGround(polygon) / countedGround(ring)
			if got := 1 + growth.Ratio(); got < 1 || math.Abs(got/want-1) > 0.03 {
				t.Errorf("%s of %v: %.3f times as large, want %.3f", name, ring, got, want)
			}
		}
		covered, growth, err := geo.CoverWarningArea([]geo.Shape{ring}, geo.MaxWarningPoints)
		check("CoverWarningArea", covered.Shapes[0], growth, err)
		reduced, growth, err := ring.Reduce(4)
		check("Reduce", reduced, growth, err)
	}
}

func TestJoiningShapesThatOverlapGivesNoNegativeGrowth(t *testing.T) {
	var shapes []geo.Shape
	for range 2 * geo.MaxWarningShapes {
		shapes = append(shapes, smallRing(0, 0, 0, 10, 10, 10, 10, 0))
	}
	if _, growth, err := geo.FitWarningArea(shapes, geo.MaxWarningPoints); err != nil || growth.Ratio() < 0 {
		t.Errorf("got %+v, %v", growth, err)
	}
}
