package geo

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/golang/geo/s2"
	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

// at returns the point at a latitude and a longitude.
func at(latitude, longitude float64) Point { return Point{Latitude: latitude, Longitude: longitude} }

func unhex(t *testing.T, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func mustParse(t *testing.T, coordinates []byte) WarningArea {
	t.Helper()
	area, err := ParseWarningArea(coordinates)
	if err != nil {
		t.Fatalf("parsing %x: %v", coordinates, err)
	}
	return area
}

func shapeAs[T Shape](t *testing.T, shape Shape) T {
	t.Helper()
	typed, ok := shape.(T)
	if !ok {
		t.Fatalf("got a %T, want a %T", shape, typed)
	}
	return typed
}

func TestContains(t *testing.T) {
	fiji := Polygon{at(-16, 178), at(-16, -178), at(-19, -178), at(-19, 178)}
	tests := []struct {
		name            string
		shape           Shape
		inside, outside Point
	}{
		{
			name:    "a degree is 111 km",
			shape:   Circle{Centre: at(35, 139), Radius: 112_000},
			inside:  at(36, 139),
			outside: at(36.01, 139),
		},
		{
			name:    "circle over the antimeridian",
			shape:   Circle{Centre: at(0, 179.99), Radius: 5000},
			inside:  at(0, -179.99),
			outside: at(0, -179.9),
		},
		{name: "polygon over the antimeridian", shape: fiji, inside: at(-17, 180), outside: at(-17, 0)},
		{name: "not the antipode", shape: fiji, inside: at(-17, 179), outside: at(17, -1)},
		{
			name:    "around a pole",
			shape:   Polygon{at(80, 0), at(80, 120), at(80, -120)},
			inside:  at(90, 0),
			outside: at(79, 0),
		},
		{
			name:    "concave",
			shape:   Polygon{at(0, 0), at(0, 4), at(4, 4), at(1, 2), at(4, 0), at(0, 0)},
			inside:  at(3, 0.5),
			outside: at(3, 2),
		},
		{
			name:    "both halves of a crossed ring",
			shape:   Polygon{at(0, 0), at(2, 2), at(0, 2), at(2, 0)},
			inside:  at(1, 0.2),
			outside: at(0.2, 1),
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			shapes := []Shape{test.shape}
			if polygon, ok := test.shape.(Polygon); ok {
				reversed := slices.Clone(polygon)
				slices.Reverse(reversed)
				shapes = append(shapes, reversed)
			}
			for _, shape := range shapes {
				if !shape.Contains(test.inside) {
					t.Errorf("%v does not contain %v", shape, test.inside)
				}
				if shape.Contains(test.outside) {
					t.Errorf("%v contains %v", shape, test.outside)
				}
			}
		})
	}
}

func TestWorkedCoordinates(t *testing.T) {
	encoded := unhex(t, "100c1e"+"3028b1c71f8b60b00280")
	area := mustParse(t, encoded)
	circle := shapeAs[Circle](t, area.Shapes[0])
	if area.MaxWait != 30*time.Second || circle.Radius != 10_000 || circle.Centre.DistanceTo(at(35, 139)) > 10 {
		t.Errorf("got %+v, want 30 s and 10 km around 35 N 139 E", area)
	}

	again, growth, err := area.Encode()
	if err != nil || !bytes.Equal(again, encoded) || growth.Ratio() != 0 {
		t.Errorf("encoded again: %x, grown by %g, %v", again, growth.Ratio(), err)
	}
}

func TestAnotherEncodersPolygon(t *testing.T) {
	encoded := vectors.NamedNGAP(t, "cmas-short-text-long-polygon").Coordinates
	polygon := shapeAs[Polygon](t, mustParse(t, encoded).Shapes[0])
	if len(polygon) != 100 {
		t.Fatalf("%d corners, want 100", len(polygon))
	}

	// It is not closed, so one corner has to make way for the closing point.
	again, _, err := WarningArea{Shapes: []Shape{polygon[:99]}}.Encode()
	if err != nil {
		t.Fatal(err)
	}
	const sameOctets = 2 + 99*44/8 // the header, and 99 points of 44 bits
	if !bytes.Equal(again[:sameOctets], encoded[:sameOctets]) {
		t.Errorf("got %x, want %x", again, encoded)
	}
}

