package ue

import (
	"cmp"
	"math"
	"slices"

	"github.com/nrcast/nrcast/geo"
)

// Contains reports whether a phone of this model, at a position, takes itself to be in
// any of the shapes. No shapes at all restrict nothing.
func (m Model) Contains(shapes []geo.Shape, position geo.Point) bool {
	if len(shapes) == 0 || !m.traits().straightEdges {
		return geo.WarningArea{Shapes: shapes}.Contains(position)
	}
	return slices.ContainsFunc(shapes, func(shape geo.Shape) bool { return androidContains(shape, position) })
}

// androidContains uses none of the geometry of package geo, so that it is a check on it.
func androidContains(shape geo.Shape, position geo.Point) bool {
	switch shape := shape.(type) {
	case geo.Circle:
		return haversineDistance(shape.Centre, position) <= shape.Radius
	case geo.Polygon:
		return flatRingContains(shape, position)
	}
	return shape.Contains(position)
}

// haversineDistance measures on the sphere that Android takes the earth for.
func haversineDistance(a, b geo.Point) geo.Metres {
	const (
		earthRadius = 6_371_000
		radian      = math.Pi / 180
	)
	haversine := func(degrees float64) float64 { return (1 - math.Cos(degrees*radian)) / 2 }

	narrowing := math.Cos(a.Latitude*radian) * math.Cos(b.Latitude*radian)
	h := haversine(a.Latitude-b.Latitude) + narrowing*haversine(a.Longitude-b.Longitude)
	return geo.Metres(2 * earthRadius * math.Asin(math.Sqrt(min(h, 1))))
}

// flatRingContains draws the ring on a flat map, and reports whether it winds round
// the position or runs through it.
//
// The map is centred on the corner with the least longitude, and is cut 180° from there.
// An edge across the cut is drawn the long way round. So a ring round a pole does not
// enclose it, and a ring that reaches the cut encloses the wrong places.
func flatRingContains(ring geo.Polygon, position geo.Point) bool {
	if len(ring) == 0 {
		return false
	}
	centre := slices.MinFunc(ring, func(a, b geo.Point) int { return cmp.Compare(a.Longitude, b.Longitude) })
	eastOfCentre := func(p geo.Point) float64 { return math.Remainder(p.Longitude-centre.Longitude, 360) }
	offsetOf := func(corner geo.Point) offset {
		return offset{east: eastOfCentre(corner) - eastOfCentre(position), north: corner.Latitude - position.Latitude}
	}

	turns := 0
	from := offsetOf(ring[len(ring)-1])
	for _, corner := range ring {
		to := offsetOf(corner)
		if runsThroughOrigin(from, to) {
			return true
		}
		turns += crossingToTheEast(from, to)
		from = to
	}
	return turns != 0
}

// An offset is where a corner lies on the flat map, in degrees from the phone at the origin.
type offset struct{ east, north float64 }

// cross is positive if b lies anticlockwise of a, as seen from the origin.
func cross(a, b offset) float64 { return a.east*b.north - a.north*b.east }

func runsThroughOrigin(from, to offset) bool {
	onOppositeSides := from.east*to.east+from.north*to.north <= 0
	return cross(from, to) == 0 && onOppositeSides
}

// crossingToTheEast is 1 for an edge that passes east of the origin going north,
// -1 for one going south, and otherwise 0.
func crossingToTheEast(from, to offset) int {
	switch {
	case from.north <= 0 && to.north > 0 && cross(from, to) > 0:
		return 1
	case from.north > 0 && to.north <= 0 && cross(from, to) < 0:
		return -1
	}
	return 0
}
