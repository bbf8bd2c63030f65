package geo_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func TestEllipsoidVectors(t *testing.T) {
	checked := 0
	for _, v := range vectors.AllRRC(t) {
		switch v.Type {
		case "Ellipsoid-Point":
			var centre geo.Point
			if _, err := fmt.Sscanf(v.Name, "point at latitude %g, longitude %g", &centre.Latitude, &centre.Longitude); err != nil {
				t.Fatal(err)
			}
			coded, _, err := geo.EncodeIntendedArea(geo.Circle{Centre: centre, Radius: 990})
			shape, _ := geo.ParseIntendedArea(rrc.AreaCoordinates{Center: v.Hex, Radius: 20})
			if circle, _ := shape.(geo.Circle); err != nil || !bytes.Equal(coded.Center, v.Hex) || coded.Radius != 20 || circle.Radius != 1000 || circle.Centre.DistanceTo(centre) > 3 {
				t.Errorf("%s: coded as %+v, %v, and read as %v", v.Name, coded, err, shape)
			}
		case "Polygon":
			var codes []struct{ DegreesLatitude, DegreesLongitude float64 }
			if err := json.Unmarshal(v.Value, &codes); err != nil {
				t.Fatal(err)
			}
			var want geo.Polygon
			for _, code := range codes {
				want = append(want, geo.Point{Latitude: code.DegreesLatitude * 90 / (1 << 23), Longitude: code.DegreesLongitude * 360 / (1 << 24)})
			}
			shape, err := geo.ParseIntendedArea(rrc.AreaCoordinates{Polygon: v.Hex})
			if got, _ := shape.(geo.Polygon); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s is read as %v, %v", v.Name, shape, err)
			}
			if coded, growth, err := geo.EncodeIntendedArea(want); err != nil || !bytes.Equal(coded.Polygon, v.Hex) || growth.Ratio() != 0 {
				t.Errorf("%s is coded as %x, %v", v.Name, coded.Polygon, err)
			}
		default:
			continue
		}
		checked++
	}
	if checked != 6 {
		t.Errorf("checked %d vectors, want 6", checked)
	}
}

func onSphere(p geo.Point) s2.Point {
	return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Latitude, p.Longitude))
}

// around returns a polygon whose corners are at the given angles from a centre.
func around(centre geo.Point, corners int, at func(i int) (bearing, distance float64)) geo.Polygon {
	c := onSphere(centre)
	polygon := make(geo.Polygon, corners)
	for i := range polygon {
		bearing, distance := at(i)
		p := s2.LatLngFromPoint(s2.Rotate(s2.InterpolateAtDistance(s1.Angle(distance), c, s2.Ortho(c)), c, s1.Angle(bearing)))
		polygon[i] = geo.Point{Latitude: p.Lat.Degrees(), Longitude: p.Lng.Degrees()}
	}
	return polygon
}

func circleLike(corners int) geo.Polygon {
	random := rand.New(rand.NewPCG(1, 1))
	return around(geo.Point{Latitude: 48, Longitude: 11}, corners, func(i int) (float64, float64) {
		return 2 * math.Pi * float64(i) / float64(corners), 0.02 * (1 + random.Float64()/1000)
	})
}

// checkCovers asks S2, which has no part in the reduction.
func checkCovers(t *testing.T, cover, original geo.Polygon) {
	t.Helper()
	points := make([]s2.Point, len(cover))
	for i, corner := range cover {
		points[i] = onSphere(corner)
	}
	loop := s2.LoopFromPoints(points)
	loop.Normalize()
	for i, corner := range original {
		a, b := onSphere(corner), onSphere(original[(i+1)%len(original)])
		crosses := false
		for j, c := range points {
			crosses = crosses || s2.CrossingSign(a, b, c, points[(j+1)%len(points)]) == s2.Cross
		}
		if crosses || !loop.ContainsPoint(a) {
			t.Fatalf("edge %d of %d, from %s, leaves %v", i, len(original), corner, cover)
		}
	}
}

func TestAReducedPolygonContainsItsOriginal(t *testing.T) {
	centres := []geo.Point{{Latitude: 90}, {Latitude: -89.9, Longitude: 40}, {Latitude: -17, Longitude: 180}, {}, {Latitude: 52, Longitude: 13}}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 4))
		corners, size := 4+random.IntN([]int{8, 60, 1500}[seed%3]), 0.5*math.Pow(10, -3*random.Float64())
		roughness, tangle := random.Float64(), float64(random.IntN(4)/3*5) // one in four crosses itself
		original := around(centres[seed%5], corners, func(i int) (float64, float64) {
			return 2 * math.Pi * (float64(i) + tangle*random.Float64()) / float64(corners), size * (1 - 0.9*roughness*random.Float64())
		})
		if seed%2 == 0 {
			slices.Reverse(original)
		}
		most := 3 + random.IntN(13)
		reduced, growth, err := original.Reduce(most)
		if err != nil || len(reduced) > most || tangle == 0 && growth.Ratio() <= 0 {
			t.Fatalf("seed %d: %d corners for at most %d, %+v, %v", seed, len(reduced), most, growth, err)
		}
		coded, more, err := geo.EncodeIntendedArea(reduced)
		shape, _ := geo.ParseIntendedArea(coded)
		if err != nil || more.Ratio() != 0 {
			t.Fatalf("seed %d: coding enlarges it again, by %g: %v", seed, more.Ratio(), err)
		}
		received, _ := shape.(geo.Polygon)
		checkCovers(t, received, original)
	}
}

