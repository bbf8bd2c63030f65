package geo

import "math"

// This file makes up for the earth's flattening. A way between two positions is up to
// 0.56% longer on the sphere than on WGS 84 near the equator, and up to 0.45% shorter near a pole.

const (
	equatorialRadius    Metres  = 6_378_137
	eccentricitySquared float64 = 0.00669437999014
)

// meridianRadius returns the radius of WGS 84's curvature from north to south. It is
// the least in any direction, and grows from the equator to the poles.
func meridianRadius(latitude float64) Metres {
	sin := math.Sin(latitude * radiansPerDegree)
	return equatorialRadius * Metres((1-eccentricitySquared)/math.Pow(1-eccentricitySquared*sin*sin, 1.5))
}

// onSphere widens a circle whose radius is meant on WGS 84, so that a phone that measures on
// the sphere finds all of it inside. It never makes the circle smaller.
func (c Circle) onSphere() Circle {
	// The sphere overstates distances most from north to south, at the latitude nearest the equator.
	reach := float64(c.Radius/meridianRadius(0)) / radiansPerDegree
	nearestEquator := max(0, math.Abs(c.Centre.Latitude)-reach)
	c.Radius *= max(1, earthRadius/meridianRadius(nearestEquator))
	return c
}

// onEllipsoid widens a circle whose radius is meant on the sphere, so that a phone that measures
// on WGS 84 finds all of it inside. It allows for the worst case, which is at a pole.
func (c Circle) onEllipsoid() Circle {
	c.Radius *= meridianRadius(quarterTurn) / earthRadius
	return c
}
