package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/s2"
)

// A cluster is a group of shapes that will be sent as one.
type cluster struct {
	members []Shape
	// bound is a circle around the members. It stands in for them while clusters
	// are compared, as the union of two circles is quick to find.
	bound s2.Cap
	// area is that of the only member, or of bound if there are several.
	area float64
}

// clustersToFit groups neighbouring shapes until the groups are few enough for a
// warning area, and the points suffice for them all.
func clustersToFit(shapes []Shape, points int) []cluster {
	clusters := make([]cluster, len(shapes))
	for i, shape := range shapes {
		clusters[i] = cluster{members: []Shape{shape}, bound: boundOf(shape), area: shape.Area()}
	}
	for len(clusters) > MaxWarningShapes || pointsNeeded(clusters) > points {
		clusters = mergeSmallest(clusters)
	}
	return clusters
}

// onlyCircle returns the cluster's member, if that is one circle.
func (c cluster) onlyCircle() (Circle, bool) {
	circle, isCircle := c.members[0].(Circle)
	return circle, isCircle && len(c.members) == 1
}

// pointsNeeded returns the fewest points in which the clusters can be sent: one for a lone
// circle, and a closed quadrilateral for any other.
func pointsNeeded(clusters []cluster) int {
	points := 0
	for _, c := range clusters {
		if _, isCircle := c.onlyCircle(); isCircle {
			points++
		} else {
			points += minPolygonPoints
		}
	}
	return points
}

// boundOf returns a circle around the shape, though not always the smallest.
func boundOf(shape Shape) s2.Cap {
	corners := enclosingPolygon(shape).vectors()
	centre := s2.Point{Vector: middleOf(corners).Normalize()}
	bound := s2.CapFromPoint(centre)
	for _, corner := range corners {
		bound = bound.AddPoint(corner)
	}
	return bound
}

// mergeSmallest moves the smallest cluster into the one that grows least by it.
func mergeSmallest(clusters []cluster) []cluster {
	slices.SortStableFunc(clusters, func(a, b cluster) int { return cmp.Compare(b.area, a.area) })
	smallest := clusters[len(clusters)-1]
	others := clusters[:len(clusters)-1]

	best := 0
	leastGrowth := math.Inf(1)
	for i, c := range others {
		growth := capArea(c.bound.Union(smallest.bound)) - c.area
		if growth < leastGrowth {
			best = i
			leastGrowth = growth
		}
	}

	bound := others[best].bound.Union(smallest.bound)
	others[best] = cluster{
		members: slices.Concat(others[best].members, smallest.members),
		bound:   bound,
		area:    capArea(bound),
	}
	return others
}

// capArea returns the area of a circle on the globe, in square metres.
func capArea(c s2.Cap) float64 { return c.Area() * squareMetresPerSteradian }
