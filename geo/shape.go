package geo

import (
	"errors"
	"fmt"
	"math"

	"github.com/golang/geo/s2"
)

// ErrShape reports a shape that encloses no area or cannot be coded.
var ErrShape = errors.New("unusable shape")

// ErrEmptyShape reports a shape that is only a point or a line, and so can be left
// out of an area with no loss. It wraps ErrShape.
//
// Deprecated: Only nrcast's own reader of alerts needs it. Test for [ErrShape].
var ErrEmptyShape = fmt.Errorf("%w", ErrShape)

// Metres is a distance along the surface.
type Metres float64

const (
	kilometre   Metres = 1000
	earthRadius Metres = 6_371_008.8 // the mean radius

	// squareMetresPerSteradian converts an area on the unit sphere, as s2 has it.
	squareMetresPerSteradian = float64(earthRadius * earthRadius)
)

// A Point is a WGS 84 position in degrees.
type Point struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

func (p Point) String() string { return fmt.Sprintf("%.5f,%.5f", p.Latitude, p.Longitude) }

// Validate checks that p is on the globe.
func (p Point) Validate() error {
	if math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 {
		return nil
	}
	return fmt.Errorf("%w: %s is not a latitude within ±90 and a longitude within ±180", ErrShape, p)
}

// DistanceTo returns the length of the shortest way to q.
func (p Point) DistanceTo(q Point) Metres {
	return Metres(p.vector().Distance(q.vector())) * earthRadius
}

// Towards returns the point at a fraction, from 0 to 1, of the shortest way to q.
//
// Deprecated: Only nrcast's own simulator needs it.
func (p Point) Towards(q Point, fraction float64) Point {
	return pointAt(s2.Interpolate(fraction, p.vector(), q.vector()))
}

// vector returns p as a point on the unit sphere.
func (p Point) vector() s2.Point {
	return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Latitude, p.Longitude))
}

// pointAt is the inverse of [Point.vector].
func pointAt(v s2.Point) Point {
	position := s2.LatLngFromPoint(v)
	return Point{Latitude: position.Lat.Degrees(), Longitude: position.Lng.Degrees()}
}

// A Shape is a [Circle], a [Polygon] or a [StraightPolygon].
type Shape interface {
	// Contains reports whether the point is inside.
	Contains(Point) bool
	// Area is in square metres.
	Area() float64
	// Validate checks that the shape encloses an area on the globe.
	Validate() error
	isShape()
}

// Growth is the area of shapes before and after they were enlarged, in square metres.
type Growth struct{ Before, After float64 }

// Ratio returns the added area as a fraction of the original: 0.02 for 2%.
func (g Growth) Ratio() float64 {
	if g.Before == 0 {
		return 0
	}
	return g.After/g.Before - 1
}

func (g Growth) String() string {
	if g.Ratio() < 0.001 {
		return "enlarged by less than 0.1%"
	}
	return fmt.Sprintf("enlarged by %.1f%%", 100*g.Ratio())
}

// add counts one more shape and its cover. Ground that it shares with earlier ones counts again.
func (g *Growth) add(before, after Shape) {
	ground := groundOf(before)
	g.Before += ground
	g.After += max(ground, groundOf(after))
}