func TestAFittedWarningAreaContainsEveryShape(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 9))
		var shapes []geo.Shape
		var rims []geo.Polygon
		for range 1 + random.IntN(30) {
			centre := geo.Point{Latitude: 80*float64(seed%2) + 9*random.Float64(), Longitude: math.Remainder(175+10*random.Float64(), 360)}
			corners, size, isCircle := 3+random.IntN(200), 0.01*random.Float64(), random.IntN(3) == 0
			rim := around(centre, corners, func(i int) (float64, float64) {
				if isCircle {
					return 2 * math.Pi * float64(i) / float64(corners), size * (1 - 1e-9)
				}
				return 2 * math.Pi * float64(i) / float64(corners), size * (1 - random.Float64()/2)
			})
			if rims, shapes = append(rims, rim), append(shapes, rim); isCircle {
				shapes[len(shapes)-1] = geo.Circle{Centre: centre, Radius: geo.Metres(size * 6_371_008.8)}
			}
		}
		fitted, _, err := geo.FitWarningArea(shapes, 5+random.IntN(96))
		coordinates, more, encodeErr := fitted.Encode() // which holds it to the limits
		received, _ := geo.ParseWarningArea(coordinates)
		if err != nil || encodeErr != nil || more.Ratio() != 0 {
			t.Fatalf("seed %d: %v, %v, %+v", seed, err, encodeErr, more)
		}
		for _, p := range slices.Concat(rims...) {
			if !received.Contains(p) {
				t.Fatalf("seed %d: %s is left out", seed, p)
			}
		}
	}
}

func TestReductionAddsLittle(t *testing.T) {
	horseshoe := around(geo.Point{Latitude: 10}, 2000, func(i int) (float64, float64) {
		if i < 1000 {
			return float64(i) / 200, 0.02
		}
		return float64(1999-i) / 200, 0.015
	})
	rectangle := geo.Polygon{{}, {Latitude: 0.1}, {Latitude: 0.1, Longitude: 0.2}, {Longitude: 0.2}}
	tests := []struct {
		name     string
		original geo.Polygon
		corners  int
		most     float64
	}{
		{"700 corners of a circle", circleLike(700), 15, 0.03},
		{"7,000 corners of a circle", circleLike(7000), 15, 0.03},
		{"a horseshoe, whose hull would add 170%", horseshoe, 15, 0.5},
		{"a rectangle, whose least triangle adds 100%", rectangle, 3, 1.01},
	}
	for _, test := range tests {
		reduced, growth, err := test.original.Reduce(test.corners)
		if t.Logf("%s: %s", test.name, growth); err != nil || growth.Ratio() >= test.most {
			t.Fatalf("%s: %s, %v", test.name, growth, err)
		}
		checkCovers(t, reduced, test.original)
	}
}

func TestTheLimitsOfAnIntendedArea(t *testing.T) {
	if coded, _, err := geo.EncodeIntendedArea(geo.Circle{Radius: 3_276_750}); err != nil || coded.Radius != 65535 {
		t.Errorf("the largest circle: %+v, %v", coded, err)
	}
	for _, shape := range []geo.Shape{geo.Circle{Radius: 3_276_751}, geo.Circle{}, geo.Polygon{{}, {Latitude: 1}, {Latitude: 2}}, nil} {
		if _, _, err := geo.EncodeIntendedArea(shape); !errors.Is(err, geo.ErrShape) {
			t.Errorf("%v gives %v", shape, err)
		}
	}
	coded, _, _ := geo.EncodeIntendedArea(geo.Polygon{{}, {Longitude: 1}, {Latitude: 1}})
	shape, _ := geo.ParseIntendedArea(coded)
	if got, _ := shape.(geo.Polygon); s2.Sign(onSphere(got[0]), onSphere(got[1]), onSphere(got[2])) {
		t.Errorf("a polygon goes out as %v, and not clockwise", got)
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
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(corners)/math.Log2(float64(corners)), "ns/(n·log2n)")
			b.ReportMetric(100*growth.Ratio(), "%growth")
		})
	}
}
