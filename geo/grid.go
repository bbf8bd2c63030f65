package geo

import (
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// A grid is the points and radii that a coding can express. Rounding a shape to the
// nearest of them would leave some people out. A grid finds a cover instead: a shape
// that has an exact code, and contains all of the original.
type grid struct {
	// snap returns a nearby point of the grid.
	snap func(Point) Point
	// maxSnapShift is the most that snap moves a point, in degrees of longitude and of latitude.
	maxSnapShift r2.Point

	radiusStep     Metres
	maxRadiusSteps int
}

func (g grid) maxRadius() Metres { return Metres(g.maxRadiusSteps) * g.radiusStep }

// cover returns a shape on the grid that contains the given one, which is the shape
// itself if the grid can code it.
func (g grid) cover(shape Shape, maxCorners int) (Shape, error) {
	shape = decoded(shape)
	if err := validateShape(shape); err != nil {
		return nil, err
	}
	if circle, ok := shape.(Circle); ok {
		return g.roundCircle(circle)
	}
	if polygon, ok := shape.(Polygon); ok && g.canCode(polygon, maxCorners) {
		return polygon.corners(), nil
	}
	return g.shapeAround(regionOf(shape), maxCorners)
}

// canCode reports whether a valid polygon can go on the air as it is: it has few
// enough corners, they are all on the grid, and its edges do not cross.
func (g grid) canCode(polygon Polygon, maxCorners int) bool {
	isOffGrid := func(p Point) bool { return g.snap(p) != p }
	return cornerCount(polygon) <= maxCorners && !slices.ContainsFunc(polygon, isOffGrid) &&
		polygon.inPlane().isSimple()
}

// roundCircle moves the centre to the grid, and rounds the radius up until the circle
// contains c on the sphere.
func (g grid) roundCircle(c Circle) (Circle, error) {
	// The radius has to make up for the centre's move.
	centre := g.snap(c.Centre)
	radius := c.Radius + centre.DistanceTo(c.Centre)
	steps := math.Ceil(float64(radius / g.radiusStep))
	if steps > float64(g.maxRadiusSteps) {
		return Circle{}, fmt.Errorf("%w: a radius of %.1f km is over the limit of %.1f km",
			ErrShape, c.Radius/kilometre, g.maxRadius()/kilometre)
	}
	return Circle{Centre: centre, Radius: Metres(steps) * g.radiusStep}, nil
}
