package geo

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A keptArea is an intended service area that has arrived encoded. It serves as its decoded
// circle or polygon everywhere but in [CoverIntendedArea], which passes the coordinates on.
type keptArea struct {
	Shape
	coordinates rrc.AreaCoordinates
}

// KeepIntendedArea is like [ParseIntendedArea], for an area that is to be passed on.
// Whoever encoded it has fitted it, so the shape goes on the air as these same coordinates.
func KeepIntendedArea(coordinates rrc.AreaCoordinates) (Shape, error) {
	shape, err := ParseIntendedArea(coordinates)
	if err != nil {
		return nil, err
	}
	coordinates.Polygon = slices.Clone(coordinates.Polygon)
	coordinates.Center = slices.Clone(coordinates.Center)
	return keptArea{Shape: shape, coordinates: coordinates}, nil
}

// decoded returns the circle or the polygon of a kept area, and any other shape as it is.
func decoded(shape Shape) Shape {
	if kept, ok := shape.(keptArea); ok {
		return kept.Shape
	}
	return shape
}
