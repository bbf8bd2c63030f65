package geo

import (
	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"
	"github.com/golang/geo/s2"
)

// A plane touches the globe at one point, and points of the globe are projected
// onto it from the earth's centre. This gnomonic projection turns great circles
// into straight lines, so the algorithms can work on a flat [ring], and what they
// find holds for the polygon on the globe. It shows less than one hemisphere.
//
// The unit of length is the earth's radius.
type plane struct {
	centre r3.Vector // where the plane touches the globe
	x, y   r3.Vector // its axes
}

// newPlane centres a plane on the points, and reports whether it shows them all.
func newPlane(points []s2.Point) (plane, bool) {
	centre := middleOf(points)
	flat := plane{centre: centre.Normalize(), x: centre.Ortho()}
	flat.y = flat.centre.Cross(flat.x)

	for _, p := range points {
		if !flat.shows(p) {
			return flat, false
		}
	}
	return flat, true
}

// middleOf approximates the centre of the smallest circle around the points. The
// mean would not do, as it is drawn to where the points are dense.
//
// It moves towards the farthest point again and again: by 1/2 of the way, then by
// 1/3, and so on (the method of Bădoiu and Clarkson).
func middleOf(points []s2.Point) r3.Vector {
	const moves = 16
	middle := points[0].Vector
	for move := range moves {
		farthest := points[0]
		for _, p := range points {
			if p.Dot(middle) < farthest.Dot(middle) {
				farthest = p
			}
		}
		way := farthest.Sub(middle)
		middle = middle.Add(way.Mul(1 / float64(move+2)))
	}
	return middle
}

// shows reports whether p can be projected. Points run off to infinity as they near
// 90° from the centre, so the plane ends about 3° short of that.
func (f plane) shows(p s2.Point) bool {
	const minCosine = 0.05
	return p.Dot(f.centre) > minCosine
}

// project returns where a point of the globe is in the plane.
func (f plane) project(p s2.Point) r2.Point {
	return r2.Point{X: p.Dot(f.x), Y: p.Dot(f.y)}.Mul(1 / p.Dot(f.centre))
}

// ring projects the corners of a polygon.
func (f plane) ring(corners []s2.Point) ring {
	projected := make(ring, len(corners))
	for i, corner := range corners {
		projected[i] = f.project(corner)
	}
	return projected
}

// turnToEquator returns where p goes when the globe is turned so that the plane's
// centre comes to latitude 0 and longitude 0.
func (f plane) turnToEquator(p Point) Point {
	v := p.vector()
	return pointAt(s2.PointFromCoords(v.Dot(f.centre), v.Dot(f.x), v.Dot(f.y)))
}

// turnBack is the inverse of turnToEquator.
func (f plane) turnBack(p Point) Point {
	v := p.vector()
	return pointAt(s2.Point{Vector: f.centre.Mul(v.X).Add(f.x.Mul(v.Y)).Add(f.y.Mul(v.Z))})
}
