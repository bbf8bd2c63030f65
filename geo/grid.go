package geo

import (
	"fmt"
	"math"
	"slices"
)

// A grid is what a coding can express.
type grid struct {
	// snap returns the nearest point that has a code, at most slack away.
	snap  func(Point) Point
	slack Metres

	radiusStep  Metres
	radiusSteps int
}

// coverCircle returns the smallest circle on the grid that contains c.
func (g grid) coverCircle(c Circle) (Circle, error) {
	centre := g.snap(c.Centre)
	steps := math.Ceil(float64((c.Radius + centre.DistanceTo(c.Centre)) / g.radiusStep))
	if steps > float64(g.radiusSteps) {
		return Circle{}, fmt.Errorf("%w: a radius of %.1f km is over the limit of %.1f km",
			ErrShape, c.Radius/1000, Metres(g.radiusSteps)*g.radiusStep/1000)
	}
	return Circle{Centre: centre, Radius: Metres(steps) * g.radiusStep}, nil
}

// coverPolygon returns a polygon on the grid that contains p, does not cross
// itself, and has no more corners.
func (g grid) coverPolygon(p Polygon) (Polygon, error) {
	corners := p.vectors()
	flat, _ := newPlane(corners)
	original := flat.ring(corners)
	if original.isSimple() && !slices.ContainsFunc(p, func(corner Point) bool { return g.snap(corner) != corner }) {
		return p.corners(), nil
	}
	if original.area() < 0 {
		slices.Reverse(original)
	}
	for _, outline := range []ring{original, original.hull()} {
		if cover := g.snapAround(flat, outline, original); cover != nil {
			return cover, nil
		}
	}
	return nil, fmt.Errorf("%w: the polygon is too thin to be rounded outward", ErrShape)
}

// snapAround widens outline until, with its corners rounded, it still encloses
// original. It returns nil if the widened edges run into each other.
func (g grid) snapAround(flat plane, outline, original ring) Polygon {
	// Far from its centre the plane stretches, and the margin has to follow.
	for margin := g.slack; margin < 1024*g.slack; margin *= 2 {
		cover := make(Polygon, len(outline))
		for i, corner := range outline.widened(float64(margin / earthRadius)) {
			cover[i] = g.snap(flat.lift(corner))
		}
		if snapped := flat.ring(cover.vectors()); cover.Validate() == nil && snapped.isSimple() && snapped.encloses(original) {
			return cover.corners()
		}
	}
	return nil
}
