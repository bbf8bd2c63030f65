package notation

import (
	"fmt"
	"math"
	"slices"

	"github.com/nrcast/nrcast/geo"
)

// Degrees of longitude.
const (
	halfTurn = 180.0
	fullTurn = 360.0
	// maxLongitude takes in maps that run from 0 to 360, and web maps that were panned once
	// round the globe. More is a slip, such as a lost decimal point.
	maxLongitude = halfTurn + fullTurn
	// roundingError is how far past ±180 a longitude is still meant to be on it: about 10 cm.
	roundingError = 1e-6
)

// checkPosition is [geo.Point.Validate] for a position whose longitude is yet to be wrapped.
func checkPosition(p geo.Point) error {
	if math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= maxLongitude {
		return nil
	}
	return fmt.Errorf("%w: %.10g,%.10g is not a latitude within ±90 and a longitude within ±%g",
		geo.ErrShape, p.Latitude, p.Longitude, maxLongitude)
}

func isPastAntimeridian(p geo.Point) bool { return math.Abs(p.Longitude) > halfTurn+roundingError }

// wrap returns the same position with a longitude within ±180.
func wrap(p geo.Point) geo.Point {
	if isPastAntimeridian(p) {
		p.Longitude = math.Remainder(p.Longitude, fullTurn)
	}
	p.Longitude = max(-halfTurn, min(p.Longitude, halfTurn))
	return p
}

func wrapVertices(written []geo.Point) geo.Polygon {
	ring := make(geo.Polygon, len(written))
	for i, vertex := range written {
		ring[i] = wrap(vertex)
	}
	return ring
}

// wrapNotes names the first longitude that is wrapped, as it may also be a slip.
func wrapNotes(written ...geo.Point) []string {
	i := slices.IndexFunc(written, isPastAntimeridian)
	if i < 0 {
		return nil
	}
	return []string{fmt.Sprintf("longitudes past ±180 are wrapped, such as %.10g to %.10g",
		written[i].Longitude, wrap(written[i]).Longitude)}
}

// wrapStraight wraps a ring whose edges are straight. Once its ends are wrapped, a long edge
// could be taken the other way round the globe, so it gets vertices along its way.
func wrapStraight(written []geo.Point) geo.StraightPolygon {
	if !slices.ContainsFunc(written, isPastAntimeridian) {
		return geo.StraightPolygon(wrapVertices(written))
	}

	const longestEdge = 80 // degrees
	var ring geo.StraightPolygon
	for i, east := range eastwardSteps(written) {
		from := written[i]
		north := written[(i+1)%len(written)].Latitude - from.Latitude
		parts := 1 + int(math.Abs(east)/longestEdge)
		for part := range parts {
			way := float64(part) / float64(parts)
			vertex := geo.Point{Latitude: from.Latitude + way*north, Longitude: from.Longitude + way*east}
			ring = append(ring, wrap(vertex))
		}
	}
	return ring
}

// eastwardSteps returns the degrees of longitude that each edge runs over. As in a
// [geo.StraightPolygon], one of 270° or more goes the short way, such as from 359 to 1. One of
// a full turn or more goes all the way round, if the ring also comes back.
func eastwardSteps(ring []geo.Point) []float64 {
	const uncutEdge = 270
	short := make([]float64, len(ring))
	allRound := make([]float64, len(ring))
	var sum float64
	for i, from := range ring {
		east := ring[(i+1)%len(ring)].Longitude - from.Longitude
		short[i] = east
		if math.Abs(east) >= uncutEdge {
			short[i] = math.Remainder(east, fullTurn)
		}
		allRound[i] = short[i]
		if math.Abs(east) >= fullTurn {
			allRound[i] = east
		}
		sum += allRound[i]
	}
	if math.Abs(sum) < halfTurn {
		return allRound
	}
	return short
}
