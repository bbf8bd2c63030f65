package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// SelfCrossing returns a point at which the ring of a valid polygon crosses itself. A ring
// that only touches itself does not cross, and nor does a circle.
//
// The search is bounded, so that its time is in proportion to the corners. It may miss a crossing
// in a ring of over 1,000 corners that has hundreds of edges at every longitude.
//
// Deprecated: Only nrcast's own reader of shapes needs it.
func SelfCrossing(shape Shape) (Point, bool) {
	var drawn path
	switch polygon := decoded(shape).(type) {
	case Polygon:
		if polygon.validateCorners() != nil {
			return Point{}, false
		}
		drawn = polygon.shortPath()
	case StraightPolygon:
		if !polygon.hasRing() {
			return Point{}, false
		}
		drawn = polygon.path()
	default:
		return Point{}, false
	}

	at, how := drawn.selfContact()
	if how == cuts || (how == touches && !windsOnce(drawn.ring())) {
		return pointOnChart(at), true
	}
	return Point{}, false
}

// A contact is the way in which a path meets itself.
type contact int

const (
	apart   contact = iota
	touches         // at a corner, which does not show whether it goes through or turns back
	cuts            // in the middle of two edges, and so goes through
)

// selfContact returns a point at which the path meets itself, and how. It takes the edges from
// west to east, and compares each with the later ones that overlap it in longitude.
func (p path) selfContact() (r2.Point, contact) {
	edges := make([]int, len(p)-1) // edge i runs from p[i] to p[i+1]
	for i := range edges {
		edges[i] = i
	}
	west := func(edge int) float64 { return min(p[edge].X, p[edge+1].X) }
	slices.SortFunc(edges, func(a, b int) int { return cmp.Compare(west(a), west(b)) })

	const looksPerEdge = 512
	looks := looksPerEdge * len(edges)
	var at r2.Point
	how := apart
	for n, i := range edges {
		a := p[i]
		b := p[i+1]
		for _, j := range edges[n+1:] {
			if west(j) > max(a.X, b.X) || looks == 0 {
				break
			}
			looks--
			gap := max(i-j, j-i)
			areNeighbours := gap == 1 || gap == len(edges)-1
			if areNeighbours || !meets(a, b, p[j], p[j+1]) {
				continue
			}
			at, how = contactOf(a, b, p[j], p[j+1])
			if how == cuts {
				return at, how
			}
		}
	}
	return at, how
}

// contactOf returns where and how the segments ab and cd meet, given that they do.
func contactOf(a, b, c, d r2.Point) (r2.Point, contact) {
	if point, ok := crossing(a, b, c, d); ok {
		// A corner that is written as on an edge may be rounded to just beyond it.
		const roundingError = 1e-9 // degrees
		isAtPoint := func(end r2.Point) bool { return end.Sub(point).Norm() < roundingError }
		if slices.ContainsFunc([]r2.Point{a, b, c, d}, isAtPoint) {
			return point, touches
		}
		return point, cuts
	}

	switch {
	case meets(a, a, c, d):
		return a, touches
	case meets(b, b, c, d):
		return b, touches
	case meets(c, c, a, b):
		return c, touches
	}
	return d, touches
}

// windsOnce reports whether a ring goes round all its ground once, and in one direction.
// Only then is its area, in which loops add up or cancel out, the same as the ground inside it.
func windsOnce(r ring) bool {
	const tolerance = 0.001
	area := r.groundArea()
	return math.Abs(groundUnder([]figure{ringFigure(r, area)})-area) <= tolerance*area
}

// groundOf returns the square metres that a valid shape contains. Area gives less for
// a ring that crosses itself, as loops in opposite directions cancel out.
func groundOf(shape Shape) float64 {
	if _, crossesItself := SelfCrossing(shape); crossesItself {
		return groundUnder([]figure{figureOf(decoded(shape))})
	}
	return shape.Area()
}
