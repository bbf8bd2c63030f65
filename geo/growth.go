package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// growthOf compares the ground that was asked for with the ground that the covers take in.
// Overlaps count once, and the covers' edges are read in the way that makes them larger.
func growthOf(asked, covers []Shape) Growth {
	curved := figuresOf(covers)
	straight := slices.Clone(curved)
	for i, cover := range covers {
		if polygon, ok := cover.(Polygon); ok {
			outline := polygon.shortPath().ring()
			straight[i] = ringFigure(outline, outline.groundArea())
		}
	}
	// The covers contain what was asked for, so only the error of measuring could make them less.
	before := groundUnder(figuresOf(asked))
	return Growth{Before: before, After: max(before, groundUnder(curved), groundUnder(straight))}
}

// groundUnder returns the square metres that are in any of the figures.
//
// It cuts the globe into thin belts of latitude, and measures along the middle of each both
// the figures and their union. That is only an estimate, so the result is the sum of the
// exact areas, scaled by the measured ratio of the union to the sum.
func groundUnder(figures []figure) float64 {
	var union float64
	each := make([]float64, len(figures))
	var crossings []rimCrossing
	borders := beltBorders(figures)
	for i := 1; i < len(borders); i++ {
		latitude := (borders[i-1] + borders[i]) / 2
		height := math.Sin(borders[i]*radiansPerDegree) - math.Sin(borders[i-1]*radiansPerDegree)
		metresSquaredPerDegree := height * radiansPerDegree * squareMetresPerSteradian

		var spans []span
		for j, f := range figures {
			crossings = f.appendCrossings(crossings[:0], latitude)
			var signed float64
			spans, signed = appendSpans(spans, crossings)
			each[j] += signed * metresSquaredPerDegree
		}
		union += lengthOfUnion(spans) * metresSquaredPerDegree
	}

	var sum, measuredSum float64
	for i, area := range each {
		sum += figures[i].area
		measuredSum += math.Abs(area)
	}
	if measuredSum == 0 || union > 1.01*measuredSum {
		return union // a ring crosses itself, and in its Area the loops cancel out
	}
	return sum * union / measuredSum
}

// A figure is a shape in the form that groundUnder measures: a ring of the chart, or a circle
// if outline is nil. It lies between the latitudes south and north, and has area square metres.
type figure struct {
	circle       Circle
	outline      ring
	south, north float64
	area         float64
}

func figuresOf(shapes []Shape) []figure {
	figures := make([]figure, len(shapes))
	for i, shape := range shapes {
		figures[i] = figureOf(shape)
	}
	return figures
}

func figureOf(shape Shape) figure {
	if circle, ok := shape.(Circle); ok {
		reach := float64(circle.Radius / metresPerDegree)
		return figure{
			circle: circle,
			area:   circle.Area(),
			south:  max(circle.Centre.Latitude-reach, -quarterTurn),
			north:  min(circle.Centre.Latitude+reach, quarterTurn),
		}
	}

	// The last outline is the shape's own reading: great circles for a Polygon.
	outlines := regionOf(shape).outlines
	return ringFigure(outlines[len(outlines)-1], shape.Area())
}

func ringFigure(outline ring, area float64) figure {
	latitudes := r2.RectFromPoints(outline...).Y
	return figure{outline: outline, south: latitudes.Lo, north: latitudes.Hi, area: area}
}

// beltBorders returns the latitudes between the belts, from south to north. Each figure gets
// an equal share of the belts, so that a small one is measured as well as a large one.
func beltBorders(figures []figure) []float64 {
	belts := 1 + 1024/max(1, len(figures))
	var borders []float64
	for i, f := range figures {
		borders = append(borders, f.south, f.north)
		offset := float64(i+1) / float64(len(figures)) // so that equal figures add different borders
		for belt := range belts {
			borders = append(borders, f.south+(f.north-f.south)*(float64(belt)+offset)/float64(belts))
		}
	}
	slices.Sort(borders)

	// Each belt takes a look at every edge, so the most detailed areas get fewer belts.
	const maxLooks = 10_000_000
	const edgesPerFigure = 20 // which is about the work of a circle
	edges := 0
	for _, f := range figures {
		edges += edgesPerFigure + len(f.outline)
	}
	stride := 1 + int(float64(edges)*float64(len(borders))/maxLooks)

	var kept []float64
	for i, border := range borders {
		if i%stride == 0 || i == len(borders)-1 {
			kept = append(kept, border)
		}
	}
	return slices.Compact(kept)
}

// A rimCrossing is where a figure's rim crosses a parallel, northward (1) or southward (-1).
type rimCrossing struct {
	longitude float64
	direction int
}

// appendCrossings appends the points at which the figure's rim crosses a parallel.
func (f figure) appendCrossings(crossings []rimCrossing, latitude float64) []rimCrossing {
	if latitude <= f.south || latitude >= f.north {
		return crossings
	}
	if f.outline == nil {
		centre := f.circle.Centre.Longitude
		half := f.circle.halfWidthAt(latitude)
		return append(crossings, rimCrossing{centre - half, -1}, rimCrossing{centre + half, 1})
	}

	from := f.outline.at(-1)
	for _, to := range f.outline {
		if (from.Y <= latitude) != (to.Y <= latitude) {
			longitude := along(from, to, (latitude-from.Y)/(to.Y-from.Y)).X
			crossings = append(crossings, rimCrossing{longitude, cmp.Compare(to.Y, from.Y)})
		}
		from = to
	}
	return crossings
}

// halfWidthAt returns how many degrees of a parallel the circle has on each side of its centre.
func (c Circle) halfWidthAt(latitude float64) float64 {
	haversine := func(radians float64) float64 { return math.Pow(math.Sin(radians/2), 2) }
	centre := c.Centre.Latitude * radiansPerDegree
	parallel := latitude * radiansPerDegree
	spare := haversine(min(float64(c.Radius/earthRadius), math.Pi)) - haversine(parallel-centre)
	ofLongitude := max(0, min(spare/(math.Cos(centre)*math.Cos(parallel)), 1))
	return 2 * math.Asin(math.Sqrt(ofLongitude)) / radiansPerDegree
}

// A span is a part of a parallel, with longitudes from 0 to 360.
type span struct{ west, east float64 }

// appendSpans appends the parts of a parallel that are inside a figure, given where its rim crosses
// the parallel. signed is their length in degrees, counted as Area counts ground: once for each
// time that the rim goes round it, and negative if that is clockwise.
func appendSpans(spans []span, crossings []rimCrossing) (_ []span, signed float64) {
	slices.SortFunc(crossings, func(a, b rimCrossing) int { return cmp.Compare(a.longitude, b.longitude) })
	winding := 0
	for i, c := range crossings {
		winding -= c.direction
		if winding == 0 {
			continue
		}
		length := crossings[i+1].longitude - c.longitude
		signed += float64(winding) * length

		west := c.longitude - fullTurn*math.Floor(c.longitude/fullTurn)
		spans = append(spans, span{west, min(west+length, fullTurn)})
		if west+length > fullTurn {
			spans = append(spans, span{0, min(west+length-fullTurn, fullTurn)})
		}
	}
	return spans, signed
}

// lengthOfUnion returns the degrees that are in any of the spans.
func lengthOfUnion(spans []span) float64 {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.west, b.west) })
	var length, reached float64
	for _, s := range spans {
		length += max(0, s.east-max(s.west, reached))
		reached = max(reached, s.east)
	}
	return length
}
