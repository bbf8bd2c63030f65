package geo

import (
	"math"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A keptArea is an intended service area that has arrived encoded.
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

// isFitted reports whether a valid shape comes from [ParseIntendedArea] or [Polygon.Reduce],
// and so has been fitted to an intended service area before. Its points are then exact
// codes, which have some twenty decimals. The only codes that a person would write are
// round numbers such as 0 and 22.5, so those prove nothing.
func isFitted(shape Shape) bool {
	var points []Point
	switch shape := shape.(type) {
	case Circle:
		if math.Mod(float64(shape.Radius), float64(intendedGrid.radiusStep)) != 0 {
			return false
		}
		points = []Point{shape.Centre}
	case Polygon:
		if cornerCount(shape) > MaxIntendedCorners || regionOf(shape).needsCircles() {
			return false
		}
		points = shape
	}

	hasManyDecimals := func(p Point) bool {
		const roundest = 1.0 / 128 // which has 7 decimals
		return math.Mod(p.Latitude, roundest) != 0 || math.Mod(p.Longitude, roundest) != 0
	}
	return intendedGrid.hasAll(points) && slices.ContainsFunc(points, hasManyDecimals)
}
