package geo

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r2"
)

// A ring is a polygon on a flat map: the chart or a [plane]. Edge i runs from corner i to the
// next, and the last edge back to corner 0.
type ring []r2.Point

// at returns corner i, and wraps round: at(-1) is the last corner, and at(len(r)) the first.
func (r ring) at(i int) r2.Point { return r[(i+len(r))%len(r)] }

// turn tells which way the path from a through b to c bends: it is positive for a
// left turn, negative for a right turn, and zero in a straight line. Its size is
// twice the area of the triangle abc.
func turn(a, b, c r2.Point) float64 { return b.Sub(a).Cross(c.Sub(a)) }

// area is positive for a counter-clockwise ring, and negative for a clockwise one.
func (r ring) area() float64 {
	var twice float64
	for i := 2; i < len(r); i++ {
		twice += turn(r[0], r[i-1], r[i]) // a fan of triangles from corner 0
	}
	return twice / 2
}

// windsAround reports whether p is inside the ring. It follows a ray from p to the
// right, and counts the edges that cross it upward less those that cross it
// downward. That is how often the ring goes round p.
func (r ring) windsAround(p r2.Point) bool {
	winding := 0
	for i, a := range r {
		b := r.at(i + 1)
		upward := a.Y <= p.Y && b.Y > p.Y
		downward := a.Y > p.Y && b.Y <= p.Y
		switch {
		case upward && turn(a, b, p) > 0:
			winding++
		case downward && turn(a, b, p) < 0:
			winding--
		}
	}
	return winding != 0
}

// hull returns the convex hull, counter-clockwise: the ring that a rubber band round
// the corners would make. The method is Andrew's monotone chain.
func (r ring) hull() ring {
	sorted := slices.Clone(r)
	slices.SortFunc(sorted, func(a, b r2.Point) int {
		if a.X == b.X {
			return cmp.Compare(a.Y, b.Y)
		}
		return cmp.Compare(a.X, b.X)
	})
	lowerHalf := appendHalfHull(nil, sorted)
	slices.Reverse(sorted)
	return appendHalfHull(lowerHalf, sorted)
}

// appendHalfHull walks along sorted points, and drops each at which the walk would
// not turn left. It leaves out the last point, with which the other half starts.
func appendHalfHull(hull ring, sorted []r2.Point) ring {
	start := len(hull)
	for _, p := range sorted {
		for len(hull) >= start+2 && turn(hull[len(hull)-2], hull[len(hull)-1], p) <= 0 {
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, p)
	}
	return hull[:len(hull)-1]
}

// outwardNormal returns the unit vector that points to the right of an edge, which
// is out of a counter-clockwise ring.
func outwardNormal(from, to r2.Point) r2.Point { return from.Sub(to).Ortho().Normalize() }

// meets reports whether the segments ab and cd cross or touch. They do if neither
// has both its ends on one side of the other. That also holds for two segments that
// are apart on one line, which the bounding boxes rule out.
func meets(a, b, c, d r2.Point) bool {
	return turn(a, b, c)*turn(a, b, d) <= 0 &&
		turn(c, d, a)*turn(c, d, b) <= 0 &&
		r2.RectFromPoints(a, b).Intersects(r2.RectFromPoints(c, d))
}

// isSimple reports whether the ring neither crosses nor touches itself.
func (r ring) isSimple() bool {
	if len(r) < minCorners {
		return false
	}
	_, how := path(slices.Concat(r, r[:1])).selfContact()
	return how == apart
}

// counterClockwise returns r, or a reversed copy if it runs clockwise.
func (r ring) counterClockwise() ring {
	if r.area() >= 0 {
		return r
	}
	reversed := slices.Clone(r)
	slices.Reverse(reversed)
	return reversed
}

func (r ring) movedEast(distance float64) ring {
	moved := make(ring, len(r))
	for i, corner := range r {
		moved[i] = corner.Add(r2.Point{X: distance})
	}
	return moved
}

// boxRing returns the corners of a box, counter-clockwise.
func boxRing(box r2.Rect) ring {
	corners := box.Vertices()
	return corners[:]
}
