package notation_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
)

func at(latitude, longitude float64) geo.Point {
	return geo.Point{Latitude: latitude, Longitude: longitude}
}

// spellings has what stands within a vertex, and what between vertices.
var spellings = [][2]string{
	{",", " "}, {", ", " "}, {" , ", "  "}, {",", "\n"}, {",", ";"}, {",", "; "}, {",", ", "}, {",", ",\n"},
	{" ", ","}, {" ", ", "}, {" ", ";"}, {" ", "\n"}, {"\t", "\r\n"}, {";", " "}, {";", "\n"}, {",", "\u00a0"},
	{",", ","}, {" ", " "}, {", ", ", "}, {";", ";"},
}

// randomRing returns the corners of a town, away from where latitude and longitude are alike.
func randomRing(random *rand.Rand) (ring geo.Polygon) {
	latitude := 35 + random.IntN(30)
	longitude := 2 + random.IntN(20) + 100*random.IntN(2)
	for range 3 + random.IntN(10) {
		north := 1000*latitude + random.IntN(1000)
		east := 1000*longitude + random.IntN(1000)
		ring = append(ring, at(float64(north)/1000, float64(east)/1000))
	}
	return ring
}

func spell(ring geo.Polygon, format, between string) string {
	var vertices []string
	for _, vertex := range ring {
		vertices = append(vertices, fmt.Sprintf(format, vertex.Latitude, vertex.Longitude))
	}
	return strings.Join(vertices, between)
}

func isRing(shape geo.Shape, want geo.Polygon) bool {
	got, _ := shape.(geo.Polygon)
	return slices.Equal(got, want)
}

func TestNoSpellingOfAPolygonGivesOtherCorners(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		ring := randomRing(random)
		for _, spelling := range spellings {
			within := spelling[0]
			between := spelling[1]
			pair := "%.3f" + within + "%.3f"

			plain := spell(ring, pair, between)
			if shape, _, err := notation.Polygon(plain); !isRing(shape, ring) {
				t.Fatalf("%q gives %v, %v", plain, shape, err)
			}
			for _, height := range []string{"0", "52.5", "520"} {
				text := spell(ring, pair+within+height, between)
				shape, _, err := notation.Polygon(text)
				if !isRing(shape, ring) && (err == nil || within != between) {
					t.Fatalf("%q gives %v, %v", text, shape, err)
				}
			}
			commas := strings.ReplaceAll(plain, ".", ",")
			shape, _, err := notation.Polygon(commas)
			if err == nil || !strings.Contains(err.Error(), "decimal comma") {
				t.Fatalf("%q gives %v, %v", commas, shape, err)
			}
		}
	}
}

// outcome puts a shape and its notes, or the refusal, in one line.
func outcome(shape geo.Shape, notes []string, err error) string {
	if err != nil {
		return "refused: " + err.Error()
	}
	return fmt.Sprintf("%v %q", shape, notes)
}

func TestWhatAPolygonComesTo(t *testing.T) {
	const town = "[48.10000,11.50000 48.20000,11.50000 48.20000,11.60000] []"
	tests := []struct{ name, text, want string }{
		{"a missing comma", "48.1,11.5 48.2 11.5 48.2,11.6", town},
		{"the first comma missing", "48.1 11.5 48.2,11.5 48.2,11.6", town},
		{"a line that ends in a vertex", "48.1,11.5 48.2,\n11.5 48.2,11.6,", town},
		{"two vertices on a line", "48.1,11.5,48.2,11.5\n48.2,11.6", town},
		{"whole degrees", "48,10 48,11 48,12 49,12 49,11 49,10", "49.00000,10.00000] []"},
		{"whole degrees in a row", "0,0,0,10,0,20,1,20,1,10,1,0", "1.00000,0.00000] []"},
		{"whole degrees at height 0", "48,11,0 49,11,0 49,12,0", `49.00000,12.00000] ["the third number`},
		{"a height or a decimal comma", "48,11,5 49,11,5 49,12,5", `refused: vertex 1, "48,11,5", has 3 numbers`},
		{"some heights", "48.1,11.5 48.2,11.5,0 48.2,11.6,0", `refused: vertex 2, "48.2,11.5,0", has 3 numbers`},
		{"some heights after spaces", "48.1 11.5 0, 48.2 11.5, 48.2 11.6 0", "refused: vertex 1"},
		{"one vertex with decimal commas", "48.1,11.5 48,2,11,5 48.2,11.6", `refused: vertex 2, "48,2,11,5", has 4`},
		{"four numbers each", "48.1,11.5,0,0 48.2,11.5,0,0 48.2,11.6,0,0", "refused: vertex 1"},
		{"two lost numbers", "48.1,11.5 48.2 48.2,11.6 11.7 48.1,11.7", `refused: vertex 2, "48.2", has only one`},
		{"decimal commas in one degree", "45,10 45,50 45,20 45,50 45,20 45,60", "decimal commas"},
		{"a lost decimal point", "48.1,11.5 48.2,1150 48.2,11.6", "refused: vertex 2: unusable shape: 48.2,1150"},
		{"past 180", "1,179 1,181 2,179", `1.00000,-179.00000 2.00000,179.00000] ["longitudes past ±180`},
		{"a far vertex", "48.1,11.5 48.2,11.5 4.82,11.6 48.1,11.6", "vertex 3, at 4.82000,11.60000, is 4813 km"},
		{"-1,-1 within the ring", "48.1,11.5 -1,-1 48.2,11.5 48.2,11.6 48.1,11.5", "vertex 2, at -1.00000,-1.00000"},
		{"-1,-1 before an open ring", "-1,-1 48.1,11.5 48.2,11.5 48.2,11.6", "it is kept"},
		{"-1,-1 after a ring", "48.1,11.5 48.2,11.5 48.2,11.6 48.1,11.5 -1,-1", "vertex 5, at -1,-1, is left out"},
		{"-1,-1 as a corner", "-1,-1 0,0 0,1 1,1 0,0", "[-1.00000,-1.00000 0.00000,0.00000"},
		{"a narrow wedge", "48,11 48.1,11 48,15", "48.00000,15.00000] []"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if got := outcome(notation.Polygon(test.text)); !strings.Contains(got, test.want) {
				t.Errorf("got %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestWhatACircleComesTo(t *testing.T) {
	for text, want := range map[string]string{
		"48.1, 11.5, 5 km":  "{48.10000,11.50000 5000} []",
		"48.1,11.5,520 5km": `{48.10000,11.50000 5000} ["the height`,
		"-21,-180.5 5km":    `{-21.00000,179.50000 5000} ["longitudes past`,
		"48,10,11,50 5km":   "decimal comma",
		"48.1,11,5 5km":     "decimal comma",
		"48.1,11.5 2,5km":   "decimal comma",
		"48.1,11.5,2 500m":  "refused",
	} {
		if got := outcome(notation.Circle(text)); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func FuzzPolygon(f *testing.F) {
	f.Add("-1,-1 48.1,11.5,0 48.2 181;48,2,11,6")
	f.Add("48,10 11,50 48,20 11,50 48,20 11,60")
	f.Fuzz(func(t *testing.T, text string) {
		for _, parse := range []func(string) (geo.Shape, []string, error){notation.Polygon, notation.Circle} {
			if shape, _, err := parse(text); err == nil && shape.Validate() != nil {
				t.Errorf("%q gives the invalid %v", text, shape)
			}
		}
	})
}
