package notation

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
)

// BriefNotes returns the first few notes, and a count of the others.
func BriefNotes(notes []string) []string {
	const most = 10
	if len(notes) <= most+1 {
		return notes
	}
	return append(notes[:most:most], fmt.Sprintf("there are %d more such notes on the shapes", len(notes)-most))
}

// Labelled returns the notes, each after a label that says which shape or file it is about.
func Labelled(label string, notes []string) []string {
	var labelled []string
	for _, note := range notes {
		labelled = append(labelled, label+": "+note)
	}
	return labelled
}

// ringNotes names what looks like a slip in a valid polygon with these vertices.
func ringNotes(polygon geo.Shape, vertices []geo.Point) []string {
	var notes []string
	if i, distance, found := strayVertex(vertices); found {
		notes = append(notes, fmt.Sprintf("vertex %d, at %s, is %.0f km from the others; it is kept, so check it",
			i+1, vertices[i], distance/1000))
	}
	if at, found := geo.SelfCrossing(polygon); found {
		notes = append(notes, fmt.Sprintf("the ring crosses itself at %s; all that it winds around is inside", at))
	}
	return notes
}

// strayVertex finds a vertex that, alone or with one more, is far from all the others
// compared with how far those are apart.
func strayVertex(vertices []geo.Point) (index int, distance geo.Metres, found bool) {
	const (
		maxStrays        = 2
		leastDistance    = 100_000 // metres
		factor           = 10
		factorForOnePair = 100 // two vertices close together may be the base of a narrow wedge
	)

	type place struct {
		index    int
		distance geo.Metres
	}
	home := typicalVertex(vertices, 2*maxStrays+1)
	var places []place
	seen := make(map[geo.Point]bool)
	for i, vertex := range vertices {
		if !seen[vertex] {
			seen[vertex] = true
			places = append(places, place{i, home.DistanceTo(vertex)})
		}
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Compare(b.distance, a.distance) })

	for strays := 1; strays <= maxStrays && strays < len(places)-strays; strays++ {
		limit := factor * places[strays].distance
		if len(places)-strays < leastVertices {
			limit = factorForOnePair * places[strays].distance
		}
		if stray := places[strays-1]; stray.distance > max(limit, leastDistance) {
			return stray.index, stray.distance, true
		}
	}
	return 0, 0, false
}

// typicalVertex returns the one of the first so many different vertices that is nearest to the rest of them.
func typicalVertex(vertices []geo.Point, count int) geo.Point {
	var sample []geo.Point
	for _, vertex := range vertices {
		if len(sample) < count && !slices.Contains(sample, vertex) {
			sample = append(sample, vertex)
		}
	}
	remoteness := func(vertex geo.Point) (sum geo.Metres) {
		for _, other := range sample {
			sum += vertex.DistanceTo(other)
		}
		return sum
	}
	return slices.MinFunc(sample, func(a, b geo.Point) int { return cmp.Compare(remoteness(a), remoteness(b)) })
}

// withoutPlaceholder leaves out the -1,-1 that German warning systems write before or after a
// ring. It is plainly no corner if the ring is closed without it, and is nowhere near it.
func withoutPlaceholder(vertices geo.Polygon) (_ geo.Polygon, notes []string) {
	const (
		near               = 1_000_000 // metres
		shortestClosedRing = 4
	)
	placeholder := geo.Point{Latitude: -1, Longitude: -1}

	ring := vertices
	number := len(vertices)
	if len(ring) > 0 && ring[len(ring)-1] == placeholder {
		ring = ring[:len(ring)-1]
	}
	if len(ring) > 0 && ring[0] == placeholder {
		ring = ring[1:]
		number = 1
	}

	isClosed := len(ring) >= shortestClosedRing && ring[0] == ring[len(ring)-1]
	isNear := func(vertex geo.Point) bool { return vertex.DistanceTo(placeholder) < near }
	if len(ring) == len(vertices) || !isClosed || slices.ContainsFunc(ring, isNear) {
		return vertices, nil
	}
	return ring, []string{fmt.Sprintf("vertex %d, at -1,-1, is left out: the ring is closed without it, %.0f km away",
		number, ring[0].DistanceTo(placeholder)/1000)}
}
