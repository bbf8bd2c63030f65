package geo

import (
	"fmt"

	"github.com/golang/geo/r2"
)

// A StraightPolygon is a ring of corners whose edges are straight in longitude and
// latitude, as those of GeoJSON are (RFC 7946 §3.1.1). The first corner may be
// repeated at the end.
//
// GeoJSON should be cut at the antimeridian, but often is not. So an edge whose
// longitudes differ by 270° or more crosses it. One from -180 to 180 goes all the way
// round, as in a polar cap or a belt.
type StraightPolygon []Point

func (StraightPolygon) isShape() {}

// Contains reports whether p is inside. Where the ring crosses itself, all
// that it winds around is inside.
func (g StraightPolygon) Contains(p Point) bool {
	return g.hasRing() && g.path().ring().windsAroundPosition(p)
}

// Area returns the area in square metres.
func (g StraightPolygon) Area() float64 {
	if !g.hasRing() {
		return 0
	}
	return g.path().ring().groundArea()
}

// Validate checks that the corners are on the globe, and are not all in one line.
func (g StraightPolygon) Validate() error {
	if err := Polygon(g).validateCorners(); err != nil {
		return err
	}
	if g.path().ring().hull().groundArea() < 1 {
		return fmt.Errorf("%w: the polygon's corners lie in one line", ErrEmptyShape)
	}
	return nil
}

// hasRing reports whether the corners are on the globe, and are enough to draw a path.
func (g StraightPolygon) hasRing() bool { return Polygon(g).validateCorners() == nil }

// path draws the ring on the chart, and decides for each edge of over 180° of longitude
// whether it runs across the map or across the antimeridian.
func (g StraightPolygon) path() path {
	// An edge from 180 to -180 runs all round the globe only in a cap or a belt. In any other
	// ring it is a step of no length, on the way across the antimeridian.
	short := Polygon(g).shortPath()
	spansTheChart := short.circlesAPole() || g.isCapOrBelt()

	const uncutEdge = 270
	written := chartPath(Polygon(g).corners(), func(degrees float64) bool {
		return degrees < uncutEdge || (degrees == fullTurn && spansTheChart)
	})

	// Corners on one parallel enclose nothing as they are written, but may go round a pole.
	isFlat := r2.RectFromPoints(written...).Y.Length() == 0
	if isFlat || written.circlesAPole() {
		return short
	}
	return written
}

// isCapOrBelt reports whether the ring runs along both ends of the chart, as GeoJSON
// draws an area that goes all the way round the globe.
func (g StraightPolygon) isCapOrBelt() bool {
	runsAlong := func(longitude float64) bool {
		for i, from := range g {
			to := g[(i+1)%len(g)]
			if from != to && from.Longitude == longitude && to.Longitude == longitude {
				return true
			}
		}
		return false
	}
	return runsAlong(-halfTurn) && runsAlong(halfTurn)
}
