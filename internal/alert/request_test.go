package alert_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestWhatARequestComesTo(t *testing.T) {
	placed := alert.Network{PLMN: home, Cells: []alert.Cell{
		{CGI: rrc.CGI{Cell: 1}, Coverage: new(airtest.Area(0))}, {CGI: rrc.CGI{Cell: 2}, Coverage: new(airtest.Area(1))},
	}}
	extreme := alert.Options{Type: "Extreme"}
	geoJSON := func(text string) alert.Places { return alert.Places{GeoJSON: []byte(text)} }
	const square = "[[0,0],[1,0],[1,1],[0,1],[0,0]]"
	for _, test := range []struct {
		options alert.Options
		places  alert.Places
		want    string
	}{
		{alert.Options{Everywhere: true}, alert.Places{}, "refused: give the alert a type"},
		{alert.Options{Type: "extrem"}, alert.Places{}, `refused: unknown type "extrem"; the types are extreme,`},
		{alert.Options{ID: rrc.Some[uint16](5000)}, alert.Places{}, "refused: identifier 5000 is reserved"},
		{extreme, alert.Places{}, "refused: the alert has no area"},
		{alert.Options{ID: rrc.Some[uint16](50), Everywhere: true}, alert.Places{}, `50  "Go" shapes=0 tais=0 cells=0`},
		{extreme, alert.Places{TAIs: []string{"1", "000001", "001-01-0xa"}, Cells: []string{"16", "lte:0x101"}}, "tais=2 cells=2"},
		{extreme, alert.Places{Cells: []string{"lte:0x10000000"}}, "refused: cell: "},
		{extreme, alert.Places{Circles: []string{"0,0.2,13 km"}}, "shapes=1 tais=0 cells=1"},
		{extreme, alert.Places{Circles: []string{"0,0.2,12km"}}, "refused: the area is out of the network's reach"},
		{extreme, alert.Places{Circles: []string{"0,0.2,12km"}, TAIs: []string{"1"}}, "shapes=1 tais=1 cells=0"},
		{extreme, alert.Places{Circles: []string{"0,0,5"}}, `refused: circle 1: "5" is not a distance with its unit`},
		{extreme, alert.Places{Polygons: []string{"0.08,-1 0.08,2 1,0"}}, "cells=2"}, // by an edge
		{extreme, alert.Places{Polygons: []string{"-1,-1 -1,0.4 2,0"}}, "cells=1"},   // from inside
		{extreme, geoJSON(`{"type":"Polygon","coordinates":[` + square + "," + square + `]}`), "shapes=1 tais=0 cells=2; 1 hole filled"},
		{extreme, geoJSON("\ufeff\r\n" + `{"type":"Feature","properties":{"radius":"2km"},"geometry":{"type":"Point","coordinates":[0,0]}}`), "shapes=1 tais=0 cells=1"},
		{extreme, geoJSON(`{"type":"GeometryCollection","geometries":[{"type":"MultiPolygon","coordinates":[[` + square + "],[" + square + `]]}]}`), "shapes=2"},
		{extreme, geoJSON(`{"type":"Point","coordinates":[0,0]}`), `a point needs a "radius"`},
		{extreme, geoJSON(`{"type":"Polygon","coordinates":[[[24,120],[25,120],[25,121]]]}`), "the longitude first"},
		{extreme, geoJSON(`{"type":"FeatureCollection","features":[null]}`), "feature 1 has no geometry"},
		{extreme, geoJSON(`{"type":"Polygon","coordinates":[[[null,1],[1,0],[1,1]]]}`), "its coordinates have null"},
		{extreme, geoJSON(`{"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[2],[1,0],[1,1]]]}}`), "its coordinates have [2]"},
		{extreme, geoJSON(strings.Repeat("[", 33)), "nested more than 32 deep"},
		{extreme, geoJSON(`{"type":"Polygon","coordinates":[[` + strings.Repeat("[0,0],", 200_000) + "[0,0]]]}"), "more than 200000 vertices"},
	} {
		if got := summary(placed.Plan(alert.Request{Options: test.options, Text: " Go\n", Places: test.places}, sent)); !strings.Contains(got, test.want) {
			t.Errorf("%+v %.200q:\n got %s\nwant %s", test.options, test.places, got, test.want)
		}
	}
}

// shownBy returns what a phone at a position shows of a warning.
func shownBy(t *testing.T, w alert.Warning, position *geo.Point) (alerts []*ue.Alert) {
	t.Helper()
	s := airtest.New(t)
	phone := s.Add("", ue.Config{Position: position, ShowTests: true})
	transfers, err := w.Starts(w.Expires, true)
	if err != nil {
		t.Fatal(err)
	}
	free5gc.NewHandler(s.Node).Handle(0, transfers[0].PDU)
	s.Run(time.Minute)
	for _, event := range phone.Shown {
		alerts = append(alerts, event.Alert)
	}
	return alerts
}

func TestAnyScriptReachesThePhoneUnchanged(t *testing.T) {
	for _, text := range []string{"“Go” – don’t wait…", "Flood 🌊 👨‍👩‍👧", "\u202bغادر الساحل الآن\u202c", "עזבו את החוף", "5 € {now}\nplease"} {
		plan, err := network.Plan(alert.Request{Options: alert.Options{Type: "national", Everywhere: true}, Text: text}, sent)
		if err != nil {
			t.Fatal(err)
		}
		if shown := shownBy(t, plan.Warnings[0], nil); len(shown) != 1 || shown[0].Text.Body != text {
			t.Errorf("%q is shown as %v", text, shown)
		}
	}
}

func TestTheAreaOfAnETWSAlertFitsItsPrimaryToo(t *testing.T) {
	var places alert.Places
	for i := range 10 {
		var corners []string
		for j := range 40 {
			sin, cos := math.Sincos(float64(j) * math.Pi / 20)
			corners = append(corners, fmt.Sprintf("%f,%f", sin, cos+3*float64(i)))
		}
		places.Polygons = append(places.Polygons, strings.Join(corners, " "))
	}
	plan, err := network.Plan(alert.Request{Options: alert.Options{Type: "tsunami"}, Text: "Go", Places: places}, sent)
	if err != nil {
		t.Fatal(err)
	}
	inside, outside := shownBy(t, plan.Warnings[0], &geo.Point{}), shownBy(t, plan.Warnings[0], &geo.Point{Latitude: 9})
	if len(inside) != 2 || inside[0].WarningType != cbs.WarningTsunami|cbs.UserAlert|cbs.Popup || outside != nil {
		t.Errorf("inside %v, outside %v", inside, outside)
	}
}

func FuzzGeoJSON(f *testing.F) {
	f.Add([]byte(`{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"radius":5},"geometry":{"type":"GeometryCollection","geometries":[` +
		`{"type":"Point","coordinates":[1,2]},{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[1,1],[0,0]]]]}]}}]}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		plan, err := network.Plan(alert.Request{Options: alert.Options{Type: "amber"}, Text: "Go", Places: alert.Places{GeoJSON: file}}, sent)
		if err == nil && plan.Warnings[0].Coordinates == nil {
			t.Fatal("it goes out without its area")
		}
	})
}
