package free5gc

import (
	"bytes"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

func TestAnAreaThatArrivesEncodedGoesOnTheAirUnchanged(t *testing.T) {
	// The sender would enlarge each of these, if it were given the shape.
	shapes := map[string]geo.Shape{
		"a circle on the equator": geo.Circle{Radius: 10_000},
		"long edges":              geo.Polygon{{}, {Longitude: 45}, {Latitude: 45, Longitude: 45}, {Latitude: 45}},
		"a ring round a pole": geo.Polygon{
			{Latitude: 80}, {Latitude: 80, Longitude: 120}, {Latitude: 80, Longitude: -120},
		},
	}
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			coordinates, _, err := geo.EncodeIntendedArea(shape)
			if err != nil {
				t.Fatal(err)
			}
			arrived, err := coordinates.Append(nil)
			if err != nil {
				t.Fatal(err)
			}

			locations, err := ServiceArea{{IntendedAreas: []rrc.Octets{arrived}}}.locations()
			if err != nil {
				t.Fatal(err)
			}
			broadcast, err := mbsarea.Build(mbsarea.CellConfig{}, mbsarea.Session{Locations: locations})
			if err != nil {
				t.Fatal(err)
			}
			sent, err := broadcast.SIB27.Areas[0].Coordinates.Append(nil)
			if err != nil || !bytes.Equal(sent, arrived) {
				t.Errorf("%x is sent as %x, %v", arrived, sent, err)
			}
		})
	}
}
