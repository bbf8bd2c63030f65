package alert

import (
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// MaxShapes is the most shapes that an alert may have, before they are fitted to the coding.
const MaxShapes = 2000

// An Area is any mix of tracking areas, cells and shapes.
type Area struct {
	TAIs   []rrc.TAI
	Cells  []rrc.CGI
	Shapes []geo.Shape
}

// IsEmpty reports whether the area names no place.
func (a Area) IsEmpty() bool { return !a.hasTAIsOrCells() && len(a.Shapes) == 0 }

func (a Area) hasTAIsOrCells() bool { return len(a.TAIs) > 0 || len(a.Cells) > 0 }

func (a *Area) add(other Area) {
	a.TAIs = append(a.TAIs, other.TAIs...)
	a.Cells = append(a.Cells, other.Cells...)
	a.Shapes = append(a.Shapes, other.Shapes...)
}

func (a Area) checkSize() error {
	vertices := 0
	for _, shape := range a.Shapes {
		switch polygon := shape.(type) {
		case geo.Polygon:
			vertices += len(polygon)
		case geo.StraightPolygon:
			vertices += len(polygon)
		}
	}
	return checkShapeLimits(len(a.Shapes), vertices)
}

func checkShapeLimits(shapes, vertices int) error {
	if shapes > MaxShapes || vertices > notation.MaxVertices {
		return fmt.Errorf("%d shapes with %d vertices, and the limits are %d and %d",
			shapes, vertices, MaxShapes, notation.MaxVertices)
	}
	return nil
}

// distinct returns the first occurrence of each item, in order, or nil for an empty list.
func distinct[T comparable](list []T) []T {
	var kept []T
	seen := make(map[T]bool)
	for _, item := range list {
		if !seen[item] {
			kept = append(kept, item)
			seen[item] = true
		}
	}
	return kept
}
