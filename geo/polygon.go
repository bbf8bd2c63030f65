package geo

import (
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/s2"
)

// A Polygon is a ring of corners, in either direction. Its inside is the
// smaller part of the globe. The first corner may be repeated at the end.
type Polygon []Point

// minCorners is the fewest corners that enclose an area.
const minCorners = 3

func (Polygon) isShape() {}

// Contains reports whether p is inside. Where the ring crosses itself, all
// that it winds around is inside.
func (g Polygon) Contains(p Point) bool {
	corners := g.vectors()
	if len(corners) < 3 {
		return false
	}
	flat, fits := newPlane(corners)
	if !fits {
		return g.loop().ContainsPoint(p.vector())
	}
	return flat.reaches(p.vector()) && flat.ring(corners).windsAround(flat.project(p.vector()))
}

// Area returns the area in square metres.
func (g Polygon) Area() float64 {
	corners := g.vectors()
	var steradians float64
	for i := 2; i < len(corners); i++ {
		steradians += s2.SignedArea(corners[0], corners[i-1], corners[i])
	}
	steradians = math.Abs(math.Remainder(steradians, 4*math.Pi))
	return steradians * float64(earthRadius*earthRadius)
}

// Validate checks that the corners are on the globe, span less than a
// hemisphere, and are not all in one line.
func (g Polygon) Validate() error {
	for _, corner := range g {
		if err := corner.Validate(); err != nil {
			return err
		}
	}
	corners := g.vectors()
	if len(corners) < 3 {
		return fmt.Errorf("%w: a polygon needs 3 different corners, not %d", ErrEmptyShape, len(corners))
	}
	flat, fits := newPlane(corners)
	if !fits {
		return fmt.Errorf("%w: the polygon spans a hemisphere, so its inside is unclear", ErrShape)
	}
	if flat.ring(corners).hull().area() < 1/float64(earthRadius*earthRadius) {
		return fmt.Errorf("%w: the polygon's corners lie in one line", ErrEmptyShape)
	}
	return nil
}

// corners returns g without repeats of the corner before.
func (g Polygon) corners() Polygon {
	corners := slices.Compact(slices.Clone(g))
	if last := len(corners) - 1; last > 0 && corners[last] == corners[0] {
		return corners[:last]
	}
	return corners
}

func (g Polygon) vectors() []s2.Point {
	corners := g.corners()
	vectors := make([]s2.Point, len(corners))
	for i, corner := range corners {
		vectors[i] = corner.vector()
	}
	return vectors
}

func (g Polygon) loop() *s2.Loop {
	loop := s2.LoopFromPoints(g.vectors())
	loop.Normalize()
	return loop
}
