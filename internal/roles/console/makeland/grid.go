package main

import (
	"math"
	"slices"
)

// maxLatitude is where Web Mercator ends, in degrees.
const maxLatitude = 85.05

// grid places points on the Earth.
type grid struct {
	columns   int     // in 360°, from 180° W
	south     float64 // the latitude of row 0
	rowHeight float64 // in degrees
}

type point struct {
	column, row int
	zoom        uint8 // the first at which the point is drawn
	cut         bool  // the edge that ends here is no coast
}

type shape []point

// project gives a point's place in Web Mercator, where the world is 1 wide.
func (g grid) project(p point) (x, y float64) {
	latitude := g.south + float64(p.row)*g.rowHeight
	latitude = max(-maxLatitude, min(latitude, maxLatitude))
	x = float64(p.column)/float64(g.columns) - 0.5
	y = -math.Asinh(math.Tan(latitude*math.Pi/180)) / (2 * math.Pi)
	return x, y
}

// unwrap moves points by whole turns, so that no edge goes the long way round the Earth.
func (g grid) unwrap(s shape) shape {
	for i := 1; i < len(s); i++ {
		turns := math.Round(float64(s[i].column-s[i-1].column) / float64(g.columns))
		s[i].column -= int(turns) * g.columns
	}
	return slices.Compact(s)
}

func (g grid) onAntimeridian(p point) bool { return p.column%g.columns == 0 }

// markCuts marks the edges at which the source divides land between east and west.
func (g grid) markCuts(s shape) {
	for i := 1; i < len(s); i++ {
		s[i].cut = g.onAntimeridian(s[i-1]) && g.onAntimeridian(s[i])
	}
}

// closeBelow closes a ring that goes round the South Pole, and so ends a turn away from
// its start, along the foot of the map. It leaves other rings as they are.
func (g grid) closeBelow(ring shape) shape {
	first := ring[0]
	last := ring[len(ring)-1]
	if first.column == last.column {
		return ring
	}
	poleRow := int(math.Round((-90 - g.south) / g.rowHeight))
	return append(ring,
		point{column: last.column, row: poleRow, cut: true},
		point{column: first.column, row: poleRow, cut: true},
		point{column: first.column, row: first.row, cut: true},
	)
}
