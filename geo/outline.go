package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// maxOutlineCorners is the most corners of a ring that is searched for crossings.
// The search compares every pair of edges, so its time grows with the square.
const maxOutlineCorners = 256

// outline returns the outer boundary of a ring that crosses itself, counter-clockwise.
//
// Think of the edges as streets, with a junction wherever two cross. A walk that
// starts on the outside and always takes the sharpest right turn never leaves it.
func (r ring) outline() ring {
	neighbours := r.junctions()

	// The leftmost corner is on the outside. The walk reaches it from the left.
	start := slices.MinFunc(r, func(a, b r2.Point) int { return cmp.Compare(a.X, b.X) })
	from := start.Sub(r2.Point{X: 1})
	at := start

	// Rounding errors could keep the walk from coming back to its start.
	maxSteps := 4 * len(r)
	var outline ring
	for range maxSteps {
		outline = append(outline, at)
		next := sharpestRightTurn(from, at, neighbours[at])
		if next == start {
			break
		}
		from = at
		at = next
	}

	if len(outline) < minCorners {
		return r
	}
	return outline
}

// sharpestRightTurn returns the neighbour to go on to, for a walk that has come
// from one point and is at another. Going back is the last resort.
func sharpestRightTurn(from, at r2.Point, neighbours []r2.Point) r2.Point {
	back := from.Sub(at)

	// Turning counter-clockwise from the way back, one first faces right, then ahead, then left.
	angleFromBack := func(to r2.Point) float64 {
		way := to.Sub(at)
		angle := math.Atan2(back.Cross(way), back.Dot(way))
		if angle <= 0 || to == from {
			return angle + 2*math.Pi
		}
		return angle
	}
	return slices.MinFunc(neighbours, func(a, b r2.Point) int {
		return cmp.Compare(angleFromBack(a), angleFromBack(b))
	})
}

// junctions returns, for each corner and each point where edges cross, the next such
// points along the edges through it.
func (r ring) junctions() map[r2.Point][]r2.Point {
	neighbours := make(map[r2.Point][]r2.Point)
	for i, crossings := range r.crossingsByEdge() {
		start := r[i]
		slices.SortFunc(crossings, func(p, q r2.Point) int {
			return cmp.Compare(p.Sub(start).Norm(), q.Sub(start).Norm())
		})

		previous := start
		for _, next := range append(crossings, r.at(i+1)) {
			neighbours[previous] = append(neighbours[previous], next)
			neighbours[next] = append(neighbours[next], previous)
			previous = next
		}
	}
	return neighbours
}

// crossingsByEdge returns for each edge the points at which others cross it. A point
// is worked out once for both its edges, so that it is the same map key for both.
func (r ring) crossingsByEdge() [][]r2.Point {
	crossings := make([][]r2.Point, len(r))
	for i := range r {
		for j := i + 2; j < len(r); j++ {
			if point, crosses := crossing(r[i], r[i+1], r[j], r.at(j+1)); crosses {
				crossings[i] = append(crossings[i], point)
				crossings[j] = append(crossings[j], point)
			}
		}
	}
	return crossings
}

// crossing returns where the segments ab and cd cross, if they do. Touching does not count.
func crossing(a, b, c, d r2.Point) (r2.Point, bool) {
	// These are in proportion to the distances of a and b from cd, and signed by the side.
	sideOfA := turn(c, d, a)
	sideOfB := turn(c, d, b)
	crosses := sideOfA*sideOfB < 0 && turn(a, b, c)*turn(a, b, d) < 0
	if !crosses {
		return r2.Point{}, false
	}
	fraction := sideOfA / (sideOfA - sideOfB)
	return a.Add(b.Sub(a).Mul(fraction)), true
}
