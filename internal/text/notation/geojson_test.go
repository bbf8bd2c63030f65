package notation_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
)

func TestABoxPast180KeepsItsShape(t *testing.T) {
	boxes := [][2]float64{{170, 190}, {100, 260}, {-300, -100}, {20, 280}, {200, 210}, {0, 360}, {-181, 181}}
	for _, box := range boxes {
		west := box[0]
		east := box[1]
		t.Run(fmt.Sprint(box), func(t *testing.T) {
			const file = `{"type":"Polygon","coordinates":[[[%[1]g,10],[%[2]g,10],[%[2]g,20],[%[1]g,20],[%[1]g,10]]]}`
			area, err := notation.GeoJSON(fmt.Appendf(nil, file, west, east))
			if err != nil {
				t.Fatal(err)
			}
			onAir, _, err := geo.CoverWarningArea(area.Shapes, geo.MaxWarningPoints)
			if err != nil {
				t.Fatal(err)
			}
			for longitude := west + 0.5; longitude < west+360; longitude++ {
				point := at(15, math.Remainder(longitude, 360))
				inside := longitude < east
				if area.Shapes[0].Contains(point) != inside || (inside && !onAir.Contains(point)) {
					t.Fatalf("%v: inside should be %t", point, inside)
				}
			}
		})
	}
}

func TestARingFrom359To1GoesTheShortWay(t *testing.T) {
	area, err := notation.GeoJSON([]byte(`{"type":"Polygon","coordinates":[[[359,50],[1,50],[1,52],[359,52]]]}`))
	if err != nil || !area.Shapes[0].Contains(at(51, 0)) || area.Shapes[0].Contains(at(51, 90)) {
		t.Errorf("got %v, %v", area, err)
	}
}

func TestWhatGeoJSONComesTo(t *testing.T) {
	const (
		town   = `"type":"Polygon","coordinates":[[[11.5,48.1],[11.6,48.1],[11.6,48.2],[11.5,48.1]]]`
		metres = `"type":"Polygon","coordinates":[[[1280000,6120000],[1290000,6120000],[1290000,6130000]]]`
		null   = `{"type":"Feature","properties":{},"geometry":null}`
	)
	crs := func(name string) string { return `{"crs":{"type":"name","properties":{"name":"` + name + `"}},` }
	features := func(list string) string { return `{"type":"FeatureCollection","features":[` + list + `]}` }
	tests := []struct{ name, file, want string }{
		{"null", features(`{"type":"Feature","geometry":{` + town + `}},` + null), `1 ["feature 2 has no geom`},
		{"only null geometries", features(null + "," + null), "refused: it has no shapes: feature 1 and 1 more"},
		{"projected", crs("EPSG:3857") + metres + "}", `refused: its crs is "EPSG:3857"`},
		{"type in lower case", `{"type":"polygon","coordinates":[[[0,0],[1,0],[1,1]]]}`, `"polygon" is not a type`},
		{"numbers in quotes", `{"type":"Point","coordinates":["11.5","48.1"]}`, `have "11.5" where`},
		{"projected, by code", `{"crs":{"type":"EPSG","properties":{"code":25832}},` + metres + "}", `crs is "25832"`},
		{"projected without a crs", "{" + metres + "}", "metres of a projection"},
		{"WGS 84", crs("urn:ogc:def:crs:OGC:1.3:CRS84") + town + "}", "1 []"},
		{"other degrees", crs("EPSG:4269") + town + "}", `1 ["the crs is \"EPSG:4269\"`},
		{"syntax error", "{\r\n" + town + ",\r\n}", "refused: not GeoJSON: line 3: invalid character"},
		{"cut short", "{\n" + town, "refused: not GeoJSON: line 2"},
		{"rounding past 180", `{"type":"Polygon","coordinates":[[[179,1],[180.00000000000006,1],[180,2]]]}`, "1 []"},
		{"crossed ring", `{"type":"Polygon","coordinates":[[[0,0],[2,2],[2,0],[0,2]]]}`, "itself at 1.00000,1.00000"},
		{"far vertex", `{"type":"Polygon","coordinates":[[[11,48],[0,0],[11,48.1],[11.1,48]]]}`, "feature 1: vertex 2"},
		{
			"circle past 180",
			`{"type":"Feature","properties":{"radius":5},"geometry":{"type":"Point","coordinates":[190,1]}}`,
			"190 to -170",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			area, err := notation.GeoJSON([]byte(test.file))
			got := fmt.Sprintf("%d %q", len(area.Shapes), area.Notes)
			if err != nil {
				got = "refused: " + err.Error()
			}
			if !strings.Contains(got, test.want) {
				t.Errorf("got %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestATrackWrapsAndSkipsNullGeometries(t *testing.T) {
	track, notes, err := notation.GeoJSONTrack([]byte(`{"type":"FeatureCollection","features":[
		{"type":"Feature","geometry":null},
		{"type":"Feature","geometry":{"type":"LineString","coordinates":[[179,1],[181,1]]}}]}`))
	if err != nil || len(notes) != 1 || len(track) != 2 || track[1] != at(1, -179) {
		t.Errorf("got %v, %q, %v", track, notes, err)
	}
}
