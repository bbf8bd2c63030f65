package geo

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r2"
)

// A ring is a polygon in a plane.
type ring []r2.Point

// at returns corner i, counting round and round from -len(r).
func (r ring) at(i int) r2.Point { return r[(i+len(r))%len(r)] }

// turn is twice the area of the triangle abc, positive when it turns left.
func turn(a, b, c r2.Point) float64 { return b.Sub(a).Cross(c.Sub(a)) }

// area is positive for a counter-clockwise ring.
func (r ring) area() float64 {
	var twice float64
	for i := 2; i < len(r); i++ {
		twice += turn(r[0], r[i-1], r[i])
	}
	return twice / 2
}

func (r ring) windsAround(p r2.Point) bool {
	winding := 0
	for i, a := range r {
		switch b := r.at(i + 1); {
		case a.Y <= p.Y && b.Y > p.Y && turn(a, b, p) > 0:
			winding++
		case a.Y > p.Y && b.Y <= p.Y && turn(a, b, p) < 0:
			winding--
		}
	}
	return winding != 0
}

// hull returns the convex hull, counter-clockwise (Andrew's monotone chain).
func (r ring) hull() ring {
	sorted := slices.SortedFunc(slices.Values(r), func(a, b r2.Point) int {
		return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
	})
	var hull ring
	for range 2 {
		start := len(hull)
		for _, p := range sorted {
			for len(hull) >= start+2 && turn(hull[len(hull)-2], hull[len(hull)-1], p) <= 0 {
				hull = hull[:len(hull)-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(sorted)
	}
	return hull
}

// widened moves every edge of a counter-clockwise ring outward by margin.
func (r ring) widened(margin float64) ring {
	outward := func(from, to r2.Point) r2.Point { return from.Sub(to).Ortho().Normalize() }
	wider := make(ring, len(r))
	for i, corner := range r {
		before, after := outward(r.at(i-1), corner), outward(corner, r.at(i+1))
		wider[i] = corner.Add(before.Add(after).Mul(margin / (1 + before.Dot(after))))
	}
	return wider
}

// meets reports whether the segments ab and cd cross or touch.
func meets(a, b, c, d r2.Point) bool {
	return turn(a, b, c)*turn(a, b, d) <= 0 && turn(c, d, a)*turn(c, d, b) <= 0 &&
		r2.RectFromPoints(a, b).Intersects(r2.RectFromPoints(c, d))
}

// isSimple reports whether only neighbouring edges meet.
func (r ring) isSimple() bool {
	for i := range r {
		for j := i + 2; j < len(r) && j-i < len(r)-1; j++ {
			if meets(r[i], r[i+1], r[j], r.at(j+1)) {
				return false
			}
		}
	}
	return len(r) >= 3
}

// encloses reports whether inner lies within the simple ring r, clear of its edges.
func (r ring) encloses(inner ring) bool {
	for i, a := range r {
		b := r.at(i + 1)
		for j, c := range inner {
			if meets(a, b, c, inner.at(j+1)) {
				return false
			}
		}
	}
	return r.windsAround(inner[0])
}
