package geo

import (
	"container/heap"
	"math"

	"github.com/golang/geo/r2"
)

// This file takes corners out of a ring without losing any of its area. There are
// two ways to remove a corner c, and each adds one triangle to the ring.
//
// A concave corner is bridged, by joining the corners on either side:
//
//	a     b        a-----b
//	|\   /|        |     |
//	| \ / |   =>   |     |
//	|  c  |        |     |
//
// A convex corner is merged with the next, n, if that is convex too. The edges before
// and after the two are extended until they meet, at the apex:
//
//	                  apex
//	                  / \
//	   c---n    =>   /   \
//	  /     \       /     \

// A corner is a corner of a ring that is being reduced, in a doubly linked list.
type corner struct {
	r2.Point
	previous, next *corner
	queueIndex     int

	// planRemoval sets these: whether the corner would be merged with the next or else bridged,
	// and where the merged corner would be.
	merges bool
	apex   r2.Point
}

// planRemoval works out how to remove the corner from a counter-clockwise ring. It
// returns twice the area that this would add, or infinity if there is no way.
func (c *corner) planRemoval() float64 {
	before := c.previous.Point
	next := c.next.Point
	after := c.next.next.Point

	bend := turn(before, c.Point, next)
	if bend <= 0 { // concave, or straight
		c.merges = false
		return -bend
	}

	c.merges = true
	edgeIn := c.Sub(before)
	edgeOut := after.Sub(next)
	convergence := edgeIn.Cross(edgeOut) // positive if the two edges meet outside the ring
	if convergence > 0 && turn(c.Point, next, after) > 0 {
		extension := next.Sub(c.Point).Cross(edgeOut) / convergence // in lengths of edgeIn
		c.apex = c.Add(edgeIn.Mul(extension))
		return turn(c.Point, c.apex, next)
	}
	return math.Inf(1)
}

// remove takes the corner out of its ring as planned.
func (c *corner) remove() {
	if c.merges {
		c.next.Point = c.apex
	}
	c.previous.next = c.next
	c.next.previous = c.previous
}

// A removal is a corner with the cost that planRemoval returned for it.
type removal struct {
	cost   float64
	corner *corner
}

// A removalQueue is a [heap.Interface] with the cheapest removal first.
type removalQueue []removal

func (q removalQueue) Len() int           { return len(q) }
func (q removalQueue) Less(i, j int) bool { return q[i].cost < q[j].cost }
func (*removalQueue) Push(any)            { panic("geo: a ring under reduction never grows") }

func (q removalQueue) Swap(i, j int) {
	q[i], q[j] = q[j], q[i]
	q[i].corner.queueIndex = i
	q[j].corner.queueIndex = j
}

// Pop returns nil, which spares an allocation. Callers look at q[0] beforehand.
func (q *removalQueue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}

// newRemovalQueue links the corners of a ring, and plans the removal of each.
func newRemovalQueue(r ring) removalQueue {
	corners := make([]corner, len(r))
	for i := range corners {
		corners[i] = corner{
			Point:      r[i],
			previous:   &corners[(i+len(r)-1)%len(r)],
			next:       &corners[(i+1)%len(r)],
			queueIndex: i,
		}
	}

	queue := make(removalQueue, len(r))
	for i := range corners {
		queue[i] = removal{cost: corners[i].planRemoval(), corner: &corners[i]}
	}
	heap.Init(&queue)
	return queue
}

// reduced removes corners from a counter-clockwise ring, always the one that adds the
// least area, until maxCorners are left or none can go. It takes time in n log n.
// The result may cross itself, where an added triangle runs into another part of the ring.
func (r ring) reduced(maxCorners int) ring {
	queue := newRemovalQueue(r)
	for len(queue) > maxCorners && !math.IsInf(queue[0].cost, 1) {
		removed := queue[0].corner
		heap.Pop(&queue)
		removed.remove()

		// A plan depends on the corner before and the two after, so four plans are out of date.
		for _, c := range [...]*corner{removed.previous.previous, removed.previous, removed.next, removed.next.next} {
			queue[c.queueIndex].cost = c.planRemoval()
			heap.Fix(&queue, c.queueIndex)
		}
	}

	remaining := make(ring, len(queue))
	c := queue[0].corner
	for i := range remaining {
		remaining[i] = c.Point
		c = c.next
	}
	return remaining
}

// reducedWithoutCrossings is like reduced, but replaces a result that crosses itself
// by its outline. That may have too many corners again, so it takes several rounds,
// and may still fail. The caller has to check the result.
func (r ring) reducedWithoutCrossings(maxCorners int) ring {
	const maxRounds = 8
	for range maxRounds {
		r = r.reduced(maxCorners)
		if len(r) > maxOutlineCorners || r.isSimple() {
			break
		}
		r = r.outline()
	}
	return r
}

// enclosingTriangles returns four triangles round a convex quadrilateral, one from each of its
// corners. They are for rectangles and the like, which reduced cannot take down to three
// corners, as their opposite edges never meet.
//
// The two edges at the corner are stretched by one factor, until the line between
// their ends passes through the opposite corner.
func (r ring) enclosingTriangles() []ring {
	var triangles []ring
	for i, apex := range r {
		left := r.at(i + 1).Sub(apex)
		right := r.at(i - 1).Sub(apex)
		diagonal := r.at(i + 2).Sub(apex)
		stretch := (diagonal.Cross(right) + left.Cross(diagonal)) / left.Cross(right)
		triangles = append(triangles, ring{apex, apex.Add(left.Mul(stretch)), apex.Add(right.Mul(stretch))})
	}
	return triangles
}
