package geo

import (
	"fmt"
	"slices"
)

// Fitting leaves a polygon at least a quadrilateral, since a triangle around a shape
// can have twice its area. With the closing point, that takes five points.
const (
	quadrilateralCorners = 4
	minPolygonPoints     = quadrilateralCorners + 1
)

// FitWarningArea returns an area that contains all the shapes, and by how much it is
// larger. It has at most [MaxWarningShapes] shapes, and at most the given number of
// points, which is taken as between 5 and [MaxWarningPoints]. Encoding enlarges it
// no further.
//
// If the shapes are too many, neighbours are replaced by their convex hull. Overlaps
// count twice in the growth.
//
// The area contains the shapes on the sphere, with great circles for edges. For one that
// holds on every phone see [CoverWarningArea], which also takes over if any shape is
// a [StraightPolygon] or comes from [KeepIntendedArea].
func FitWarningArea(shapes []Shape, points int) (WarningArea, Growth, error) {
	if slices.ContainsFunc(shapes, needsCover) {
		return CoverWarningArea(shapes, points)
	}

	var growth Growth
	for i, shape := range shapes {
		if err := shape.Validate(); err != nil {
			return WarningArea{}, Growth{}, fmt.Errorf("shape %d: %w", i+1, err)
		}
		growth.Before += groundOf(shape)
	}

	points = max(minPolygonPoints, min(points, MaxWarningPoints))
	merged := mergeToFit(shapes, points)
	corners := allocateCorners(merged, points)

	var area WarningArea
	for i, shape := range merged {
		cover, err := warningGrid.cover(shape, corners[i])
		if err != nil {
			return WarningArea{}, Growth{}, err
		}
		area.Shapes = append(area.Shapes, cover)
		growth.After += cover.Area()
	}
	growth.After = max(growth.After, growth.Before) // overlapping shapes count twice only until they are joined
	return area, growth, nil
}

func needsCover(shape Shape) bool {
	switch shape.(type) {
	case StraightPolygon, keptArea:
		return true
	}
	return false
}

// allocateCorners divides the points among the shapes, and returns how many corners
// each may have.
func allocateCorners(shapes []Shape, points int) []int {
	wanted := make([]int, len(shapes))
	areas := make([]float64, len(shapes))
	for i, shape := range shapes {
		wanted[i] = cornerCount(shape)
		areas[i] = shape.Area()
	}
	return shareCorners(wanted, areas, points)
}

// shareCorners divides the points among shapes that have these areas and want so many
// corners. Every polygon starts as a quadrilateral. The other points go one by one to
// the polygon whose cover shrinks most by one more corner.
func shareCorners(wanted []int, areas []float64, points int) []int {
	allowed := make([]int, len(wanted))
	for i := range wanted {
		allowed[i] = min(wanted[i], quadrilateralCorners)
		points -= allowed[i] + 1 // a polygon's closing point, or a circle's centre
	}

	for range points {
		best := bestPolygonToRefine(allowed, wanted, areas)
		if best < 0 {
			break
		}
		allowed[best]++
	}
	return allowed
}

// bestPolygonToRefine returns the polygon that gains most by one more corner, or -1
// if all have the corners that they want.
func bestPolygonToRefine(allowed, wanted []int, areas []float64) int {
	best := -1
	bestSaving := -1.0
	for i, k := range allowed {
		if k >= wanted[i] {
			continue
		}
		// A cover of k corners exceeds a smooth shape in proportion to area/k², so
		// what one more corner saves is in proportion to area/k³.
		saving := areas[i] / float64(k*k*k)
		if saving > bestSaving {
			best = i
			bestSaving = saving
		}
	}
	return best
}
