package geo

import (
	"iter"
	"math"

	"github.com/golang/geo/r2"
)

// This file finds a polygon that contains a region for every phone, whether it draws
// the edges straight or as great circles:
//
//  1. Corners are taken out of the region's guide, which only ever adds ground. The result is a draft.
//  2. Corners that are left over cut up the long edges. A great circle bulges away from the
//     straight edge, and over half the length only a quarter as far.
//  3. Each edge moves outward by as much as its great circle, and rounding, can cut inward.
//  4. The rounded polygon is checked under both readings, so a poor draft costs only tightness.

const (
	// cornerWorth is what a corner costs, as a part of the area. Corners take room on the air,
	// so a cover gets more of them than the shape has only where each saves that much ground.
	cornerWorth = 1e-4
	// slightGrowth is the growth below which a cover with the shape's own number of corners is good enough.
	slightGrowth = 0.003
)

// polygonAround returns a polygon on the grid that contains the region under both
// readings and has at most maxCorners corners, or nil if it finds none.
func (g grid) polygonAround(r region, maxCorners int) Polygon {
	if r.needsCircles() {
		return nil
	}
	// A guide that crosses itself is replaced by its outer boundary. coverCandidates would
	// skip that for a small shape whose guide has gained many points from its great circles.
	isSmall := len(r.written) <= maxOutlineCorners && len(r.guide) <= 8*maxOutlineCorners
	if isSmall && !r.written.isSimple() {
		r.guide = r.guide.outline()
	}
	if len(r.written) < maxCorners {
		plain := g.smallestPolygonAround(r, len(r.written))
		if plain != nil && largestArea(plain) < (1+slightGrowth)*r.guide.groundArea() {
			return plain
		}
	}
	return g.smallestPolygonAround(r, maxCorners)
}

// smallestPolygonAround returns the cheapest cover that it finds, or nil. It tries each candidate
// with ever fewer corners, since corners may save more ground by cutting up long edges.
func (g grid) smallestPolygonAround(r region, maxCorners int) Polygon {
	candidates := append(r.guide.coverCandidates(maxCorners), boxRing(r.bound()))
	if len(r.written) <= maxOutlineCorners {
		// In a thin shape, a great circle may bulge across the opposite edge and out of the guide.
		// The hull of all the outlines has that ground too.
		candidates = append(candidates, r.hull().reduced(maxCorners))
	}

	var best Polygon
	leastCost := math.Inf(1)
	for _, candidate := range candidates {
		for draft := range candidate.reductions(maxCorners) {
			if draft.groundArea() >= leastCost {
				break // later drafts have fewer corners, and so are larger still
			}
			if polygon := g.checkedPolygon(g.splitLongEdges(draft, maxCorners), r, leastCost); polygon != nil {
				best = polygon
				leastCost = r.costOf(polygon)
			}
		}
	}
	return best
}

// coverCandidates returns rings that are likely to enclose r with at most maxCorners
// corners. The first follows r into its bays, and is usually the smallest. The others
// are convex, and so cannot cross themselves.
func (r ring) coverCandidates(maxCorners int) []ring {
	tight := r
	if len(r) <= maxOutlineCorners && !r.isSimple() {
		tight = r.outline()
	}
	if len(tight) > maxCorners {
		tight = tight.reducedWithoutCrossings(maxCorners)
	}

	hull := r.hull()
	candidates := []ring{tight, hull.reduced(maxCorners)}
	if maxCorners == minCorners && len(hull) > minCorners {
		quadrilateral := hull.reduced(quadrilateralCorners)
		candidates = append(candidates, quadrilateral.enclosingTriangles()...)
	}
	return candidates
}

// costOf returns the area of a cover, with a surcharge for each corner that it adds.
func (r region) costOf(cover Polygon) float64 {
	added := max(0, len(cover)-len(r.written))
	return largestArea(cover) * (1 + cornerWorth*float64(added))
}

// largestArea returns the area of a polygon under the reading that makes it larger.
func largestArea(polygon Polygon) float64 {
	return max(polygon.Area(), polygon.shortPath().ring().groundArea())
}

// reductions yields r, and then r with ever fewer corners. It yields nothing if r has more than maxCorners.
func (r ring) reductions(maxCorners int) iter.Seq[ring] {
	return func(yield func(ring) bool) {
		for len(r) >= minCorners && len(r) <= maxCorners && yield(r) {
			// The best draft usually has nearly maxCorners, so the steps widen with the distance from that.
			step := 1 + len(r)/16 + min(len(r), maxCorners-len(r))/4
			fewer := r.reducedWithoutCrossings(max(minCorners, len(r)-step))
			if len(fewer) >= len(r) {
				return
			}
			r = fewer
		}
	}
}

