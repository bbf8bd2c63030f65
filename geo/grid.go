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
	// snap returns a nearby point of the grid, at most maxSnapError away.
	snap         func(Point) Point
	maxSnapError Metres
	// maxSnapShift is the same limit in degrees of longitude and of latitude.
	maxSnapShift r2.Point

	radiusStep     Metres
	maxRadiusSteps int
}

func (g grid) maxRadius() Metres { return Metres(g.maxRadiusSteps) * g.radiusStep }

// cover returns a shape on the grid that contains the given one.
func (g grid) cover(shape Shape, maxCorners int) (Shape, error) {
	shape = decoded(shape)
	if circle, ok := shape.(Circle); ok {
		return g.coverCircle(circle)
	}
	if straight, ok := shape.(StraightPolygon); ok {
		if err := straight.Validate(); err != nil {
			return nil, err
		}
		return g.shapeAround(regionOf(straight), maxCorners)
	}
	polygon, _ := shape.(Polygon) // nil, which is no valid polygon, for a nil shape
	return g.coverPolygon(polygon, maxCorners)
}

// coverCircle returns the smallest circle on the grid that contains c.
func (g grid) coverCircle(c Circle) (Circle, error) {
	if err := c.Validate(); err != nil {
		return Circle{}, err
	}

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

// coverPolygon returns a polygon on the grid that contains p, does not cross
// itself, and has at most maxCorners corners.
func (g grid) coverPolygon(p Polygon, maxCorners int) (Polygon, error) {
	if maxCorners < minCorners {
		return nil, fmt.Errorf("%w: a polygon needs %d corners, not %d", ErrShape, minCorners, maxCorners)
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}

	corners := p.vectors()
	flat, _ := newPlane(corners) // it shows a valid polygon whole
	original := flat.ring(corners)
	if len(original) <= maxCorners && original.isSimple() && g.hasAll(p) {
		return p.corners(), nil
	}

	if original.area() < 0 {
		slices.Reverse(original) // the algorithms on rings expect them counter-clockwise
	}
	cover := g.smallestCover(flat, original, maxCorners)
	if cover == nil {
		return nil, fmt.Errorf("%w: the polygon is too thin or too large to be rounded outward to %d corners",
			ErrShape, min(maxCorners, len(original)))
	}
	return cover, nil
}

// hasAll reports whether all the points are on the grid.
func (g grid) hasAll(points []Point) bool {
	for _, p := range points {
		if g.snap(p) != p {
			return false
		}
	}
	return true
}

// smallestCover puts each candidate for a cover of original on the grid, and returns
// the smallest that then encloses it, or nil.
func (g grid) smallestCover(flat plane, original ring, maxCorners int) Polygon {
	var best Polygon
	for _, candidate := range original.coverCandidates(maxCorners) {
		if len(candidate) > maxCorners {
			continue
		}
		// Snapping is slow, and only makes a candidate larger.
		if best != nil && candidate.area() >= math.Abs(flat.ring(best.vectors()).area()) {
			continue
		}

		cover := g.snapOutward(flat, candidate, original)
		if cover == nil {
			continue
		}
		if best == nil || cover.Area() < best.Area() {
			best = cover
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

// snapOutward puts a candidate's corners on the grid. As that may move them inward, it
// widens the candidate first, and then checks that the result encloses original.
// It returns nil if no width works, as when the widened edges run into each other.
func (g grid) snapOutward(flat plane, candidate, original ring) Polygon {
	// Far from its centre the plane stretches, so a metre on the ground may need a wider margin.
	const maxStretch = 1024
	for margin := g.maxSnapError; margin < maxStretch*g.maxSnapError; margin *= 2 {
		cover := make(Polygon, len(candidate))
		for i, corner := range candidate.widened(float64(margin / earthRadius)) {
			cover[i] = g.snap(flat.unproject(corner))
		}

		snapped := flat.ring(cover.vectors())
		if cover.Validate() == nil && snapped.isSimple() && snapped.encloses(original) {
			return cover.corners()
		}
	}
	return nil
}
