package geo

import (
	"fmt"
	"math"
	"slices"
)

// A grid is what a coding can express.
type grid struct {
	// snap returns a point that has a code, at most slack away.
	snap  func(Point) Point
	slack Metres

	radiusStep  Metres
	radiusSteps int
}

func (g grid) cover(shape Shape, corners int) (Shape, error) {
	if circle, ok := shape.(Circle); ok {
		return g.coverCircle(circle)
	}
	polygon, _ := shape.(Polygon)
	return g.coverPolygon(polygon, corners)
}

// coverCircle returns the smallest circle on the grid that contains c.
func (g grid) coverCircle(c Circle) (Circle, error) {
	if err := c.Validate(); err != nil {
		return Circle{}, err
	}
	centre := g.snap(c.Centre)
	steps := math.Ceil(float64((c.Radius + centre.DistanceTo(c.Centre)) / g.radiusStep))
	if steps > float64(g.radiusSteps) {
		return Circle{}, fmt.Errorf("%w: a radius of %.1f km is over the limit of %.1f km",
			ErrShape, c.Radius/1000, Metres(g.radiusSteps)*g.radiusStep/1000)
	}
	return Circle{Centre: centre, Radius: Metres(steps) * g.radiusStep}, nil
}

// coverPolygon returns a polygon on the grid that contains p, does not cross
// itself, and has at most so many corners.
func (g grid) coverPolygon(p Polygon, most int) (Polygon, error) {
	if most < 3 {
		return nil, fmt.Errorf("%w: a polygon needs 3 corners, not %d", ErrShape, most)
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	corners := p.vectors()
	flat, _ := newPlane(corners)
	original := flat.ring(corners)
	if len(original) <= most && original.isSimple() && !slices.ContainsFunc(p, func(corner Point) bool { return g.snap(corner) != corner }) {
		return p.corners(), nil
	}
	if original.area() < 0 {
		slices.Reverse(original)
	}
	var best Polygon
	for _, outline := range original.outlines(most) {
		if len(outline) > most || best != nil && outline.area() >= math.Abs(flat.ring(best.vectors()).area()) {
			continue
		}
		if cover := g.snapAround(flat, outline, original); cover != nil && (best == nil || cover.Area() < best.Area()) {
			best = cover
		}
	}
	if best == nil {
		return nil, fmt.Errorf("%w: the polygon is too thin or too large to be rounded outward to %d corners", ErrShape, min(most, len(original)))
	}
	return best, nil
}

// outlines returns rings that are likely to enclose r, the likely best first.
func (r ring) outlines(most int) []ring {
	own, hull := r, r.hull()
	if len(r) <= maxOutlined && !r.isSimple() {
		own = r.outline()
	}
	if len(own) > most {
		own = own.untangled(most)
	}
	outlines := []ring{own, hull.reduced(most)}
	if most == 3 && len(hull) > 3 {
		return append(outlines, hull.reduced(4).triangles()...)
	}
	return outlines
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
