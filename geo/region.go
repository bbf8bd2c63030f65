package geo

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// A region is all the ground that a shape may mean, drawn on the chart.
type region struct {
	// outlines has a ring for each reading of the shape, and a cover has to enclose them all.
	// The last is the shape's own reading: great circles for a Polygon, straight for a StraightPolygon.
	outlines []ring
	// tolerance is how far those rings may be from the curves that they stand for, in degrees.
	tolerance float64
	// guide is one counter-clockwise ring round all the outlines, which is reduced to draft a cover.
	// It may miss a sliver of them, so each cover is checked against the outlines themselves.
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

// ringRegion returns the region of a ring that has only one reading.
func ringRegion(outline ring) region {
	written := outline.counterClockwise()
	return region{outlines: []ring{outline}, tolerance: toleranceFor(outline), guide: written, written: written}
}

// straightRegion takes a ring as GeoJSON defines it. A ring round a pole has an edge that is
// written as running back across the map, though it may be meant to cross the antimeridian.
// The region of such a ring has both meanings.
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

// circleRegion draws a polygon round a circle. No polygon fits well round a circle of 60° or
// more in radius, which gets all the ground between its lowest and its highest latitude.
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
// Each is drawn within 180° of the given longitude, so that the antimeridian does not part them.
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

// affordableTolerance returns the wanted tolerance, or a larger one if bending the path's edges
// into great circles would then take too many points. An edge takes about √(bulge/tolerance) of them.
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

// needsCircles reports whether Android could draw no polygon round the region.
func (r region) needsCircles() bool { return !fitsAndroid(r.bound()) }

// fitsAndroid reports whether Android can draw a ring with these bounds, which it cannot
// if the ring reaches a pole or is 180° wide.
func fitsAndroid(bound r2.Rect) bool {
	return bound.X.Length() < halfTurn && bound.Y.Lo > -quarterTurn && bound.Y.Hi < quarterTurn
}

func (r region) contains(p Point) bool {
	return slices.ContainsFunc(r.outlines, func(outline ring) bool { return outline.windsAroundPosition(p) })
}

// isWithin reports whether the region lies inside a ring. Each may be off by the tolerance,
// so there has to be twice that between them. An outline that stays so clear of the
// ring is all inside or all outside, and one corner tells which.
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
