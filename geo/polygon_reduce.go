package geo

import "fmt"

// Reduce returns a polygon that contains g and has at most the given number of
// corners, and by how much it is larger. [EncodeIntendedArea] codes a result of up to
// [MaxIntendedCorners] exactly. For a few corners, it takes time in n log n.
//
// The result contains g for every phone, unless g reaches a pole or is 180° wide.
// Android can draw no such polygon, so the result then holds for great circles only.
// [CoverIntendedArea] sends circles in its place.
//
// A sender need not reduce a polygon first, which would enlarge it twice. To send the
// result as it is, pass it through [EncodeIntendedArea] and [KeepIntendedArea].
func (g Polygon) Reduce(corners int) (Polygon, Growth, error) {
	if corners < minCorners {
		return nil, Growth{}, fmt.Errorf("%w: a polygon needs %d corners, not %d", ErrShape, minCorners, corners)
	}
	if err := g.Validate(); err != nil {
		return nil, Growth{}, err
	}

	cover := g.corners()
	if !intendedGrid.canCode(g, corners) {
		cover = intendedGrid.polygonAround(regionOf(g), corners)
	}
	if cover == nil {
		cover = intendedGrid.polygonAroundPolar(g, corners)
	}
	if cover == nil {
		return nil, Growth{}, fmt.Errorf("%w: the polygon is too large to be enclosed by %d corners", ErrShape, corners)
	}

	var growth Growth
	growth.add(g, cover)
	return cover.clockwise(), growth, nil
}

// polygonAroundPolar is polygonAround for a polygon that is too near a pole for the chart.
// It turns the globe so that the polygon lies on the equator, and fits it there. Great
// circles stay what they are when the globe turns back, but straight edges do not.
func (g grid) polygonAroundPolar(polygon Polygon, maxCorners int) Polygon {
	flat, _ := newPlane(polygon.vectors())
	turned := make(Polygon, len(polygon))
	for i, corner := range polygon {
		turned[i] = flat.turnToEquator(corner)
	}

	// The grid turns with the globe. Its points are noted, as turning back would not hit them exactly.
	onGrid := make(map[Point]Point)
	turnedGrid := g
	turnedGrid.maxSnapShift.X += g.maxSnapShift.Y // rounding may now go in any direction
	turnedGrid.maxSnapShift.Y += g.maxSnapShift.X
	turnedGrid.snap = func(p Point) Point {
		snapped := g.snap(flat.turnBack(p))
		p = flat.turnToEquator(snapped)
		onGrid[p] = snapped
		return p
	}

	cover := turnedGrid.polygonAround(regionOf(turned), maxCorners)
	for i, corner := range cover {
		cover[i] = onGrid[corner]
	}
	return cover
}
