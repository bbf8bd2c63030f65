package geo

import (
	"math"

	"github.com/golang/geo/r2"
)

// This file puts rings on the chart: the flat map whose X is the longitude and whose
// Y is the latitude, both in degrees. GeoJSON and Android draw edges straight on it,
// and a great circle is a curve there that bends towards the nearer pole.
//
// X runs on past ±180, so that a ring across the antimeridian is in one piece.

const (
	fullTurn    = 360.0
	halfTurn    = 180.0
	quarterTurn = 90.0

	radiansPerDegree = math.Pi / halfTurn
	metresPerDegree  = earthRadius * radiansPerDegree
)

// pointOnChart returns the position that a point of the chart stands for.
func pointOnChart(p r2.Point) Point {
	return Point{Latitude: p.Y, Longitude: math.Remainder(p.X, fullTurn)}
}

// A path is the corners of a polygon on the chart, with the first again at the end.
// Round a pole it ends a full turn east or west of where it began.
type path []r2.Point

// chartPath draws the corners on the chart. An edge whose ends are over 180° of longitude apart
// is taken across the antimeridian, unless asWritten returns true for that many degrees.
func chartPath(corners []Point, asWritten func(degrees float64) bool) path {
	drawn := make(path, 1, len(corners)+1)
	drawn[0] = r2.Point{X: corners[0].Longitude, Y: corners[0].Latitude}
	shift := 0.0
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		east := to.Longitude - from.Longitude
		if math.Abs(east) > halfTurn && !asWritten(math.Abs(east)) {
			shift -= math.Copysign(fullTurn, east)
		}
		drawn = append(drawn, r2.Point{X: to.Longitude + shift, Y: to.Latitude})
	}
	return drawn
}

// shortPath draws every edge the short way round, as a great circle goes.
func (g Polygon) shortPath() path {
	return chartPath(g.corners(), func(float64) bool { return false })
}

// circlesAPole reports whether the path goes round a pole, and so does not end where it began.
func (p path) circlesAPole() bool { return p[0] != p[len(p)-1] }

// ring closes the path. One round a pole is closed along the chart's top or bottom,
// whichever encloses less.
func (p path) ring() ring {
	if !p.circlesAPole() {
		return ring(p[:len(p)-1])
	}
	over := func(pole float64) ring {
		closed := append(ring(nil), p...)
		return append(closed, r2.Point{X: p[len(p)-1].X, Y: pole}, r2.Point{X: p[0].X, Y: pole})
	}
	north := over(quarterTurn)
	south := over(-quarterTurn)
	if north.groundArea() <= south.groundArea() {
		return north
	}
	return south
}

// groundArea returns the square metres that a ring of the chart encloses on the globe.
func (r ring) groundArea() float64 {
	// Between the equator and an edge lie the edge's longitudes times the mean sine of its latitudes.
	var steradians float64
	for i, from := range r {
		way := r.at(i + 1).Sub(from).Mul(radiansPerDegree)
		meanSine := math.Sin(from.Y*radiansPerDegree + way.Y/2)
		if way.Y != 0 {
			meanSine *= math.Sin(way.Y/2) / (way.Y / 2)
		}
		steradians += way.X * meanSine
	}
	return math.Abs(steradians) * squareMetresPerSteradian
}

// windsAroundPosition reports whether a position is inside a ring of the chart. As the chart
// repeats every 360°, it tries each copy of the position that is within the ring's longitudes.
func (r ring) windsAroundPosition(p Point) bool {
	bound := r2.RectFromPoints(r...)
	turns := math.Ceil((bound.X.Lo - p.Longitude) / fullTurn)
	for x := p.Longitude + turns*fullTurn; x <= bound.X.Hi; x += fullTurn {
		if r.windsAround(r2.Point{X: x, Y: p.Latitude}) {
			return true
		}
	}
	return false
}

