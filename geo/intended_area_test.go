package geo_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/golang/geo/s2"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func encodeIntended(t *testing.T, shape geo.Shape) (rrc.AreaCoordinates, geo.Growth) {
	t.Helper()
	coordinates, growth, err := geo.EncodeIntendedArea(shape)
	if err != nil {
		t.Fatal(err)
	}
	return coordinates, growth
}

func parseIntended[T geo.Shape](t *testing.T, coordinates rrc.AreaCoordinates) T {
	t.Helper()
	shape, err := geo.ParseIntendedArea(coordinates)
	typed, ok := shape.(T)
	if err != nil || !ok {
		t.Fatalf("got %#v, %v; want a %T", shape, err, typed)
	}
	return typed
}

func centreError(encoded []byte) error {
	_, err := geo.ParseIntendedArea(rrc.AreaCoordinates{Center: encoded})
	return err
}

func polygonError(encoded []byte) error {
	_, err := geo.ParseIntendedArea(rrc.AreaCoordinates{Polygon: encoded})
	return err
}

func TestEllipsoidVectors(t *testing.T) {
	checked := 0
	for _, v := range vectors.AllRRC(t) {
		switch v.Type {
		case "Ellipsoid-Point":
			t.Run(v.Name, func(t *testing.T) { checkPointVector(t, v) })
		case "Polygon":
			t.Run(v.Name, func(t *testing.T) { checkPolygonVector(t, v) })
		default:
			continue
		}
		checked++
	}
	if checked != 6 {
		t.Errorf("checked %d vectors, want 6", checked)
	}
}

func checkPointVector(t *testing.T, v vectors.RRC) {
	var centre geo.Point
	_, err := fmt.Sscanf(v.Name, "point at latitude %g, longitude %g", &centre.Latitude, &centre.Longitude)
	if err != nil {
		t.Fatal(err)
	}

	coded, _ := encodeIntended(t, geo.Circle{Centre: centre, Radius: 990})
	if !bytes.Equal(coded.Center, v.Hex) || coded.Radius != 20 {
		t.Errorf("coded as %+v", coded)
	}
	circle := parseIntended[geo.Circle](t, rrc.AreaCoordinates{Center: v.Hex, Radius: 20})
	if circle.Radius != 1000 || circle.Centre.DistanceTo(centre) > 3 {
		t.Errorf("read as %v", circle)
	}
	malformed.CheckTruncations(t, v.Hex, centreError)
}

func checkPolygonVector(t *testing.T, v vectors.RRC) {
	var codes []struct{ DegreesLatitude, DegreesLongitude float64 }
	if err := json.Unmarshal(v.Value, &codes); err != nil {
		t.Fatal(err)
	}
	var want geo.Polygon
	for _, code := range codes {
		want = append(want, geo.Point{
			Latitude:  code.DegreesLatitude * 90 / (1 << 23),
			Longitude: code.DegreesLongitude * 360 / (1 << 24),
		})
	}

	if got := parseIntended[geo.Polygon](t, rrc.AreaCoordinates{Polygon: v.Hex}); !slices.Equal(got, want) {
		t.Errorf("read as %v", got)
	}
	coded, growth := encodeIntended(t, want)
	if !bytes.Equal(coded.Polygon, v.Hex) || growth.Ratio() != 0 {
		t.Errorf("coded as %x, %s", coded.Polygon, growth)
	}
	malformed.CheckTruncations(t, v.Hex, polygonError)
}

// TS 23.032 §6.1 codes the sign of a latitude apart from its size, which it rounds down.
func TestJustSouthOfTheEquatorIsSouth(t *testing.T) {
	want := []byte{0x80, 0, 0, 0x80, 0, 0}
	coded, _ := encodeIntended(t, geo.Circle{Centre: geo.Point{Latitude: -1e-6}, Radius: 100})
	again, _ := encodeIntended(t, parseIntended[geo.Circle](t, coded))
	location, err := rrc.NewReferenceLocation(rrc.Location{Latitude: -1e-6})
	if err != nil {
		t.Fatal(err)
	}
	for _, got := range [][]byte{coded.Center, again.Center, location} {
		if !bytes.Equal(got, want) {
			t.Errorf("got %x, want %x", got, want)
		}
	}
}

func TestOnlyAKeptAreaIsPassedOnUnchanged(t *testing.T) {
	received, _ := encodeIntended(t, geo.Circle{Centre: geo.Point{Latitude: 1.23, Longitude: 4.56}, Radius: 100_000})
	kept, err := geo.KeepIntendedArea(received)
	if err != nil {
		t.Fatal(err)
	}
	sent, growth, err := geo.CoverIntendedArea(kept, 1)
	if err != nil || !reflect.DeepEqual(sent, []rrc.AreaCoordinates{received}) || growth.Ratio() != 0 {
		t.Errorf("the kept area became %+v, %s, %v", sent, growth, err)
	}

	// At the equator, 100 km on WGS 84 are 560 m more on the sphere.
	sent, _, err = geo.CoverIntendedArea(parseIntended[geo.Circle](t, received), 1)
	if err != nil || sent[0].Radius != received.Radius+12 {
		t.Errorf("the same circle, not kept, became %+v, %v", sent, err)
	}
}

// A polygon has 4 bits of length. A point has a sign, 23 bits of latitude and 24 of longitude.
func TestIntendedAreaErrorsNameTheFieldAndTheBit(t *testing.T) {
	tests := []struct {
		name string
		err  error
		want string
	}{
		{
			name: "a centre that is cut short",
			err:  centreError(make([]byte, 5)),
			want: "message is truncated: center.degreesLongitude at bit 24 needs 24 bits, with 16 left",
		},
		{
			name: "a triangle that ends in its third corner",
			err:  polygonError(make([]byte, 14)),
			want: "message is truncated: polygonArea[2].degreesLatitude at bit 101 needs 23 bits, with 11 left",
		},
		{
			name: "too many corners",
			err:  polygonError([]byte{0xd0}),
			want: "value out of range: length of polygonArea at bit 0 is 16, not in 3..15",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			want := "unusable shape: " + test.want
			if !errors.Is(test.err, geo.ErrShape) || test.err.Error() != want {
				t.Errorf("got  %v\nwant %s", test.err, want)
			}
		})
	}
}

func TestTheLimitsOfAnIntendedArea(t *testing.T) {
	t.Run("the largest circle", func(t *testing.T) {
		if coded, _ := encodeIntended(t, geo.Circle{Radius: 3_276_750}); coded.Radius != 65535 {
			t.Errorf("coded as %+v", coded)
		}
	})

	unusable := map[string]geo.Shape{
		"a metre more": geo.Circle{Radius: 3_276_751},
		"a point":      geo.Circle{},
		"a line":       geo.Polygon{{}, {Latitude: 1}, {Latitude: 2}},
		"no shape":     nil,
	}
	for name, shape := range unusable {
		t.Run(name, func(t *testing.T) {
			if _, _, err := geo.EncodeIntendedArea(shape); !errors.Is(err, geo.ErrShape) {
				t.Errorf("got %v, want ErrShape", err)
			}
		})
	}

	t.Run("a polygon goes out clockwise", func(t *testing.T) {
		coded, _ := encodeIntended(t, geo.Polygon{{}, {Longitude: 1}, {Latitude: 1}})
		got := parseIntended[geo.Polygon](t, coded)
		if counterClockwise := s2.Sign(onSphere(got[0]), onSphere(got[1]), onSphere(got[2])); counterClockwise {
			t.Errorf("got %v", got)
		}
	})
}
