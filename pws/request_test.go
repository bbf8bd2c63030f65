package pws_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
)

// islands returns so many round polygons of 200 corners, side by side.
func islands(count int) []geo.Shape {
	const corners = 200
	var shapes []geo.Shape
	for island := range count {
		var polygon geo.Polygon
		for corner := range corners {
			sin, cos := math.Sincos(2 * math.Pi * float64(corner) / corners)
			polygon = append(polygon, geo.Point{Latitude: 35 + sin/4, Longitude: 130 + float64(island) + cos/4})
		}
		shapes = append(shapes, polygon)
	}
	return shapes
}

func TestSetShapesCoversTheArea(t *testing.T) {
	const sib6Coordinates = 358 // the most octets that fit SIB6
	tests := []struct {
		name    string
		request pws.WriteReplace
		shapes  []geo.Shape
		etws    bool
	}{
		{name: "CMAS", request: text(cbs.National, 1), shapes: islands(1)},
		{name: "ETWS", request: both(1), shapes: islands(1), etws: true},
		{name: "an ETWS identifier alone", request: text(cbs.Tsunami, 1), shapes: islands(1), etws: true},
		{name: "ETWS with the most shapes", request: both(1), shapes: islands(geo.MaxWarningShapes), etws: true},
		{name: "ETWS with too many shapes", request: both(1), shapes: islands(15), etws: true},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			growth, err := test.request.SetShapes(test.shapes...)
			if err != nil || growth.Ratio() <= 0 {
				t.Fatalf("got %v, %v", growth, err)
			}
			if size := len(test.request.Coordinates); (size <= sib6Coordinates) != test.etws {
				t.Errorf("the coordinates have %d octets, and SIB6 holds %d", size, sib6Coordinates)
			}

			sent, err := geo.ParseWarningArea(test.request.Coordinates)
			if err != nil {
				t.Fatal(err)
			}
			for _, shape := range test.shapes {
				polygon, _ := shape.(geo.Polygon)
				if i := slices.IndexFunc(polygon, func(p geo.Point) bool { return !sent.Contains(p) }); i >= 0 {
					t.Errorf("%s is left out", polygon[i])
				}
			}
			if far := (geo.Point{Latitude: 37, Longitude: 130}); sent.Contains(far) {
				t.Errorf("%s is taken in", far)
			}
		})
	}
}

func TestSetShapesKeepsTheOldAreaOnAnError(t *testing.T) {
	for name, shapes := range map[string][]geo.Shape{
		"no shapes":            nil,
		"a nil shape":          {nil},
		"a circle of radius 0": {geo.Circle{}},
		"off the globe":        {geo.Circle{Centre: geo.Point{Latitude: 91}, Radius: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			request := pws.WriteReplace{Coordinates: []byte{1}}
			if _, err := request.SetShapes(shapes...); !errors.Is(err, geo.ErrShape) || len(request.Coordinates) != 1 {
				t.Errorf("got %v, and coordinates %x", err, request.Coordinates)
			}
		})
	}
}
