package geo

import (
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/s2"
)

// A Polygon is a ring of corners, in either direction. Its inside is the smaller
// of the two parts that it cuts the globe into. The first corner may be repeated at the end.
type Polygon []Point

// minCorners is the fewest corners that enclose an area.
const minCorners = 3

func (Polygon) isShape() {}

// Contains reports whether p is inside. Where the ring crosses itself, all
// that it winds around is inside.
func (g Polygon) Contains(p Point) bool {
	corners := g.vectors()
	if len(corners) < minCorners {
		return false
	}

	point := p.vector()
	flat, fits := newPlane(corners)
	if !fits {
		return g.loop().ContainsPoint(point)
	}
	return flat.shows(point) && flat.ring(corners).windsAround(flat.project(point))
}

// Area returns the area in square metres.
func (g Polygon) Area() float64 {
	corners := g.vectors()

	// Sum a fan of triangles from corner 0. Those that run the other way round count negative.
	var steradians float64
	for i := 2; i < len(corners); i++ {
		steradians += s2.SignedArea(corners[0], corners[i-1], corners[i])
	}

	// The whole globe has 4π, so the remainder is the smaller side.
	steradians = math.Abs(math.Remainder(steradians, 4*math.Pi))
	return steradians * squareMetresPerSteradian
}

// Validate checks that the corners are on the globe, span less than a
// hemisphere, and are not all in one line.
func (g Polygon) Validate() error {
	if err := g.validateCorners(); err != nil {
		return err
	}

	corners := g.vectors()
	flat, fits := newPlane(corners)
	if !fits {
		return fmt.Errorf("%w: the polygon spans a hemisphere, so its inside is unclear", ErrShape)
	}

	// Three corners that are far apart usually show that there is an area, and spare the hull.
	const oneSquareMetre = 1 / squareMetresPerSteradian
	triangle := flat.ring([]s2.Point{corners[0], corners[len(corners)/3], corners[2*len(corners)/3]})
	if math.Abs(triangle.area()) < oneSquareMetre && flat.ring(corners).hull().area() < oneSquareMetre {
		return fmt.Errorf("%w: the polygon's corners lie in one line", ErrEmptyShape)
	}
	return nil
}

// validateCorners checks that the corners are on the globe, and are enough for a ring.
func (g Polygon) validateCorners() error {
	for _, corner := range g {
		if err := corner.Validate(); err != nil {
			return err
		}
	}
	if count := len(g.corners()); count < minCorners {
		return fmt.Errorf("%w: a polygon needs 3 different corners, not %d", ErrEmptyShape, count)
	}
	return nil
}

// corners returns g without any corner that repeats the one before it, and without
// a last one that repeats the first.
func (g Polygon) corners() Polygon {
	corners := slices.Compact(slices.Clone(g))
	if last := len(corners) - 1; last > 0 && corners[last] == corners[0] {
		return corners[:last]
	}
	return corners
}

// cornerCount returns the number of a polygon's corners, and 0 for a circle.
func cornerCount(shape Shape) int {
	return len(cornersOf(shape).corners())
}

// cornersOf returns the corners of either kind of polygon, and nil for a circle.
func cornersOf(shape Shape) Polygon {
	if straight, ok := shape.(StraightPolygon); ok {
		return Polygon(straight)
	}
	polygon, _ := decoded(shape).(Polygon)
	return polygon
}

// vectors returns the corners as points on the unit sphere.
func (g Polygon) vectors() []s2.Point {
	corners := g.corners()
	vectors := make([]s2.Point, len(corners))
	for i, corner := range corners {
		vectors[i] = corner.vector()
	}
	return vectors
}

// inPlane returns a valid polygon as a flat ring, whose straight edges are its great circles.
func (g Polygon) inPlane() ring {
	corners := g.vectors()
	flat, _ := newPlane(corners) // which shows a valid polygon whole
	return flat.ring(corners)
}

// loop returns the polygon in the form of s2, which can handle one of any size.
func (g Polygon) loop() *s2.Loop {
	loop := s2.LoopFromPoints(g.vectors())
	loop.Normalize()
	return loop
}