// randomStar returns a simple polygon anywhere on the globe, from 50 m to
// 2,500 km in radius, in either direction.
func randomStar(random *rand.Rand, corners int) Polygon {
	centre := at(random.Float64()*180-90, random.Float64()*360-180)
	awkwardCentres := []Point{at(90, 0), at(-90, 0), at(10, 180)}
	if i := random.IntN(8); i < len(awkwardCentres) {
		centre = awkwardCentres[i]
	}
	flat, _ := newPlane([]s2.Point{centre.vector()})
	size := 50 * math.Pow(50_000, random.Float64()) / float64(earthRadius)
	direction := float64(1 - 2*random.IntN(2))

	star := make(Polygon, corners)
	for i := range star {
		bearing := direction * 2 * math.Pi * (float64(i) + 0.4*random.Float64()) / float64(corners)
		distance := size * (0.3 + 0.7*random.Float64())
		sin, cos := math.Sincos(bearing)
		star[i] = flat.turnBack(pointAt(s2.PointFromCoords(1, cos*distance, sin*distance)))
	}
	return star
}

func TestRoundingOnlyEnlarges(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		star := randomStar(random, 3+random.IntN(96))
		circle := Circle{Centre: star[0], Radius: star[0].DistanceTo(star[1])}
		encoded, growth, err := WarningArea{Shapes: []Shape{circle, star}}.Encode()
		if err != nil {
			t.Fatalf("%v: %v", star, err)
		}
		area := mustParse(t, encoded)

		codedCircle := shapeAs[Circle](t, area.Shapes[0])
		neededRadius := circle.Radius + codedCircle.Centre.DistanceTo(circle.Centre)
		if codedCircle.Radius < neededRadius || codedCircle.Radius > circle.Radius+25 {
			t.Fatalf("%v became %v", circle, codedCircle)
		}
		coded := area.Shapes[1]
		if !holdsForS2(coded, star) {
			t.Fatalf("%v does not contain %v", coded, star)
		}

		squareMetres := codedCircle.Area() + coded.Area()
		if polygon, ok := coded.(Polygon); ok {
			squareMetres = codedCircle.Area() + polygon.loop().Area()*squareMetresPerSteradian
		}
		misreported := math.Abs(growth.After/squareMetres-1) > 1e-3
		// Long edges, and those near a pole, have to make room for both their readings.
		hasStraightArcs := growth.Before < 1e11 && math.Abs(star[0].Latitude) < 45
		largeAreaGrewMuch := growth.Before > 1e10 && hasStraightArcs && growth.Ratio() > 0.01
		if misreported || growth.Ratio() < 0 || largeAreaGrewMuch {
			t.Fatalf("%v: growth %+v for %g m²", star, growth, squareMetres)
		}
	}
}

// holdsForS2 reports whether a cover contains the polygon. Only one near a pole may have become a circle.
func holdsForS2(cover Shape, polygon Polygon) bool {
	if cover, ok := cover.(Polygon); ok {
		return cover.loop().Contains(polygon.loop())
	}
	isOutside := func(p Point) bool { return !cover.Contains(p) }
	isNearPole := func(p Point) bool { return math.Abs(p.Latitude) > 70 }
	return !slices.ContainsFunc(polygon, isOutside) && slices.ContainsFunc(polygon, isNearPole)
}

