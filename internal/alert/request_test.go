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
	twoCells := alert.Network{PLMN: home, Cells: []alert.Cell{
		{CGI: rrc.CGI{Cell: 1}, Coverage: new(airtest.Area(0))},
		{CGI: rrc.CGI{Cell: 2}, Coverage: new(airtest.Area(1))},
	}}
	extreme := alert.Options{Type: "Extreme"}
	geoJSON := func(text string) alert.Places { return alert.Places{GeoJSON: []byte(text)} }
	const square = "[[0,0],[1,0],[1,1],[0,1],[0,0]]"

	tests := []struct {
		name    string
		options alert.Options
		places  alert.Places
		want    string
	}{
		{name: "no type", options: alert.Options{Everywhere: true}, want: "refused: give the alert a type"},
		{
			name:    "unknown type",
			options: alert.Options{Type: "extrem"},
			want:    `refused: unknown type "extrem"; the types are extreme,`,
		},
		{
			name:    "reserved identifier",
			options: alert.Options{ID: rrc.Some[uint16](5000)},
			want:    "refused: identifier 5000 is reserved",
		},
		{name: "no area", options: extreme, want: "refused: the alert has no area"},
		{
			name:    "any identifier, everywhere",
			options: alert.Options{ID: rrc.Some[uint16](50), Everywhere: true},
			want:    `50  "Go" shapes=0 tais=0 cells=0`,
		},
		{
			name:    "tracking areas and cells",
			options: extreme,
			places:  alert.Places{TAIs: []string{"1", "000001", "001-01-0xa"}, Cells: []string{"16", "lte:0x101"}},
			want:    "tais=2 cells=2",
		},
		{
			name:    "LTE cell out of range",
			options: extreme,
			places:  alert.Places{Cells: []string{"lte:0x10000000"}},
			want:    "refused: cell: ",
		},
		{
			name:    "circle that touches a cell",
			options: extreme,
			places:  alert.Places{Circles: []string{"0,0.2,13 km"}},
			want:    "shapes=1 tais=0 cells=1",
		},
		{
			name:    "circle that touches no cell",
			options: extreme,
			places:  alert.Places{Circles: []string{"0,0.2,12km"}},
			want:    "refused: the area is out of the network's reach",
		},
		{
			name:    "circle with a tracking area",
			options: extreme,
			places:  alert.Places{Circles: []string{"0,0.2,12km"}, TAIs: []string{"1"}},
			want:    "shapes=1 tais=1 cells=0",
		},
		{
			name:    "radius without a unit",
			options: extreme,
			places:  alert.Places{Circles: []string{"0,0,5"}},
			want:    `refused: circle 1: "5" is not a distance with its unit`,
		},
		{
			name:    "polygon whose edge crosses the cells",
			options: extreme,
			places:  alert.Places{Polygons: []string{"0.08,-1 0.08,2 1,0"}},
			want:    "cells=2",
		},
		{
			name:    "polygon around a cell",
			options: extreme,
			places:  alert.Places{Polygons: []string{"-1,-1 -1,0.4 2,0"}},
			want:    "cells=1",
		},
		{
			name:    "GeoJSON with a hole",
			options: extreme,
			places:  geoJSON(`{"type":"Polygon","coordinates":[` + square + "," + square + `]}`),
			want:    "shapes=1 tais=0 cells=2; 1 hole filled",
		},
		{
			name:    "GeoJSON point with a radius, from Windows",
			options: extreme,
			places: geoJSON("\ufeff\r\n" + `{"type":"Feature","properties":{"radius":"2km"},` +
				`"geometry":{"type":"Point","coordinates":[0,0]}}`),
			want: "shapes=1 tais=0 cells=1",
		},
		{
			name:    "GeoJSON collection",
			options: extreme,
			places: geoJSON(`{"type":"GeometryCollection","geometries":[` +
				`{"type":"MultiPolygon","coordinates":[[` + square + "],[" + square + `]]}]}`),
			want: "shapes=2",
		},
		{
			name:    "GeoJSON point without a radius",
			options: extreme,
			places:  geoJSON(`{"type":"Point","coordinates":[0,0]}`),
			want:    `a point needs a "radius"`,
		},
		{
			name:    "GeoJSON with the latitude first",
			options: extreme,
			places:  geoJSON(`{"type":"Polygon","coordinates":[[[24,120],[25,120],[25,121]]]}`),
			want:    "the longitude first",
		},
		{
			name:    "GeoJSON with a null feature",
			options: extreme,
			places:  geoJSON(`{"type":"FeatureCollection","features":[null]}`),
			want:    "feature 1 has no geometry",
		},
		{
			name:    "GeoJSON with a null number",
			options: extreme,
			places:  geoJSON(`{"type":"Polygon","coordinates":[[[null,1],[1,0],[1,1]]]}`),
			want:    "its coordinates have null",
		},
		{
			name:    "GeoJSON with a position of one number",
			options: extreme,
			places:  geoJSON(`{"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[2],[1,0],[1,1]]]}}`),
			want:    "its coordinates have [2]",
		},
		{
			name:    "GeoJSON nested too deep",
			options: extreme,
			places:  geoJSON(strings.Repeat("[", 33)),
			want:    "nested more than 32 deep",
		},
		{
			name:    "GeoJSON with too many vertices",
			options: extreme,
			places:  geoJSON(`{"type":"Polygon","coordinates":[[` + strings.Repeat("[0,0],", 200_000) + "[0,0]]]}"),
			want:    "more than 200000 vertices",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			request := alert.Request{Options: test.options, Text: " Go\n", Places: test.places}
			if got := summary(twoCells.Plan(request, sent)); !strings.Contains(got, test.want) {
				t.Errorf("\n got %s\nwant %s", got, test.want)
			}
		})
	}
}

