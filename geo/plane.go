package geo

import (
	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"
	"github.com/golang/geo/s2"
)

// A plane is a gnomonic projection. It turns great circles into straight lines,
// so what holds for a ring in the plane holds for the polygon on the globe.
// Its unit is the earth's radius.
type plane struct{ centre, x, y r3.Vector }

// newPlane centres a plane on the points, and reports whether it holds them all.
func newPlane(points []s2.Point) (plane, bool) {
	// Stepping ever less far towards the farthest point closes in on the centre
	// of the smallest cap. The mean would be drawn to where corners are dense.
	centre := points[0].Vector
	for step := 2.0; step < 18; step++ {
		farthest := points[0]
		for _, p := range points {
			if p.Dot(centre) < farthest.Dot(centre) {
				farthest = p
			}
		}
		centre = centre.Add(farthest.Sub(centre).Mul(1 / step))
	}
	flat := plane{centre: centre.Normalize(), x: centre.Ortho()}
	flat.y = flat.centre.Cross(flat.x)
	for _, p := range points {
		if !flat.reaches(p) {
			return flat, false
		}
	}
	return flat, true
}

// reaches is false within about 3° of the horizon, and behind it.
func (f plane) reaches(p s2.Point) bool { return p.Dot(f.centre) > 0.05 }

func (f plane) project(p s2.Point) r2.Point {
	return r2.Point{X: p.Dot(f.x), Y: p.Dot(f.y)}.Mul(1 / p.Dot(f.centre))
}

func (f plane) lift(p r2.Point) Point {
	return pointAt(s2.Point{Vector: f.centre.Add(f.x.Mul(p.X)).Add(f.y.Mul(p.Y)).Normalize()})
}

func (f plane) ring(points []s2.Point) ring {
	projected := make(ring, len(points))
	for i, p := range points {
		projected[i] = f.project(p)
	}
	return projected
}