func TestUnusableAreasNameTheCause(t *testing.T) {
	areaOf := func(shapes ...Shape) WarningArea { return WarningArea{Shapes: shapes} }
	circle := Circle{Centre: at(1, 1), Radius: 100}

	// Each key is a part of the error.
	tests := map[string]WarningArea{
		"no shapes":                         areaOf(),
		"radius 0 m":                        areaOf(Circle{}),
		"over the limit":                    areaOf(Circle{Radius: 17e6}),
		"shape 2: unusable shape: 91.00000": areaOf(circle, Circle{Centre: at(91, 0), Radius: 1}),
		"NaN":                               areaOf(Polygon{at(math.NaN(), 0), at(1, 1), at(1, 0)}),
		"3 different corners":               areaOf(Polygon{at(0, 0), at(1, 1), at(0, 0)}),
		"in one line":                       areaOf(Polygon{at(0, 0), at(0, 1), at(0, 2)}),
		"hemisphere":                        areaOf(Polygon{at(0, 0), at(0, 120), at(0, -120)}),
		"11 shapes":                         areaOf(slices.Repeat([]Shape{circle}, 11)...),
		"101 points":                        areaOf(randomStar(rand.New(rand.NewPCG(5, 6)), 100)),
		"whole number of seconds":           {Shapes: []Shape{circle}, MaxWait: 255 * time.Second, HasMaxWait: true},
	}
	for want, area := range tests {
		t.Run(want, func(t *testing.T) {
			if _, _, err := area.Encode(); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

// An element has 16 bits of header. A point has 22 bits of latitude and 22 of longitude.
func TestMalformedCoordinates(t *testing.T) {
	tests := []struct{ name, hex, want string }{
		{
			name: "half a header",
			hex:  "30",
			want: "message is truncated: element[0].length at bit 4 needs 10 bits, with 4 left",
		},
		{
			name: "a length of zero",
			hex:  "3000",
			want: "value out of range: element[0].length at bit 4 is 0, less than the header's own octets",
		},
		{
			name: "a circle that is cut short",
			hex:  "3028b1c7",
			want: "message is truncated: element[0].circle.latitude at bit 16 needs 22 bits, with 16 left",
		},
		{
			name: "a circle whose length is too small",
			hex:  "300cb1",
			want: "message is truncated: element[0].circle.latitude at bit 16 needs 22 bits, with 8 left",
		},
		{
			name: "a polygon of one point",
			hex:  "2024" + "00000000000000",
			want: "message is truncated: element[0].polygon[1].latitude at bit 60 needs 22 bits, with 12 left",
		},
		{
			name: "a wait time without a value",
			hex:  "1008",
			want: "message is truncated: element[0].maximumWaitTime at bit 16 needs 8 bits, with 0 left",
		},
		{
			name: "a fault in the second element",
			hex:  "100c1e" + "3028b1c71f8b60b002",
			want: "message is truncated: element[1].circle.radius at bit 84 needs 20 bits, with 12 left",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := ParseWarningArea(unhex(t, test.hex))
			want := "malformed warning area coordinates: " + test.want
			if !errors.Is(err, ErrCoordinates) || err.Error() != want {
				t.Errorf("got  %v\nwant %s", err, want)
			}
		})
	}

	t.Run("an unknown element and the device's wait time are no fault", func(t *testing.T) {
		if area := mustParse(t, unhex(t, "f00caa"+"100cff")); area.HasMaxWait {
			t.Errorf("got %+v", area)
		}
	})
}

func TestTruncatedCoordinatesNameTheField(t *testing.T) {
	checked := 0
	for _, v := range vectors.AllNGAP(t) {
		if len(v.Coordinates) == 0 || v.Name == "largest" { // which has random octets for coordinates
			continue
		}
		checked++
		t.Run(v.Name, func(t *testing.T) {
			// A cut between two elements leaves valid coordinates.
			nextElement := 0
			for size := range v.Coordinates {
				_, err := ParseWarningArea(v.Coordinates[:size])
				if size != nextElement {
					malformed.CheckTruncated(t, err, size, len(v.Coordinates))
					continue
				}
				if err != nil {
					t.Fatalf("the first %d octets: %v", size, err)
				}
				header := binary.BigEndian.Uint16(v.Coordinates[size:])
				nextElement += int(header >> 2 & 1023)
			}
		})
	}
	if checked == 0 {
		t.Error("no vector has coordinates")
	}
}

// A sampleGeometry is a circle, a polygon or neither, as the public samples have it.
type sampleGeometry struct {
	Circle *struct {
		Lat, Lon float64
		Radius   Metres `json:"radius_m"`
	}
	Polygon [][2]float64
}

func shapesOf(geometries []sampleGeometry) []Shape {
	var shapes []Shape
	for _, g := range geometries {
		var polygon Polygon
		for _, corner := range g.Polygon {
			polygon = append(polygon, at(corner[0], corner[1]))
		}
		if polygon != nil {
			shapes = append(shapes, polygon.corners())
		} else if g.Circle != nil {
			shapes = append(shapes, Circle{Centre: at(g.Circle.Lat, g.Circle.Lon), Radius: g.Circle.Radius})
		}
	}
	return shapes
}

func TestPublicCoordinates(t *testing.T) {
	type sample struct {
		Name  string
		Split struct {
			Coordinates rrc.Octets `json:"warning_area_coordinates"`
		}
		Expected struct {
			Geometries []sampleGeometry `json:"first_30_geometries"`
		}
		Derived struct{ TLVs []sampleGeometry }
	}
	for _, s := range testenv.LoadSamples[sample](t, "pages/android.json") {
		t.Run(s.Name, func(t *testing.T) {
			want := shapesOf(slices.Concat(s.Expected.Geometries, s.Derived.TLVs))
			shapes := mustParse(t, s.Split.Coordinates).Shapes
			first30 := shapes[:min(30, len(shapes))]
			if diff := cmp.Diff(want, first30); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func FuzzWarningArea(f *testing.F) {
	for _, v := range vectors.AllNGAP(f) {
		f.Add([]byte(v.Coordinates))
	}
	f.Fuzz(func(t *testing.T, coordinates []byte) {
		area, err := ParseWarningArea(coordinates)
		if errors.Is(err, ErrCoordinates) {
			return
		}
		if err != nil {
			t.Fatalf("got %v, want ErrCoordinates or no error", err)
		}
		encoded, _, err := area.Encode()
		if errors.Is(err, ErrShape) {
			return
		}
		if err != nil {
			t.Fatalf("got %v, want ErrShape or no error", err)
		}

		cover := mustParse(t, encoded)
		probe := at(12.3456, 65.4321)
		if area.Contains(probe) && !cover.Contains(probe) {
			t.Fatalf("%v became %v", area, cover)
		}
	})
}
