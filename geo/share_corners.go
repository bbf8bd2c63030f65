package geo

// Fitting leaves a polygon at least a quadrilateral, since a triangle around a shape
// can have twice its area. With the closing point, that takes five points.
const (
	quadrilateralCorners = 4
	minPolygonPoints     = quadrilateralCorners + 1
)

// shareCorners divides a warning area's points among its shapes, and returns how many corners
// each may have. Shape i has areas[i], and has no use for more than wanted[i] corners, which is
// 0 for a circle. Every polygon starts as a quadrilateral. The other points go one by one to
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
