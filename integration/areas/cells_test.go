package areas_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/rrc"
)

func TestAnAlertGoesToTheCellsThatEitherReadingTouches(t *testing.T) {
	const (
		polygon = "37,-109.05 37,-102.05 41,-102.05 41,-109.05"
		file    = `{"type":"Polygon","coordinates":
			[[[-109.05,37],[-102.05,37],[-102.05,41],[-109.05,41],[-109.05,37]]]}`
	)
	centres := []geo.Point{
		at(39, -105),       // 0: in the middle of Colorado
		at(37.01, -105.55), // 1: inside straight edges only
		at(41.04, -105.55), // 2: inside great circles only
		at(36.98, -105.55), // 3: outside both
		at(0.9086, 0),      // 4: 100.47 km from 0,0 on WGS 84, and 101.03 km on the sphere
		at(0.91, 0),        // 5: 100.62 km on WGS 84
	}
	var network alert.Network
	for i, centre := range centres {
		cell := alert.Cell{CGI: rrc.CGI{Cell: rrc.CellIdentity(i)}, Coverage: &geo.Circle{Centre: centre, Radius: 500}}
		network.Cells = append(network.Cells, cell)
	}

	tests := map[string]struct {
		places alert.Places
		want   string
	}{
		"polygon": {alert.Places{Polygons: []string{polygon}}, "[0 1 2]"},
		"GeoJSON": {alert.Places{GeoJSON: []byte(file)}, "[0 1]"},
		"circle":  {alert.Places{Circles: []string{"0,0,100km"}}, "[4]"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			request := alert.Request{Text: "Leave now", Places: test.places, Options: alert.Options{Type: "extreme"}}
			plan, err := network.Plan(request, time.Unix(0, 0))
			if err != nil {
				t.Fatal(err)
			}
			var cells []int
			for _, cell := range plan.Warnings[0].Cells {
				cells = append(cells, int(cell.Cell))
			}
			if got := fmt.Sprint(cells); got != test.want {
				t.Errorf("got the cells %s, want %s", got, test.want)
			}
		})
	}
}