// shownBy broadcasts a warning in a simulated cell, and returns what a phone at a position shows.
func shownBy(t *testing.T, w alert.Warning, position *geo.Point) []*ue.Alert {
	t.Helper()
	transfers, err := w.Starts(w.Expires)
	if err != nil {
		t.Fatal(err)
	}
	scene := airtest.New(t)
	phone := scene.Add("", ue.Config{Position: position, ShowTests: true})
	free5gc.NewHandler(scene.Node).Handle(0, transfers[0].PDU)
	scene.Run(time.Minute)

	var alerts []*ue.Alert
	for _, event := range phone.Shown {
		alerts = append(alerts, event.Alert)
	}
	return alerts
}

func TestAnyScriptReachesThePhoneUnchanged(t *testing.T) {
	texts := map[string]string{
		"typographic punctuation":     "“Go” – don’t wait…",
		"emoji":                       "Flood 🌊 👨‍👩‍👧",
		"Arabic with direction marks": "\u202bغادر الساحل الآن\u202c",
		"Hebrew":                      "עזבו את החוף",
		"GSM extension table":         "5 € {now}\nplease",
	}
	for name, text := range texts {
		t.Run(name, func(t *testing.T) {
			request := alert.Request{Options: alert.Options{Type: "national", Everywhere: true}, Text: text}
			plan, err := network.Plan(request, sent)
			if err != nil {
				t.Fatal(err)
			}
			if shown := shownBy(t, plan.Warnings[0], nil); len(shown) != 1 || shown[0].Text.Body != text {
				t.Errorf("%q is shown as %v", text, shown)
			}
		})
	}
}

func TestTheAreaOfAnETWSAlertFitsItsPrimaryToo(t *testing.T) {
	// Ten polygons of 40 corners, in a row along the equator, are far more than SIB6 holds.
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

	inside := shownBy(t, plan.Warnings[0], &geo.Point{})
	if len(inside) != 2 || inside[0].WarningType != cbs.WarningTsunami|cbs.UserAlert|cbs.Popup {
		t.Errorf("a phone inside shows %v, want the primary and the secondary notification", inside)
	}
	if outside := shownBy(t, plan.Warnings[0], &geo.Point{Latitude: 9}); outside != nil {
		t.Errorf("a phone outside shows %v", outside)
	}
}

func FuzzGeoJSON(f *testing.F) {
	f.Add([]byte(`{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"radius":5},` +
		`"geometry":{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,2]},` +
		`{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[1,1],[0,0]]]]}]}}]}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		request := alert.Request{Options: alert.Options{Type: "amber"}, Text: "Go", Places: alert.Places{GeoJSON: file}}
		plan, err := network.Plan(request, sent)
		if err == nil && plan.Warnings[0].Coordinates == nil {
			t.Fatal("it goes out without its area")
		}
	})
}
