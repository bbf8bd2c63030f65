package geo_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"

	"github.com/nrcast/nrcast/geo"
)

func onSphere(p geo.Point) s2.Point {
	return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Latitude, p.Longitude))
}

// around returns a polygon with corner i at the bearing and distance from the centre,
// both in radians, that place gives.
func around(centre geo.Point, corners int, place func(i int) (bearing, distance float64)) geo.Polygon {
	c := onSphere(centre)
	polygon := make(geo.Polygon, corners)
	for i := range polygon {
		bearing, distance := place(i)
		atBearingZero := s2.InterpolateAtDistance(s1.Angle(distance), c, s2.Ortho(c))
		corner := s2.LatLngFromPoint(s2.Rotate(atBearingZero, c, s1.Angle(bearing)))
		polygon[i] = geo.Point{Latitude: corner.Lat.Degrees(), Longitude: corner.Lng.Degrees()}
	}
	return polygon
}

// circleLike returns a circle of 127 km radius with a slightly rough edge.
func circleLike(corners int) geo.Polygon {
	random := rand.New(rand.NewPCG(1, 1))
	return around(geo.Point{Latitude: 48, Longitude: 11}, corners, func(i int) (float64, float64) {
		return 2 * math.Pi * float64(i) / float64(corners), 0.02 * (1 + random.Float64()/1000)
	})
}

// checkCovers checks that cover contains original. It asks S2, which has no part in the reduction.
func checkCovers(t *testing.T, cover, original geo.Polygon) {
	t.Helper()
	points := make([]s2.Point, len(cover))
	for i, corner := range cover {
		points[i] = onSphere(corner)
	}
	loop := s2.LoopFromPoints(points)
	loop.Normalize()

	for i, corner := range original {
		from := onSphere(corner)
		to := onSphere(original[(i+1)%len(original)])
		if !loop.ContainsPoint(from) || crossesRing(from, to, points) {
			t.Fatalf("edge %d of %d, from %s, leaves %v", i, len(original), corner, cover)
		}
	}
}

func crossesRing(from, to s2.Point, ring []s2.Point) bool {
	for i, corner := range ring {
		if s2.CrossingSign(from, to, corner, ring[(i+1)%len(ring)]) == s2.Cross {
			return true
		}
	}
	return false
}

// randomPolygon returns a polygon of up to 1,500 corners, and whether it may cross
// itself, as one in four does. The seed picks the place, the direction and the size class.
func randomPolygon(random *rand.Rand, seed uint64) (polygon geo.Polygon, tangled bool) {
	centres := []geo.Point{
		{Latitude: 90},
		{Latitude: -89.9, Longitude: 40},
		{Latitude: -17, Longitude: 180},
		{},
		{Latitude: 52, Longitude: 13},
	}
	sizeClasses := []int{8, 60, 1500}

	corners := 4 + random.IntN(sizeClasses[seed%3])
	size := 0.5 * math.Pow(10, -3*random.Float64())
	roughness := random.Float64()
	tangled = random.IntN(4) == 3
	overtaking := 0.0 // how many of its successors a corner may come after
	if tangled {
		overtaking = 5
	}

	polygon = around(centres[seed%5], corners, func(i int) (float64, float64) {
		bearing := 2 * math.Pi * (float64(i) + overtaking*random.Float64()) / float64(corners)
		distance := size * (1 - 0.9*roughness*random.Float64())
		return bearing, distance
	})
	if seed%2 == 0 {
		slices.Reverse(polygon)
	}
	return polygon, tangled
}

func TestAReducedPolygonContainsItsOriginal(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 4))
			original, tangled := randomPolygon(random, seed)
			maxCorners := 3 + random.IntN(13)

			reduced, growth, err := original.Reduce(maxCorners)
			if err != nil || len(reduced) > maxCorners {
				t.Fatalf("%d corners for at most %d, %v", len(reduced), maxCorners, err)
			}
			if !tangled && growth.Ratio() <= 0 { // the area of a tangle counts some ground twice
				t.Fatalf("it has not grown: %+v", growth)
			}

			coded, moreGrowth := encodeIntended(t, reduced)
			if moreGrowth.Ratio() != 0 {
				t.Fatalf("coding enlarges it again, by %g", moreGrowth.Ratio())
			}
			checkCovers(t, parseIntended[geo.Polygon](t, coded), original)
		})
	}
}