// maxGroundLength returns a length that the straight edge from a to b does not exceed.
// It takes a degree of longitude for as long as it is where the edge is nearest the equator.
func maxGroundLength(a, b r2.Point) Metres {
	nearest := r2.RectFromPoints(a, b).Y.ClampPoint(0)
	east := (b.X - a.X) * math.Cos(nearest*radiansPerDegree)
	return Metres(math.Hypot(east, b.Y-a.Y)) * metresPerDegree
}

// along returns the point at a fraction of the straight edge from a to b.
func along(a, b r2.Point, fraction float64) r2.Point { return a.Add(b.Sub(a).Mul(fraction)) }

// onArc returns the point of the great circle from a to b that is at a fraction of the way in longitude.
func onArc(a, b r2.Point, fraction float64) r2.Point {
	point := along(a, b, fraction)
	east := (b.X - a.X) * radiansPerDegree
	if east == 0 {
		return point // a meridian is straight
	}
	fromA := math.Tan(a.Y*radiansPerDegree) * math.Sin((1-fraction)*east)
	fromB := math.Tan(b.Y*radiansPerDegree) * math.Sin(fraction*east)
	point.Y = math.Atan((fromA+fromB)/math.Sin(east)) / radiansPerDegree
	return point
}

// leftOf returns how far p is to the left of the line from a to b. To the right it is negative.
func leftOf(a, b, p r2.Point) float64 { return p.Sub(a).Dot(b.Sub(a).Ortho().Normalize()) }

// appendArc appends points of the great circle from a to b, the last of them b, so that
// straight edges through them stray from it by no more than the tolerance.
func appendArc(points path, a, b r2.Point, tolerance float64) path {
	if isShort(a, b, tolerance) {
		return append(points, b)
	}
	if a.Y*b.Y < 0 {
		equator := equatorCrossing(a, b)
		return appendArc(appendArc(points, a, equator, tolerance), equator, b, tolerance)
	}

	// On one side of the equator the curve bends one way only, so it is nowhere more
	// than twice as far from the straight edge as in its middle.
	middle := onArc(a, b, 0.5)
	if 2*math.Abs(leftOf(a, b, middle)) <= tolerance {
		return append(points, b)
	}
	return appendArc(appendArc(points, a, middle, tolerance), middle, b, tolerance)
}

// isShort reports whether an edge is so short that its great circle stays within the
// tolerance of it. That spares the trigonometry for most edges of a detailed outline.
func isShort(a, b r2.Point, tolerance float64) bool {
	// In radians, a great circle's curvature on the chart is under 1/2 + tan(latitude), and so
	// under 2/toPole. A curve strays from its chord by about curvature × length²/8; this allows twice that.
	length := math.Abs(b.X-a.X) + math.Abs(b.Y-a.Y)
	toPole := quarterTurn - math.Abs(a.Y) - length
	return length < toPole && length*length/(2*toPole) <= tolerance
}

// equatorCrossing returns where the great circle from a to b crosses the equator.
func equatorCrossing(a, b r2.Point) r2.Point {
	heightOfA := math.Abs(math.Tan(a.Y * radiansPerDegree))
	heightOfB := math.Abs(math.Tan(b.Y * radiansPerDegree))
	sin, cos := math.Sincos((b.X - a.X) * radiansPerDegree)
	return r2.Point{X: a.X + math.Atan2(heightOfA*sin, heightOfA*cos+heightOfB)/radiansPerDegree}
}

// arcs bends each edge into its great circle, by adding points until the path is nowhere
// farther from that than the tolerance.
func (p path) arcs(tolerance float64) path {
	curved := append(make(path, 0, len(p)), p[0])
	for i, to := range p[1:] {
		curved = appendArc(curved, p[i], to, tolerance)
	}
	return curved
}

// bulges returns about how far the great circle from a to b strays to the left and to
// the right of the straight edge.
func bulges(a, b r2.Point) (left, right float64) {
	const samples = 8
	for i := 1; i < samples; i++ {
		distance := leftOf(a, b, onArc(a, b, float64(i)/samples))
		left = max(left, distance)
		right = max(right, -distance)
	}
	return left, right
}