// splitLongEdges adds corners along the edges of r, up to maxCorners in all. Each goes where
// it most lessens the ground between a straight edge and its great circle.
func (g grid) splitLongEdges(r ring, maxCorners int) ring {
	pieces := make([]float64, len(r))
	waste := make([]float64, len(r)) // that ground for each edge; cut in n pieces, it has 1/n² of it
	for i, from := range r {
		pieces[i] = 1
		bulge := max(bulges(from, r.at(i+1)))
		if bulge > g.maxSnapShift.Y {
			waste[i] = bulge * r.at(i+1).Sub(from).Norm()
		}
	}

	for range maxCorners - len(r) {
		best := -1
		bestSaving := cornerWorth * r.area()
		for i, n := range pieces {
			if saving := waste[i]/(n*n) - waste[i]/((n+1)*(n+1)); saving > bestSaving {
				best = i
				bestSaving = saving
			}
		}
		if best < 0 {
			break
		}
		pieces[best]++
	}

	var split ring
	for i, from := range r {
		for piece := range int(pieces[i]) {
			split = append(split, along(from, r.at(i+1), float64(piece)/pieces[i]))
		}
	}
	return split
}

// checkedPolygon moves the edges of a draft outward until the rounded polygon contains
// the region for every phone. It returns nil if no distance works at less than maxCost.
func (g grid) checkedPolygon(draft ring, r region, maxCost float64) Polygon {
	// Moving an edge changes its bulge, so the first try may fall short.
	for _, factor := range [...]float64{1, 1.1, 1.5, 3} {
		polygon := g.roundedOutward(draft, r.tolerance, factor)
		if polygon == nil || r.costOf(polygon) >= maxCost {
			return nil
		}
		if r.isCoveredBy(polygon) {
			return polygon
		}
	}
	return nil
}

// roundedOutward moves each edge outward, and then puts the corners on the grid. The move is
// factor times the distance by which the edge's great circle and the rounding may cut inward.
// It returns nil if Android could not draw the moved ring.
func (g grid) roundedOutward(r ring, tolerance, factor float64) Polygon {
	moves := make([]r2.Point, len(r))
	for i, from := range r {
		normal := outwardNormal(from, r.at(i+1))
		inwardBulge, _ := bulges(from, r.at(i+1))
		rounding := math.Abs(normal.X)*g.maxSnapShift.X + math.Abs(normal.Y)*g.maxSnapShift.Y
		clearance := 3 * tolerance // once for the guide's own error, and twice for the gap that isWithin asks for
		moves[i] = normal.Mul(factor * (inwardBulge + rounding + clearance))
	}

	moved := make(ring, len(r))
	for i, corner := range r {
		moved[i] = corner.Add(cornerMove(ring(moves).at(i-1), moves[i]))
	}
	if !fitsAndroid(r2.RectFromPoints(moved...)) {
		return nil
	}

	polygon := make(Polygon, len(moved))
	for i, corner := range moved {
		polygon[i] = g.snap(pointOnChart(corner))
	}
	return polygon.corners()
}

// cornerMove returns how to move the corner between two edges that have to move outward by
// a and by b. It is the shortest move that takes both edges at least that far.
func cornerMove(a, b r2.Point) r2.Point {
	switch {
	case a.Dot(b) >= b.Dot(b):
		return a
	case a.Dot(b) >= a.Dot(a):
		return b
	case math.Abs(a.Cross(b)) < 1e-6*a.Dot(b): // in one line, where the division below is unsound
		return a
	}
	return a.Ortho().Mul(b.Dot(b)).Sub(b.Ortho().Mul(a.Dot(a))).Mul(1 / a.Cross(b))
}

// isCoveredBy reports whether the polygon contains the region, and does not cross
// itself, both with straight edges and with great circles.
func (r region) isCoveredBy(polygon Polygon) bool {
	if polygon.Validate() != nil {
		return false
	}
	straight := polygon.shortPath()
	bound := r2.RectFromPoints(straight...)
	if !fitsAndroid(bound) || !straight.ring().isSimple() || !polygon.inPlane().isSimple() {
		return false
	}

	toRegion := fullTurn * math.Round((r.bound().Center().X-bound.Center().X)/fullTurn)
	return r.isWithin(straight.ring().movedEast(toRegion)) &&
		r.isWithin(straight.arcs(r.tolerance).ring().movedEast(toRegion))
}