// randomShape returns a circle or a polygon near the antimeridian, and points on its rim.
func randomShape(random *rand.Rand, southernmost float64) (shape geo.Shape, rim geo.Polygon) {
	const earthRadius = 6_371_008.8
	centre := geo.Point{
		Latitude:  southernmost + 9*random.Float64(),
		Longitude: math.Remainder(175+10*random.Float64(), 360),
	}
	corners := 3 + random.IntN(200)
	size := 0.01 * random.Float64()
	isCircle := random.IntN(3) == 0

	rim = around(centre, corners, func(i int) (float64, float64) {
		bearing := 2 * math.Pi * float64(i) / float64(corners)
		if isCircle {
			return bearing, size * (1 - 1e-9)
		}
		return bearing, size * (1 - random.Float64()/2)
	})
	if isCircle {
		return geo.Circle{Centre: centre, Radius: geo.Metres(size * earthRadius)}, rim
	}
	return rim, rim
}

func TestAFittedWarningAreaContainsEveryShape(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 9))
			southernmost := 80 * float64(seed%2) // at the equator, or at the pole
			var shapes []geo.Shape
			var rims []geo.Point
			for range 1 + random.IntN(30) {
				shape, rim := randomShape(random, southernmost)
				shapes = append(shapes, shape)
				rims = append(rims, rim...)
			}

			fitted, _, err := geo.FitWarningArea(shapes, 5+random.IntN(96))
			if err != nil {
				t.Fatal(err)
			}
			coordinates, moreGrowth, err := fitted.Encode() // which holds it to the limits
			if err != nil || moreGrowth.Ratio() != 0 {
				t.Fatalf("encoding: %+v, %v", moreGrowth, err)
			}
			received, err := geo.ParseWarningArea(coordinates)
			if err != nil {
				t.Fatal(err)
			}

			for _, p := range rims {
				if !received.Contains(p) {
					t.Fatalf("%s is left out", p)
				}
			}
		})
	}
}

func TestReductionAddsLittle(t *testing.T) {
	horseshoe := around(geo.Point{Latitude: 10}, 2000, func(i int) (float64, float64) {
		if i < 1000 {
			return float64(i) / 200, 0.02 // out along the outer arc
		}
		return float64(1999-i) / 200, 0.015 // and back along the inner
	})
	rectangle := geo.Polygon{{}, {Latitude: 0.1}, {Latitude: 0.1, Longitude: 0.2}, {Longitude: 0.2}}

	tests := []struct {
		name      string
		original  geo.Polygon
		corners   int
		maxGrowth float64
	}{
		{name: "700 corners of a circle", original: circleLike(700), corners: 15, maxGrowth: 0.03},
		{name: "7,000 corners of a circle", original: circleLike(7000), corners: 15, maxGrowth: 0.03},
		{name: "a horseshoe, whose hull would add 170%", original: horseshoe, corners: 15, maxGrowth: 0.5},
		{name: "a rectangle, whose least triangle adds 100%", original: rectangle, corners: 3, maxGrowth: 1.01},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			reduced, growth, err := test.original.Reduce(test.corners)
			if err != nil || growth.Ratio() >= test.maxGrowth {
				t.Fatalf("%s, %v", growth, err)
			}
			t.Log(growth)
			checkCovers(t, reduced, test.original)
		})
	}
}

// BenchmarkReduce reports a time that stays level if the work is in n log n.
func BenchmarkReduce(b *testing.B) {
	for _, corners := range []int{700, 7000, 70000} {
		b.Run(fmt.Sprint(corners), func(b *testing.B) {
			polygon := circleLike(corners)
			var growth geo.Growth
			for b.Loop() {
				var err error
				if _, growth, err = polygon.Reduce(geo.MaxIntendedCorners); err != nil {
					b.Fatal(err)
				}
			}

			nanoseconds := float64(b.Elapsed().Nanoseconds()) / float64(b.N)
			n := float64(corners)
			b.ReportMetric(nanoseconds/(n*math.Log2(n)), "ns/(n·log2n)")
			b.ReportMetric(100*growth.Ratio(), "%growth")
		})
	}
}
