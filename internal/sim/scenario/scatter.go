package scenario

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nrcast/nrcast/geo"
)

const (
	earthRadius = 6_371_000
	degree      = math.Pi / 180
)

// A scatterer picks points that are spread evenly over some shapes.
type scatterer struct {
	shapes []geo.Shape
	bounds []geo.Circle // one round each shape
	totals []float64    // the area of the bounds up to and including each
}

func newScatterer(shapes []geo.Shape) *scatterer {
	s := &scatterer{shapes: shapes}
	total := 0.0
	for _, shape := range shapes {
		bound := boundOf(shape)
		total += height(bound)
		s.bounds = append(s.bounds, bound)
		s.totals = append(s.totals, total)
	}
	return s
}

func (s *scatterer) point(random *rand.Rand) (geo.Point, error) {
	const maxTries = 100_000
	for range maxTries {
		i, _ := slices.BinarySearch(s.totals, random.Float64()*s.totals[len(s.totals)-1])
		point := pointIn(s.bounds[i], random)

		// Ground that shapes share counts for the first of them.
		if slices.IndexFunc(s.shapes, func(shape geo.Shape) bool { return shape.Contains(point) }) == i {
			return point, nil
		}
	}
	return geo.Point{}, errors.New("the shapes are too thin to scatter phones over")
}

// boundOf returns a circle that contains the shape.
func boundOf(shape geo.Shape) geo.Circle {
	var corners []geo.Point
	switch shape := shape.(type) {
	case geo.Circle:
		return shape
	case geo.Polygon:
		corners = shape
	case geo.StraightPolygon:
		corners = shape
	}

	const (
		margin     = 1.5 // an edge may bulge beyond its corners
		continent  = 5_000_000
		wholeGlobe = math.Pi * earthRadius
	)
	bound := geo.Circle{Centre: corners[0]}
	for _, corner := range corners {
		bound.Radius = max(bound.Radius, margin*bound.Centre.DistanceTo(corner))
	}
	if bound.Radius > continent {
		bound.Radius = wholeGlobe
	}
	return bound
}

// height returns that of a circle's cap on the unit sphere, which is in proportion to its area.
func height(circle geo.Circle) float64 {
	sine := math.Sin(min(math.Pi, float64(circle.Radius)/earthRadius) / 2)
	return 2 * sine * sine
}

func pointIn(circle geo.Circle, random *rand.Rand) geo.Point {
	angle := 2 * math.Asin(math.Sqrt(random.Float64()*height(circle)/2))
	sinAngle, cosAngle := math.Sincos(angle)
	sinBearing, cosBearing := math.Sincos(2 * math.Pi * random.Float64())
	sinCentre, cosCentre := math.Sincos(circle.Centre.Latitude * degree)

	up := sinCentre*cosAngle + cosCentre*sinAngle*cosBearing
	out := cosCentre*cosAngle - sinCentre*sinAngle*cosBearing
	east := sinAngle * sinBearing
	return geo.Point{
		Latitude:  math.Atan2(up, math.Hypot(out, east)) / degree,
		Longitude: math.Remainder(circle.Centre.Longitude+math.Atan2(east, out)/degree, 360),
	}
}
