package geo

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// A region is all the ground that a shape may mean, drawn on the chart.
type region struct {
	// outlines has a ring for each reading of the shape. A cover has to enclose them all.
	// The last is the one that the shape's type defines.
	outlines []ring
	// tolerance is how far the true outlines may be from those, in degrees.
	tolerance float64
	// guide is one counter-clockwise ring round the outlines, from which covers are made.
	// Safety does not rest on it, as every cover is checked against the outlines.
	guide ring
	// written has the corners that the shape was written with, counter-clockwise.
	written ring
}

// regionOf returns the region of a valid shape.
func regionOf(shape Shape) region {
	switch shape := shape.(type) {
	case Circle:
		return circleRegion(shape)
	case StraightPolygon:
		return straightRegion(shape)
	}
	return polygonRegion(enclosingPolygon(shape))
}

func ringRegion(outline ring) region {
	written := outline.counterClockwise()
	return region{outlines: []ring{outline}, tolerance: toleranceFor(outline), guide: written, written: written}
}

// straightRegion takes a ring as GeoJSON defines it. If it would go round a pole with its
// long edges the short way, it may well be meant so, and the region has that reading too.
func straightRegion(polygon StraightPolygon) region {
	defined := polygon.path()
	r := ringRegion(defined.ring())
	short := Polygon(polygon).shortPath()
	if short.circlesAPole() && !polygon.isCapOrBelt() {
		r.outlines = []ring{short.ring(), defined.ring()}
	}
	return r
}

// polygonRegion reads a polygon's edges both as straight and as great circles.
func polygonRegion(polygon Polygon) region {
	straight := polygon.shortPath()
	r := ringRegion(straight.ring())
	r.tolerance = affordableTolerance(straight, r.tolerance)
	curved := straight.arcs(r.tolerance)
	if len(curved) == len(straight) {
		return r // the readings are the same, within the tolerance
	}

	r.outlines = append(r.outlines, curved.ring())
	if !straight.circlesAPole() {
		r.guide = r.guide.withOutwardArcs(r.tolerance)
	}
	return r
}

// circleRegion draws a polygon round a circle, or for a vast one the belt of its latitudes.
func circleRegion(circle Circle) region {
	const vast = 60 // degrees
	circle = circle.onSphere()
	reach := float64(circle.Radius / metresPerDegree)
	if reach < vast {
		return polygonRegion(enclosingPolygon(circle))
	}
	south := r2.Point{X: -halfTurn, Y: max(circle.Centre.Latitude-reach, -quarterTurn)}
	north := r2.Point{X: halfTurn, Y: min(circle.Centre.Latitude+reach, quarterTurn)}
	return ringRegion(boxRing(r2.RectFromPoints(south, north)))
}

// joinedRegion returns the region of all the shapes, with their convex hull as its guide.
// The chart is centred on the longitude, so that the antimeridian does not part them.
func joinedRegion(shapes []Shape, longitude float64) region {
	var joined region
	for _, shape := range shapes {
		member := regionOf(shape)
		turns := math.Round((longitude - member.bound().Center().X) / fullTurn)
		for _, outline := range member.outlines {
			joined.outlines = append(joined.outlines, outline.movedEast(turns*fullTurn))
		}
		joined.tolerance = max(joined.tolerance, member.tolerance)
	}
	joined.guide = joined.hull()
	joined.written = joined.guide
	return joined
}

// toleranceFor returns a distance in degrees that is too small to matter for a ring of this size.
func toleranceFor(r ring) float64 {
	const (
		least       = 0.25 // metres
		partOfWhole = 1e-5
	)
	bound := r2.RectFromPoints(r...)
	size := maxGroundLength(bound.Lo(), bound.Hi())
	return float64(max(least, size*partOfWhole) / metresPerDegree)
}

