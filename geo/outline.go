package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// maxOutlined is the most corners of a ring whose edges are compared pair by pair.
const maxOutlined = 256

// outline walks counter-clockwise round the outside of a ring that crosses itself.
func (r ring) outline() ring {
	neighbours := r.network()
	start := slices.MinFunc(r, func(a, b r2.Point) int { return cmp.Compare(a.X, b.X) })
	var outline ring
	for from, at := start.Sub(r2.Point{X: 1}), start; len(outline) < 4*len(r); {
		back := from.Sub(at)
		sweep := func(to r2.Point) float64 { // from the way back, so that the least is the sharpest right turn
			angle := math.Atan2(back.Cross(to.Sub(at)), back.Dot(to.Sub(at)))
			if angle <= 0 || to == from {
				return angle + 2*math.Pi
			}
			return angle
		}
		outline = append(outline, at)
		from, at = at, slices.MinFunc(neighbours[at], func(a, b r2.Point) int { return cmp.Compare(sweep(a), sweep(b)) })
		if at == start {
			break
		}
	}
	if len(outline) < 3 {
		return r
	}
	return outline
}

// network returns the neighbours of each corner and crossing.
func (r ring) network() map[r2.Point][]r2.Point {
	cuts := make([][]r2.Point, len(r))
	neighbours := make(map[r2.Point][]r2.Point)
	for i, a := range r {
		b := r.at(i + 1)
		for j := i + 2; j < len(r); j++ {
			c, d := r[j], r.at(j+1)
			if fromA, fromB := turn(c, d, a), turn(c, d, b); fromA*fromB < 0 && turn(a, b, c)*turn(a, b, d) < 0 {
				crossing := a.Add(b.Sub(a).Mul(fromA / (fromA - fromB)))
				cuts[i], cuts[j] = append(cuts[i], crossing), append(cuts[j], crossing)
			}
		}
		slices.SortFunc(cuts[i], func(p, q r2.Point) int { return cmp.Compare(p.Sub(a).Norm(), q.Sub(a).Norm()) })
		for _, next := range append(cuts[i], b) {
			neighbours[a], neighbours[next] = append(neighbours[a], next), append(neighbours[next], a)
			a = next
		}
	}
	return neighbours
}
