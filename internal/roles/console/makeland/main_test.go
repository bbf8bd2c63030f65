package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// tinyWorld has a grid of whole degrees, and these arcs:
//
//	0, 1, 2  the border and the two coasts of an island of two countries
//	3        an island across the antimeridian
//	4, 5, 6  another, which the source divides there: the cut, and the two coasts
//	7        an island that ends at the antimeridian
//	8        a coast round the South Pole
//	9        an islet with no area
const tinyWorld = `{
	"transform": {"scale": [1, 1], "translate": [-180, -80]},
	"arcs": [
		[[20, 80], [0, 10]],
		[[20, 90], [-10, -5], [10, -5]],
		[[20, 90], [10, -5], [-10, -5]],
		[[355, 100], [-350, 0], [0, 10], [350, -10]],
		[[0, 120], [0, 10]],
		[[0, 130], [355, -5], [-355, -5]],
		[[0, 130], [5, -5], [-5, -5]],
		[[0, 50], [0, 10], [5, -5], [-5, -5]],
		[[0, 5], [120, 5], [120, 0], [-240, -5]],
		[[50, 50], [1, 0], [-1, 0]]
	],
	"objects": {
		"countries": {"geometries": [
			{"type": "Polygon", "arcs": [[0, 1]]},
			{"type": "Polygon", "arcs": [[-3, -1]]},
			{"type": "MultiPolygon", "arcs": [[[3]], [[4, 5]], [[-7, -5]], [[7]], [[8]], [[9]]]}
		]},
		"land": {"geometries": [
			{"type": "MultiPolygon", "arcs": [[[1, -3]], [[3]], [[5, -7]], [[7]], [[8]], [[9]]]}
		]}
	}
}`

// generate runs the program, and gives the path of its output.
func generate(t *testing.T, source string) (string, error) {
	t.Helper()
	sourcePath := filepath.Join(t.TempDir(), "countries.json")
	outputPath := filepath.Join(t.TempDir(), "land.bin")
	must(t, os.WriteFile(sourcePath, []byte(source), 0o600))
	return outputPath, run(sourcePath, outputPath)
}

// outlines writes each shape as its columns and rows, with "cut" for an edge that is one.
func outlines(shapes []shape) []string {
	var lines []string
	for _, s := range shapes {
		var words []string
		for _, p := range s {
			if p.cut {
				words = append(words, "cut")
			}
			words = append(words, fmt.Sprintf("%d,%d", p.column, p.row))
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

func TestCountriesBecomeRingsAndBorders(t *testing.T) {
	path, err := generate(t, tinyWorld)
	must(t, err)
	world := readAtlas(t, path)

	if want := (grid{columns: 360, south: -80, rowHeight: 1}); world.grid != want {
		t.Errorf("grid %+v, want %+v", world.grid, want)
	}
	wantRings := []string{
		"20,90 10,85 20,80 30,85 20,90",
		"355,100 365,100 365,110 355,100",
		"0,130 -5,125 0,120 5,125 0,130",
		"0,50 cut 0,60 5,55 0,50",
		"0,5 120,10 240,10 360,5 cut 360,-10 cut 0,-10 cut 0,5",
	}
	if got := outlines(world.rings); !slices.Equal(got, wantRings) {
		t.Errorf("rings\n%q, want\n%q", got, wantRings)
	}
	wantBorders := []string{"20,80 20,90"}
	if got := outlines(world.borders); !slices.Equal(got, wantBorders) {
		t.Errorf("borders %q, want %q", got, wantBorders)
	}
}

func TestTheSameSourceGivesTheSameBytes(t *testing.T) {
	var files [2][]byte
	for i := range files {
		path, err := generate(t, tinyWorld)
		must(t, err)
		files[i], err = os.ReadFile(path)
		must(t, err)
	}
	if !bytes.Equal(files[0], files[1]) {
		t.Errorf("two runs wrote\n%x and\n%x", files[0], files[1])
	}
}

func TestAPointShowsFromTheZoomAtWhichItMovesTheLine(t *testing.T) {
	// At the equator a step of this grid is 2^-16 of the world, so one pixel at zoom 16.
	fine := grid{columns: 1 << 16, rowHeight: 360.0 / (1 << 16)}
	for _, c := range []struct {
		name   string
		middle point
		cut    bool
		want   uint8
	}{
		{name: "on the line", middle: point{column: 500}, want: maxZoom},
		{name: "one step aside", middle: point{column: 500, row: 1}, want: 16},
		{name: "16 steps aside", middle: point{column: 500, row: 16}, want: 12},
		{name: "16 steps beyond the end", middle: point{column: 1016}, want: 12},
		{name: "far aside", middle: point{column: 500, row: 5000}, want: minZoom},
		{name: "at the end of a cut", middle: point{column: 500, cut: true}, want: minZoom},
		{name: "at the start of a cut", middle: point{column: 500}, cut: true, want: minZoom},
	} {
		t.Run(c.name, func(t *testing.T) {
			line := shape{{}, c.middle, {column: 1000, cut: c.cut}}
			fine.setZooms(line)
			got := [3]uint8{line[0].zoom, line[1].zoom, line[2].zoom}
			if want := [3]uint8{minZoom, c.want, minZoom}; got != want {
				t.Errorf("zooms %v, want %v", got, want)
			}
		})
	}
}

func TestABadSourceIsNamed(t *testing.T) {
	for _, c := range []struct{ name, old, replacement, want string }{
		{"not JSON", `"arcs": [`, `"arcs" [`, "countries.json: invalid character"},
		{"no transform", `"transform"`, `"other"`, "no transform"},
		{"no countries", `"countries"`, `"other"`, `"countries" are both needed`},
		{"a missing arc", `[[0, 1]]`, `[[0, -11]]`, "countries: a ring names arc 10, of 10"},
		{"a line", `"Polygon"`, `"LineString"`, `"LineString", not a polygon`},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := generate(t, strings.Replace(tinyWorld, c.old, c.replacement, 1))
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("error %v, want %q", err, c.want)
			}
		})
	}
}
