package geo

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/s2"
	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func TestContains(t *testing.T) {
	fiji := Polygon{{-16, 178}, {-16, -178}, {-19, -178}, {-19, 178}}
	arctic := Polygon{{80, 0}, {80, 120}, {80, -120}}
	notch := Polygon{{0, 0}, {0, 4}, {4, 4}, {1, 2}, {4, 0}, {0, 0}}
	bowTie := Polygon{{0, 0}, {2, 2}, {0, 2}, {2, 0}}
	tests := []struct {
		name    string
		shape   Shape
		in, out Point
	}{
		{"a degree is 111 km", Circle{Point{35, 139}, 112_000}, Point{36, 139}, Point{36.01, 139}},
		{"circle over the antimeridian", Circle{Point{0, 179.99}, 5000}, Point{0, -179.99}, Point{0, -179.9}},
		{"polygon over the antimeridian", fiji, Point{-17, 180}, Point{-17, 0}},
		{"not the antipode", fiji, Point{-17, 179}, Point{17, -1}},
		{"around a pole", arctic, Point{90, 0}, Point{79, 0}},
		{"concave", notch, Point{3, 0.5}, Point{3, 2}},
		{"both halves of a crossed ring", bowTie, Point{1, 0.2}, Point{0.2, 1}},
	}
	for _, test := range tests {
		shapes := []Shape{test.shape}
		if polygon, ok := test.shape.(Polygon); ok {
			reversed := slices.Clone(polygon)
			slices.Reverse(reversed)
			shapes = append(shapes, reversed)
		}
		for _, shape := range shapes {
			if !shape.Contains(test.in) || shape.Contains(test.out) {
				t.Errorf("%s: %v inside is %t, %v inside is %t", test.name, test.in, shape.Contains(test.in), test.out, shape.Contains(test.out))
			}
		}
	}
}

func TestWorkedCoordinates(t *testing.T) {
	encoded, _ := hex.DecodeString("100c1e" + "3028b1c71f8b60b00280")
	area, err := ParseWarningArea(encoded)
	if err != nil {
		t.Fatal(err)
	}
	circle, _ := area.Shapes[0].(Circle)
	if area.MaxWait != 30*time.Second || circle.Radius != 10_000 || circle.Centre.DistanceTo(Point{35, 139}) > 10 {
		t.Errorf("got %+v, want 30 s and 10 km around 35 N 139 E", area)
	}
	if again, growth, err := area.Encode(); !bytes.Equal(again, encoded) || growth.Ratio() != 0 || err != nil {
		t.Errorf("encoded again: %x, grown by %g, %v", again, growth.Ratio(), err)
	}
}

func TestAnotherEncodersPolygon(t *testing.T) {
	encoded := vectors.NamedNGAP(t, "cmas-short-text-long-polygon").Coordinates
	area, err := ParseWarningArea(encoded)
	if err != nil {
		t.Fatal(err)
	}
	polygon, _ := area.Shapes[0].(Polygon)
	if len(polygon) != 100 {
		t.Fatalf("%d corners, want 100", len(polygon))
	}
	// It is not closed, so one corner has to make way for the closing point.
	again, _, err := WarningArea{Shapes: []Shape{polygon[:99]}}.Encode()
	if same := 2 + 99*44/8; err != nil || !bytes.Equal(again[:same], encoded[:same]) {
		t.Errorf("got %x, %v; want %x", again, err, encoded)
	}
}

// randomStar returns a simple polygon anywhere on the globe, from 50 m to
// 2,500 km in radius, in either direction.
func randomStar(random *rand.Rand, corners int) Polygon {
	centre := Point{random.Float64()*180 - 90, random.Float64()*360 - 180}
	if special := random.IntN(8); special < 3 {
		centre = []Point{{90, 0}, {-90, 0}, {10, 180}}[special]
	}
	flat, _ := newPlane([]s2.Point{centre.vector()})
	size := 50 * math.Pow(50_000, random.Float64()) / float64(earthRadius)
	direction := float64(1 - 2*random.IntN(2))
	star := make(Polygon, corners)
	for i := range star {
		sin, cos := math.Sincos(direction * 2 * math.Pi * (float64(i) + 0.4*random.Float64()) / float64(corners))
		star[i] = flat.unproject(r2.Point{X: cos, Y: sin}.Mul(size * (0.3 + 0.7*random.Float64())))
	}
	return star
}

func TestRoundingOnlyEnlarges(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		star := randomStar(random, 3+random.IntN(96))
		circle := Circle{star[0], star[0].DistanceTo(star[1])}
		encoded, growth, err := WarningArea{Shapes: []Shape{circle, star}}.Encode()
		area, parseErr := ParseWarningArea(encoded)
		if err = errors.Join(err, parseErr); err != nil {
			t.Fatalf("%v: %v", star, err)
		}
		coded, _ := area.Shapes[0].(Circle)
		if coded.Radius < circle.Radius+coded.Centre.DistanceTo(circle.Centre) || coded.Radius > circle.Radius+25 {
			t.Fatalf("%v became %v", circle, coded)
		}
		cover, _ := area.Shapes[1].(Polygon)
		if !cover.loop().Contains(star.loop()) { // as S2 sees it
			t.Fatalf("%v does not contain %v", cover, star)
		}
		squareMetres := cover.loop().Area()*float64(earthRadius*earthRadius) + coded.Area()
		if math.Abs(growth.After/squareMetres-1) > 1e-3 || growth.Ratio() < 0 || growth.Before > 1e10 && growth.Ratio() > 0.01 {
			t.Fatalf("%v: growth %+v for %g m²", star, growth, squareMetres)
		}
	}
}

