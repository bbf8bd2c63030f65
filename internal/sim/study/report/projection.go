package report

import (
	"fmt"
	"math"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
	"gonum.org/v1/plot/plotter"

	"github.com/nrcast/nrcast/geo"
)

const (
	earthRadius = 6371.0 // km
	// outlinePoints is about how many points an outline needs to look smooth.
	outlinePoints = 72
)

// A projection keeps the distance and the direction from its centre, which works at the poles and the date line too.
type projection struct {
	origin              string
	centre, east, north s2.Point
}

func newProjection(centre s2.LatLng) projection {
	p := projection{
		origin: fmt.Sprintf("%.3f, %.3f", centre.Lat.Degrees(), centre.Lng.Degrees()),
		centre: s2.PointFromLatLng(centre),
		east:   s2.PointFromLatLng(s2.LatLng{Lng: centre.Lng + 90*s1.Degree}),
	}
	p.north.Vector = p.centre.Cross(p.east.Vector)
	return p
}

func onSphere(p geo.Point) s2.Point {
	return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Latitude, p.Longitude))
}

// project returns kilometres east and north.
func (p projection) project(point s2.Point) plotter.XY {
	distance := earthRadius * p.centre.Distance(point).Radians()
	north, east := math.Sincos(math.Atan2(point.Dot(p.north.Vector), point.Dot(p.east.Vector)))
	return plotter.XY{X: distance * east, Y: distance * north}
}

func (p projection) addOutlines(c *chart, shapes []geo.Shape, s style, name string) {
	for _, shape := range shapes {
		var points plotter.XYs
		for _, point := range outline(shape) {
			points = append(points, p.project(point))
		}
		c.Add(s.thinLine(append(points, points[0])))
	}
	if len(shapes) > 0 {
		c.addToLegend(name, s.thinLine(nil))
	}
}

func outline(shape geo.Shape) []s2.Point {
	switch shape := shape.(type) {
	case geo.Circle:
		radius := s1.Angle(shape.Radius / 1000 / earthRadius)
		return s2.RegularLoop(onSphere(shape.Centre), radius, outlinePoints).Vertices()
	case geo.Polygon:
		return alongEdges(shape, geo.Point.Towards)
	case geo.StraightPolygon:
		return alongEdges(shape, straightTowards)
	}
	return nil
}

func alongEdges(corners []geo.Point, towards func(from, to geo.Point, fraction float64) geo.Point) []s2.Point {
	steps := max(1, outlinePoints/len(corners))
	var points []s2.Point
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		for step := range steps {
			points = append(points, onSphere(towards(from, to, float64(step)/float64(steps))))
		}
	}
	return points
}

// straightTowards follows a line that is straight on a map of latitudes and longitudes.
func straightTowards(from, to geo.Point, fraction float64) geo.Point {
	return geo.Point{
		Latitude:  from.Latitude + fraction*(to.Latitude-from.Latitude),
		Longitude: from.Longitude + fraction*math.Remainder(to.Longitude-from.Longitude, 360),
	}
}
