package geo

import (
	"slices"

	"github.com/golang/geo/r2"
)

// A Footprint is all the ground that some shapes may mean: a [Polygon] under both
// readings of its edges, and a [Circle] with its radius on WGS 84. It is for finding
// the cells that have to broadcast.
type Footprint struct {
	circles []Circle
	regions []region
}

// NewFootprint returns the footprint of the shapes. One that is not valid has none.
func NewFootprint(shapes ...Shape) Footprint {
	var f Footprint
	for _, shape := range shapes {
		shape = decoded(shape)
		if validateShape(shape) != nil {
			continue
		}
		if circle, ok := shape.(Circle); ok {
			f.circles = append(f.circles, circle.onSphere())
		} else {
			f.regions = append(f.regions, regionOf(shape))
		}
	}
	return f
}

// Touches reports whether the footprint may have a point in common with a circle,
// whose radius is on WGS 84.
func (f Footprint) Touches(circle Circle) bool {
	circle = circle.onSphere()
	return slices.ContainsFunc(f.circles, func(other Circle) bool { return circle.Touches(other) }) ||
		slices.ContainsFunc(f.regions, func(r region) bool { return r.touches(circle) })
}

// touches reports whether the region has a point in common with a circle. It does if the circle
// reaches one of its outlines, or else lies wholly inside.
func (r region) touches(circle Circle) bool {
	circle.Radius += Metres(r.tolerance) * metresPerDegree
	for _, outline := range r.outlines {
		for i, from := range outline {
			if circle.reachesEdge(from, outline.at(i+1)) {
				return true
			}
		}
	}
	return r.contains(circle.Centre)
}

// reachesEdge reports whether the circle comes within a metre of a straight edge of the
// chart. It halves the edge until each part is clearly out of reach, or one is within it.
func (c Circle) reachesEdge(a, b r2.Point) bool {
	reach := float64(c.Radius / metresPerDegree)
	if min(a.Y, b.Y) > c.Centre.Latitude+reach || max(a.Y, b.Y) < c.Centre.Latitude-reach {
		return false
	}

	middle := along(a, b, 0.5)
	beyond := c.Centre.DistanceTo(pointOnChart(middle)) - c.Radius
	switch {
	case beyond <= 1:
		return true
	case beyond <= maxGroundLength(a, b)/2:
		return c.reachesEdge(a, middle) || c.reachesEdge(middle, b)
	}
	return false
}
