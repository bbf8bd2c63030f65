package geo

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
)

// FitWarningArea returns an area of at most [MaxWarningShapes] shapes and so many
// points that contains all the shapes, and by how much it is larger. Encoding
// enlarges it no further.
//
// Shapes that are too many give way to the convex hulls of neighbours. Overlaps
// count twice in the growth.
func FitWarningArea(shapes []Shape, points int) (WarningArea, Growth, error) {
	const leastPoints = 5 // of a polygon: a quadrilateral, closed
	var growth Growth
	clusters := make([]cluster, len(shapes))
	for i, shape := range shapes {
		if err := shape.Validate(); err != nil {
			return WarningArea{}, Growth{}, fmt.Errorf("shape %d: %w", i+1, err)
		}
		clusters[i] = cluster{[]Shape{shape}, boundOf(shape), shape.Area()}
		growth.Before += shape.Area()
	}
	points = max(leastPoints, min(points, MaxWarningPoints))
	for len(clusters) > MaxWarningShapes || len(clusters)*leastPoints > points && pointsNeeded(clusters, leastPoints) > points {
		clusters = mergeSmallest(clusters)
	}
	var area WarningArea
	for _, c := range clusters {
		area.Shapes = append(area.Shapes, c.shape())
	}
	for i, corners := range shareCorners(area.Shapes, points) {
		cover, err := warningGrid.cover(area.Shapes[i], corners)
		if err != nil {
			return WarningArea{}, Growth{}, err
		}
		area.Shapes[i] = cover
		growth.After += cover.Area()
	}
	return area, growth, nil
}

// A cluster is shapes that are to become one.
type cluster struct {
	members []Shape
	bound   s2.Cap
	area    float64
}

func pointsNeeded(clusters []cluster, perPolygon int) (points int) {
	for _, c := range clusters {
		if _, isCircle := c.members[0].(Circle); isCircle && len(c.members) == 1 {
			points++
		} else {
			points += perPolygon
		}
	}
	return points
}

func boundOf(shape Shape) s2.Cap {
	corners := cornersAround(shape).vectors()
	flat, _ := newPlane(corners)
	bound := s2.CapFromPoint(s2.Point{Vector: flat.centre})
	for _, corner := range corners {
		bound = bound.AddPoint(corner)
	}
	return bound
}

// cornersAround returns a polygon itself, and for a circle one around it.
func cornersAround(shape Shape) Polygon {
	const corners = 24
	circle, isCircle := shape.(Circle)
	if !isCircle {
		polygon, _ := shape.(Polygon)
		return polygon
	}
	reach := math.Atan(math.Tan(min(float64(circle.Radius/earthRadius), math.Pi/2)) / math.Cos(math.Pi/corners))
	var polygon Polygon
	for _, corner := range s2.RegularLoop(circle.Centre.vector(), s1.Angle(reach), corners).Vertices() {
		polygon = append(polygon, pointAt(corner))
	}
	return polygon
}

// mergeSmallest joins the smallest cluster to the one with which it covers least new ground.
func mergeSmallest(clusters []cluster) []cluster {
	slices.SortStableFunc(clusters, func(a, b cluster) int { return cmp.Compare(b.area, a.area) })
	smallest, clusters := clusters[len(clusters)-1], clusters[:len(clusters)-1]
	joined := func(c cluster) cluster {
		bound := c.bound.Union(smallest.bound)
		return cluster{bound: bound, area: bound.Area() * float64(earthRadius*earthRadius)}
	}
	best, least := 0, math.Inf(1)
	for i, c := range clusters {
		if added := joined(c).area - c.area; added < least {
			best, least = i, added
		}
	}
	members := slices.Concat(clusters[best].members, smallest.members)
	clusters[best] = joined(clusters[best])
	clusters[best].members = members
	return clusters
}

// shape falls back on the bounding circle for members that span a hemisphere.
func (c cluster) shape() Shape {
	if len(c.members) == 1 {
		return c.members[0]
	}
	var corners []s2.Point
	for _, member := range c.members {
		corners = append(corners, cornersAround(member).vectors()...)
	}
	flat, fits := newPlane(corners)
	if !fits {
		return Circle{Centre: pointAt(c.bound.Center()), Radius: Metres(c.bound.Radius()) * earthRadius}
	}
	var hull Polygon
	for _, corner := range flat.ring(corners).hull() {
		hull = append(hull, flat.lift(corner))
	}
	return hull
}

// shareCorners gives each corner to the polygon that gains most by it. What k
// corners add to a smooth outline falls as 1/k².
func shareCorners(shapes []Shape, points int) []int {
	shares, own, areas := make([]int, len(shapes)), make([]int, len(shapes)), make([]float64, len(shapes))
	for i, shape := range shapes {
		polygon, _ := shape.(Polygon)
		own[i], areas[i] = len(polygon.corners()), shape.Area()
		shares[i] = min(own[i], 4)
		points -= shares[i] + 1
	}
	for ; points > 0; points-- {
		best, most := -1, -1.0
		for i, k := range shares {
			if gain := areas[i] / float64(k*k*k); k < own[i] && gain > most {
				best, most = i, gain
			}
		}
		if best < 0 {
			break
		}
		shares[best]++
	}
	return shares
}

// Touches reports whether the circle and the shape have a point in common.
func (c Circle) Touches(shape Shape) bool {
	if other, ok := shape.(Circle); ok {
		return c.Centre.DistanceTo(other.Centre) <= c.Radius+other.Radius
	}
	corners := cornersAround(shape).vectors()
	for i, a := range corners {
		if Metres(s2.DistanceFromSegment(c.Centre.vector(), a, corners[(i+1)%len(corners)]))*earthRadius <= c.Radius {
			return true
		}
	}
	return shape.Contains(c.Centre)
}