func TestUnusableAreasNameTheCause(t *testing.T) {
	circle := Circle{Point{1, 1}, 100}
	for want, area := range map[string]WarningArea{
		"no shapes":                         {},
		"radius 0 m":                        {Shapes: []Shape{Circle{}}},
		"over the limit":                    {Shapes: []Shape{Circle{Radius: 17e6}}},
		"shape 2: unusable shape: 91.00000": {Shapes: []Shape{circle, Circle{Point{91, 0}, 1}}},
		"NaN":                               {Shapes: []Shape{Polygon{{math.NaN(), 0}, {1, 1}, {1, 0}}}},
		"3 different corners":               {Shapes: []Shape{Polygon{{0, 0}, {1, 1}, {0, 0}}}},
		"in one line":                       {Shapes: []Shape{Polygon{{0, 0}, {0, 1}, {0, 2}}}},
		"hemisphere":                        {Shapes: []Shape{Polygon{{0, 0}, {0, 120}, {0, -120}}}},
		"11 shapes":                         {Shapes: slices.Repeat([]Shape{circle}, 11)},
		"101 points":                        {Shapes: []Shape{randomStar(rand.New(rand.NewPCG(5, 6)), 100)}},
		"whole number of seconds":           {Shapes: []Shape{circle}, MaxWait: 255 * time.Second, HasMaxWait: true},
	} {
		if _, _, err := area.Encode(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMalformedCoordinates(t *testing.T) {
	for _, input := range []string{"30", "3000", "3028b1c7", "300cb1", "2024" + "00000000000000", "1008"} {
		encoded, _ := hex.DecodeString(input)
		if _, err := ParseWarningArea(encoded); !errors.Is(err, ErrCoordinates) {
			t.Errorf("%s: got %v, want ErrCoordinates", input, err)
		}
	}
	if area, err := ParseWarningArea([]byte{0xf0, 0x0c, 0xaa, 0x10, 0x0c, 0xff}); err != nil || area.HasMaxWait {
		t.Errorf("an unknown element and the device's wait time: got %+v, %v", area, err)
	}
}

func TestPublicCoordinates(t *testing.T) {
	type geometry struct {
		Circle *struct {
			Lat, Lon float64
			Radius   Metres `json:"radius_m"`
		}
		Polygon [][2]float64
	}
	type sample struct {
		Name  string
		Split struct {
			Coordinates rrc.Octets `json:"warning_area_coordinates"`
		}
		Expected struct {
			Geometries []geometry `json:"first_30_geometries"`
		}
		Derived struct{ TLVs []geometry }
	}
	for _, s := range testenv.LoadSamples[sample](t, "pages/android.json") {
		var want []Shape
		for _, g := range slices.Concat(s.Expected.Geometries, s.Derived.TLVs) {
			var polygon Polygon
			for _, corner := range g.Polygon {
				polygon = append(polygon, Point{corner[0], corner[1]})
			}
			if polygon != nil {
				want = append(want, polygon.corners())
			} else if g.Circle != nil {
				want = append(want, Circle{Point{g.Circle.Lat, g.Circle.Lon}, g.Circle.Radius})
			}
		}
		area, err := ParseWarningArea(s.Split.Coordinates)
		if diff := cmp.Diff(want, area.Shapes[:min(30, len(area.Shapes))]); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", s.Name, err, diff)
		}
	}
}

func FuzzWarningArea(f *testing.F) {
	for _, v := range vectors.AllNGAP(f) {
		f.Add([]byte(v.Coordinates))
	}
	f.Fuzz(func(t *testing.T, coordinates []byte) {
		area, err := ParseWarningArea(coordinates)
		if err != nil {
			return
		}
		encoded, _, err := area.Encode()
		if err != nil {
			return
		}
		cover, err := ParseWarningArea(encoded)
		if p := (Point{12.3456, 65.4321}); err != nil || area.Contains(p) && !cover.Contains(p) {
			t.Fatalf("%v became %v, %v", area, cover, err)
		}
	})
}

func ExampleWarningArea() {
	harbour := Circle{Centre: Point{Latitude: 24.85, Longitude: 120.92}, Radius: 5000}
	coordinates, growth, _ := WarningArea{Shapes: []Shape{harbour}}.Encode()
	area, _ := ParseWarningArea(coordinates)
	fmt.Printf("%d octets, %.1f%% larger, %t\n", len(coordinates), 100*growth.Ratio(), area.Contains(Point{24.83, 120.93}))
	// Output: 10 octets, 0.6% larger, true
}
