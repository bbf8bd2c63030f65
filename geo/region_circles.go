package geo

import (
	"math"
	"slices"

	"github.com/golang/geo/r1"
	"github.com/golang/geo/r2"
	"github.com/golang/geo/s2"
)

// circlesAround returns circles that together contain the region. That is one circle round all
// of it, or a row of circles from west to east if the one would be over maxRadius, or cover more ground.
func (r region) circlesAround(maxRadius Metres) []Circle {
	// A warning has room for 10 circles. An MBS session has room for 32, and may need the
	// longer row, as its coding has a lower limit on the radius.
	const (
		few  = 8
		many = 24
	)
	isTooLarge := func(c Circle) bool { return c.onSphere().Radius >= maxRadius }
	row := r.rowOfCircles(few)
	if slices.ContainsFunc(row, isTooLarge) {
		row = r.rowOfCircles(many)
	}

	var rowArea float64
	for _, circle := range row {
		rowArea += circle.Area()
	}
	whole := r.circleAround()
	if row == nil || (!isTooLarge(whole) && whole.Area() <= rowArea) {
		return []Circle{whole}
	}
	return row
}

// rowOfCircles cuts the region into slices from west to east, and returns a circle round each.
func (r region) rowOfCircles(count int) []Circle {
	bound := r.bound()
	width := bound.X.Length() / float64(count)
	if width > quarterTurn {
		return nil // a spiral, which goes round the globe several times
	}

	row := make([]Circle, count)
	for i := range row {
		west := bound.X.Lo + float64(i)*width
		slice := r.boundBetween(r1.Interval{Lo: west, Hi: west + width})
		row[i] = circleAroundBox(slice.ExpandedByMargin(r.tolerance))
	}
	return row
}

// circleAround returns one circle that contains the region: the smallest of those round
// either pole and round the region's middle.
func (r region) circleAround() Circle {
	rim, spacing := r.rim()
	best := Circle{Radius: Metres(math.Inf(1))}
	middle := pointAt(s2.Point{Vector: middleOf(rim)})
	for _, centre := range []Point{{Latitude: quarterTurn}, {Latitude: -quarterTurn}, middle} {
		// The radius is measured to the rim, which is too little if the region contains the point
		// opposite the centre. A pole is on the border of the chart, so only the middle needs this check.
		antipode := Point{Latitude: -centre.Latitude, Longitude: centre.Longitude + halfTurn}
		if centre == middle && r.contains(antipode) {
			continue
		}

		reach := s2.CapFromPoint(centre.vector())
		for _, p := range rim {
			reach = reach.AddPoint(p)
		}
		radius := Metres(reach.Radius())*earthRadius + spacing/2 + Metres(r.tolerance)*metresPerDegree
		if radius < best.Radius {
			best = Circle{Centre: centre, Radius: radius}
		}
	}
	return best.onEllipsoid()
}

// rim returns points all along the outlines, and the greatest distance from one of them to the next.
func (r region) rim() (points []s2.Point, spacing Metres) {
	var length Metres
	count := 4096
	for _, outline := range r.outlines {
		count += len(outline)
		for i, from := range outline {
			length += maxGroundLength(from, outline.at(i+1))
		}
	}
	spacing = length / Metres(count)

	for _, outline := range r.outlines {
		for i, from := range outline {
			to := outline.at(i + 1)
			pieces := 1 + int(maxGroundLength(from, to)/spacing)
			for piece := range pieces {
				points = append(points, pointOnChart(along(from, to, float64(piece)/float64(pieces))).vector())
			}
		}
	}
	return points, spacing
}

// boundBetween returns the box round the part of the region that is between two longitudes.
// The part's northernmost and southernmost points are on edges of the outlines.
func (r region) boundBetween(longitudes r1.Interval) r2.Rect {
	box := r2.Rect{X: longitudes, Y: r1.EmptyInterval()}
	for _, outline := range r.outlines {
		for i, from := range outline {
			to := outline.at(i + 1)
			shared := longitudes.Intersection(r2.RectFromPoints(from, to).X)
			if shared.IsEmpty() || from.X == to.X { // the ends of a meridian are on other edges too
				continue
			}
			for _, x := range []float64{shared.Lo, shared.Hi} {
				box.Y = box.Y.AddPoint(along(from, to, (x-from.X)/(to.X-from.X)).Y)
			}
		}
	}
	return box
}

// circleAroundBox returns a circle that contains a box of the chart. In a box less than
// 180° wide, the farthest point from the middle is a corner.
func circleAroundBox(box r2.Rect) Circle {
	box.Y = box.Y.Intersection(r1.Interval{Lo: -quarterTurn, Hi: quarterTurn})
	centre := pointOnChart(box.Center())
	var distances []Metres
	for _, corner := range box.Vertices() {
		distances = append(distances, centre.DistanceTo(pointOnChart(corner)))
	}
	return Circle{Centre: centre, Radius: slices.Max(distances)}.onEllipsoid()
}
