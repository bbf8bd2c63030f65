package geo

import (
	"fmt"
	"math"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
)

// A Circle is everything within Radius of Centre.
type Circle struct {
	Centre Point  `json:"centre"`
	Radius Metres `json:"radiusMetres"`
}

func (Circle) isShape() {}

// Contains reports whether p is in the circle or on its edge.
func (c Circle) Contains(p Point) bool { return c.Centre.DistanceTo(p) <= c.Radius }

// Area returns the area in square metres.
func (c Circle) Area() float64 {
	// A circle on a sphere is as large as a flat one whose radius is the chord from
	// its centre to its edge.
	angle := min(float64(c.Radius/earthRadius), math.Pi)
	chord := 2 * float64(earthRadius) * math.Sin(angle/2)
	return math.Pi * chord * chord
}

// Validate checks the centre, and that the radius is more than zero.
func (c Circle) Validate() error {
	if c.Radius <= 0 || math.IsNaN(float64(c.Radius)) {
		return fmt.Errorf("%w: a circle of radius %g m encloses nothing", ErrEmptyShape, c.Radius)
	}
	return c.Centre.Validate()
}

// Touches reports whether the circle and the shape have a point in common. It measures on
// the sphere, and takes edges as the shape's type defines them. A [Footprint] allows for every phone.
func (c Circle) Touches(shape Shape) bool {
	shape = decoded(shape)
	if straight, ok := shape.(StraightPolygon); ok {
		return straight.hasRing() && regionOf(straight).touches(c)
	}
	if other, ok := shape.(Circle); ok {
		return c.Centre.DistanceTo(other.Centre) <= c.Radius+other.Radius
	}

	// The circle either reaches an edge, or lies wholly inside or wholly outside.
	centre := c.Centre.vector()
	corners := enclosingPolygon(shape).vectors()
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		distance := Metres(s2.DistanceFromSegment(centre, from, to)) * earthRadius
		if distance <= c.Radius {
			return true
		}
	}
	return shape.Contains(c.Centre)
}

// enclosingPolygon returns the corners of a polygon, and for a circle a regular polygon
// whose edges touch it from outside.
func enclosingPolygon(shape Shape) Polygon {
	circle, isCircle := shape.(Circle)
	if !isCircle {
		return cornersOf(shape)
	}

	// In a plane the corners are 1/cos(π/n) times as far out as the middles of the
	// edges. The tangent takes an angle to a distance in the plane, and Atan back.
	const corners = 24
	toEdge := min(float64(circle.Radius/earthRadius), math.Pi/2)
	toCorner := math.Atan(math.Tan(toEdge) / math.Cos(math.Pi/corners))

	var polygon Polygon
	for _, corner := range s2.RegularLoop(circle.Centre.vector(), s1.Angle(toCorner), corners).Vertices() {
		polygon = append(polygon, pointAt(corner))
	}
	return polygon
}