// affordableTolerance returns the wanted tolerance, or a larger one if the arcs of the path
// would take too many points. An arc needs about the square root of its bulge over the tolerance.
func affordableTolerance(p path, wanted float64) float64 {
	var roots float64
	for i, to := range p[1:] {
		if !isShort(p[i], to, wanted) {
			roots += math.Sqrt(max(bulges(p[i], to)))
		}
	}
	points := float64(4096 + len(p))
	return max(wanted, (roots/points)*(roots/points))
}

// withOutwardArcs replaces the edges of a counter-clockwise ring by great circles,
// where those run outside them.
func (r ring) withOutwardArcs(tolerance float64) ring {
	var outer ring
	var arc path
	for i, from := range r {
		to := r.at(i + 1)
		outer = append(outer, from)
		arc = appendArc(arc[:0], from, to, tolerance)
		for _, p := range arc[:len(arc)-1] {
			if turn(from, to, p) < 0 {
				outer = append(outer, p)
			}
		}
	}
	return outer
}

func (r region) hull() ring { return slices.Concat(r.outlines...).hull() }

func (r region) bound() r2.Rect {
	bound := r2.EmptyRect()
	for _, outline := range r.outlines {
		bound = bound.Union(r2.RectFromPoints(outline...))
	}
	return bound
}

// needsCircles reports whether no polygon round the region would work on Android, as
// it is 180° wide or reaches a pole. A ring round a pole does both.
func (r region) needsCircles() bool { return !fitsAndroid(r.bound()) }

func fitsAndroid(bound r2.Rect) bool {
	return bound.X.Length() < halfTurn && bound.Y.Lo > -quarterTurn && bound.Y.Hi < quarterTurn
}

func (r region) contains(p Point) bool {
	return slices.ContainsFunc(r.outlines, func(outline ring) bool { return outline.windsAroundPosition(p) })
}

// isWithin reports whether the region lies inside a ring, and no nearer to its edges
// than both may be from the truth. An outline that stays clear of the edges is all
// inside or all outside, and one corner tells which.
func (r region) isWithin(cover ring) bool {
	for _, outline := range r.outlines {
		if !cover.windsAround(outline[0]) || cover.comesNear(outline, 2*r.tolerance) {
			return false
		}
	}
	return true
}

// comesNear reports whether an edge of r is within the gap of an edge of other.
func (r ring) comesNear(other ring, gap float64) bool {
	// Most edges are far apart, which the box round a whole run of them shows at once.
	const runLength = 32
	for start := 0; start < len(other); start += runLength {
		end := min(start+runLength, len(other))
		box := r2.RectFromPoints(other[start:end]...).AddPoint(other.at(end)).ExpandedByMargin(gap)
		for i, a := range r {
			b := r.at(i + 1)
			if !box.Intersects(r2.RectFromPoints(a, b)) {
				continue
			}
			outward := outwardNormal(a, b)
			for j := start; j < end; j++ {
				c := other[j]
				d := other.at(j + 1)
				isWellInside := c.Sub(a).Dot(outward) < -gap && d.Sub(a).Dot(outward) < -gap
				if !isWellInside && areNear(a, b, c, d, gap) {
					return true
				}
			}
		}
	}
	return false
}

// areNear reports whether the segments ab and cd are within the gap of each other.
// Unless they meet, they are nearest at an end of one of them.
func areNear(a, b, c, d r2.Point, gap float64) bool {
	return isNear(a, c, d, gap) || isNear(b, c, d, gap) ||
		isNear(c, a, b, gap) || isNear(d, a, b, gap) ||
		meets(a, b, c, d)
}

// isNear reports whether p is within the gap of the segment ab.
func isNear(p, a, b r2.Point, gap float64) bool {
	way := b.Sub(a)
	fraction := 0.0
	if a != b {
		fraction = max(0, min(p.Sub(a).Dot(way)/way.Dot(way), 1))
	}
	apart := p.Sub(along(a, b, fraction))
	return apart.Dot(apart) < gap*gap
}
