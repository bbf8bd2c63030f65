package main

import (
	"os"
	"slices"
	"testing"
)

const committedFile = "../static/land/land.bin"

func TestTheLandFitsInAMegabyte(t *testing.T) {
	info, err := os.Stat(committedFile)
	must(t, err)
	if info.Size() > 1_000_000 {
		t.Errorf("%s has %d bytes", committedFile, info.Size())
	}
}

// isLand applies the even-odd rule to a line from the place to the north, in each copy of
// the world that a ring can reach.
func (a *atlas) isLand(latitude, longitude float64) bool {
	row := (latitude - a.south) / a.rowHeight
	crossings := 0
	for _, turns := range []float64{-1, 0, 1} {
		column := (longitude/360 + 0.5 + turns) * float64(a.columns)
		for _, ring := range a.rings {
			for i, to := range ring[1:] {
				from := ring[i]
				if (float64(from.column) > column) == (float64(to.column) > column) {
					continue
				}
				along := (column - float64(from.column)) / float64(to.column-from.column)
				if float64(from.row)+along*float64(to.row-from.row) > row {
					crossings++
				}
			}
		}
	}
	return crossings%2 == 1
}

func TestKnownPlacesAreLandOrSea(t *testing.T) {
	world := readAtlas(t, committedFile)
	for _, place := range []struct {
		name                string
		latitude, longitude float64
		land                bool
	}{
		{"Taipei", 25.04, 121.56, true},
		{"Hsinchu", 24.80, 120.97, true},
		{"Naha", 26.21, 127.70, true},
		{"Ishigaki", 24.40, 124.18, true},
		{"Yonaguni", 24.455, 122.98, true},
		{"Miyako", 24.77, 125.33, true},
		{"Minamidaito", 25.845, 131.24, true},
		{"Penghu", 23.57, 119.62, true},
		{"Batan", 20.45, 121.99, true},
		{"Chukotka west of 180°", 67, 179.9, true},
		{"Chukotka east of 180°", 67, -179.9, true},
		{"Viti Levu", -17.8, 178, true},
		{"Taveuni west of 180°", -16.9, 179.97, true},
		{"Taveuni east of 180°", -16.8, -179.95, true},
		{"Lesotho", -29.5, 28.2, true},
		{"Vostok Station", -78.46, 106.84, true},
		{"Antarctica west of 180°", -85, 179.9, true},
		{"Antarctica east of 180°", -85, -179.9, true},
		{"the Taiwan Strait", 24.5, 119.7, false},
		{"the Miyako Strait", 25.5, 126.3, false},
		{"the Bering Strait", 66, -169.3, false},
		{"the Koro Sea", -17.6, 179.9, false},
		{"the Caspian Sea", 42, 50.5, false},
		{"the Ross Sea", -75, -175, false},
		{"the Atlantic at the latitude of Fiji", -16.5, -20, false},
		{"the Norwegian Sea at the latitude of Chukotka", 67, 0, false},
	} {
		t.Run(place.name, func(t *testing.T) {
			if got := world.isLand(place.latitude, place.longitude); got != place.land {
				t.Errorf("land: %t, want %t", got, place.land)
			}
		})
	}
}

func TestEveryRingIsClosed(t *testing.T) {
	for i, ring := range readAtlas(t, committedFile).rings {
		first := ring[0]
		last := ring[len(ring)-1]
		if first.column != last.column || first.row != last.row {
			t.Errorf("ring %d runs from %+v to %+v", i, first, last)
		}
	}
}

func TestNoLineRunsAlongTheAntimeridianOrAcrossTheWorld(t *testing.T) {
	world := readAtlas(t, committedFile)
	for _, s := range slices.Concat(world.rings, world.borders) {
		for i, to := range s[1:] {
			from := s[i]
			along := world.onAntimeridian(from) && world.onAntimeridian(to)
			across := max(to.column-from.column, from.column-to.column) > world.columns/20
			if !to.cut && (along || across) {
				t.Errorf("a line is drawn from %+v to %+v", from, to)
			}
		}
	}
}
