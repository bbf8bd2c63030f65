// Package areas_test holds what is sent against the geometry of phones. That geometry
// is written out here, so that a fault in package geo cannot hide itself.
package areas_test

import (
	"math"

	"github.com/golang/geo/r3"

	"github.com/nrcast/nrcast/geo"
)

const (
	radians      = math.Pi / 180
	sphereRadius = 6_371_000 // Android's

	semiMajorAxis = 6_378_137 // of WGS 84
	flattening    = 1 / 298.257223563
)

func at(latitude, longitude float64) geo.Point {
	return geo.Point{Latitude: latitude, Longitude: math.Remainder(longitude, 360)}
}

func vectorOf(p geo.Point) r3.Vector {
	sinLat, cosLat := math.Sincos(p.Latitude * radians)
	sinLon, cosLon := math.Sincos(p.Longitude * radians)
	return r3.Vector{X: cosLat * cosLon, Y: cosLat * sinLon, Z: sinLat}
}

func pointOf(v r3.Vector) geo.Point {
	return at(math.Atan2(v.Z, math.Hypot(v.X, v.Y))/radians, math.Atan2(v.Y, v.X)/radians)
}

// northAndEast returns the two directions along the ground at p.
func northAndEast(p geo.Point) (north, east r3.Vector) {
	east = vectorOf(at(0, p.Longitude+90))
	return vectorOf(p).Cross(east), east
}

// travel returns the point at a bearing in radians and a distance in metres, on the sphere.
func travel(from geo.Point, bearing, metres float64) geo.Point {
	north, east := northAndEast(from)
	heading := north.Mul(math.Cos(bearing)).Add(east.Mul(math.Sin(bearing)))
	sin, cos := math.Sincos(metres / sphereRadius)
	return pointOf(vectorOf(from).Mul(cos).Add(heading.Mul(sin)))
}

func sphereDistance(a, b geo.Point) float64 {
	return vectorOf(a).Angle(vectorOf(b)).Radians() * sphereRadius
}

// wgs84Distance is Lambert's formula for long lines, which is good to about a part in a million.
func wgs84Distance(a, b geo.Point) float64 {
	reduced := func(p geo.Point) geo.Point {
		sin, cos := math.Sincos(p.Latitude * radians)
		return at(math.Atan2((1-flattening)*sin, cos)/radians, p.Longitude)
	}
	a = reduced(a)
	b = reduced(b)
	angle := vectorOf(a).Angle(vectorOf(b)).Radians()
	if angle == 0 {
		return 0
	}
	sinMean, cosMean := math.Sincos((a.Latitude + b.Latitude) / 2 * radians)
	sinHalf, cosHalf := math.Sincos((b.Latitude - a.Latitude) / 2 * radians)
	x := (angle - math.Sin(angle)) * math.Pow(sinMean*cosHalf/math.Cos(angle/2), 2)
	y := (angle + math.Sin(angle)) * math.Pow(cosMean*sinHalf/math.Sin(angle/2), 2)
	return semiMajorAxis * (angle - flattening/2*(x+y))
}

// A reading is a way to draw the edges of a ring.
type reading struct {
	name     string
	between  func(a, b geo.Point, fraction float64) geo.Point
	contains func(ring []geo.Point, p geo.Point) bool
}

var (
	greatCircles  = reading{name: "great circles", between: onGreatCircle, contains: insideGreatCircles}
	straightEdges = reading{name: "straight edges", between: onStraightEdge, contains: insideOnAndroid}
)

func onGreatCircle(a, b geo.Point, fraction float64) geo.Point {
	return pointOf(vectorOf(a).Mul(1 - fraction).Add(vectorOf(b).Mul(fraction)))
}

func onStraightEdge(a, b geo.Point, fraction float64) geo.Point {
	east := math.Remainder(b.Longitude-a.Longitude, 360)
	return at(a.Latitude+fraction*(b.Latitude-a.Latitude), a.Longitude+fraction*east)
}

// insideGreatCircles looks from p at each corner in turn, and is inside if that takes
// it round. The same happens at the antipode, from where the ring is farther away.
func insideGreatCircles(ring []geo.Point, p geo.Point) bool {
	north, east := northAndEast(p)
	var turned float64
	from := vectorOf(ring[len(ring)-1])
	for _, corner := range ring {
		to := vectorOf(corner)
		turned += angleBetween(from.Dot(east), from.Dot(north), to.Dot(east), to.Dot(north))
		from = to
	}
	return math.Abs(turned) > math.Pi && vectorOf(p).Dot(middleOf(ring)) > -0.2
}

// middleOf returns the direction of the mean of a ring's edges.
func middleOf(ring []geo.Point) r3.Vector {
	var sum r3.Vector
	from := vectorOf(ring[len(ring)-1])
	for _, corner := range ring {
		to := vectorOf(corner)
		sum = sum.Add(from.Add(to).Mul(from.Distance(to)))
		from = to
	}
	return sum.Normalize()
}

// insideOnAndroid draws the ring flat, with each longitude taken the short way from the
// least one. So a ring round a pole, or one wider than 180°, goes wrong as it does there.
func insideOnAndroid(ring []geo.Point, p geo.Point) bool {
	origin := 180.0
	for _, corner := range ring {
		origin = min(origin, corner.Longitude)
	}
	x := func(q geo.Point) float64 {
		return math.Remainder(q.Longitude-origin, 360) - math.Remainder(p.Longitude-origin, 360)
	}
	var turned float64
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		turned += angleBetween(x(a), a.Latitude-p.Latitude, x(b), b.Latitude-p.Latitude)
	}
	return math.Abs(turned) > math.Pi
}

func angleBetween(x1, y1, x2, y2 float64) float64 { return math.Atan2(x1*y2-y1*x2, x1*x2+y1*y2) }

// ringArea returns the square metres inside a ring that is not round a pole.
func ringArea(ring []geo.Point, edges reading) float64 {
	const steps = 200
	var sum float64
	for i, a := range ring {
		from := a
		for step := 1; step <= steps; step++ {
			to := edges.between(a, ring[(i+1)%len(ring)], float64(step)/steps)
			east := math.Remainder(to.Longitude-from.Longitude, 360) * radians
			sum += east * math.Sin((from.Latitude+to.Latitude)/2*radians)
			from = to
		}
	}
	return math.Abs(sum) * sphereRadius * sphereRadius
}
