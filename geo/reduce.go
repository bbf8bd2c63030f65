package geo

import (
	"container/heap"
	"math"

	"github.com/golang/geo/r2"
)

// A corner is one of a ring under reduction, with the way to be rid of it: a
// reflex corner is cut across, and two convex ones become the point where the
// edges beside them meet. Either only adds a triangle.
type corner struct {
	r2.Point
	previous, next *corner

	merges bool
	apex   r2.Point
	place  int // in the queue
}

// price returns twice the triangle's area.
func (c *corner) price() float64 {
	before, next, after := c.previous.Point, c.next.Point, c.next.next.Point
	if bend := turn(before, c.Point, next); bend <= 0 {
		c.merges = false
		return -bend
	}
	c.merges = true
	in, out := c.Sub(before), after.Sub(next)
	if converge := in.Cross(out); converge > 0 && turn(c.Point, next, after) > 0 {
		c.apex = c.Add(in.Mul(next.Sub(c.Point).Cross(out) / converge))
		return turn(c.Point, c.apex, next)
	}
	return math.Inf(1)
}

// A queue is a heap of corners, the cheapest first.
type queue []offer

type offer struct {
	cost float64
	*corner
}

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].cost < q[j].cost }
func (q queue) Swap(i, j int)      { q[i], q[j], q[i].place, q[j].place = q[j], q[i], j, i }
func (*queue) Push(any)            { panic("geo: a ring under reduction never grows") }

func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}

// reduced takes corners out of a counter-clockwise ring, always the one that adds
// the least area, until it has so many or is stuck. The result may cross itself.
func (r ring) reduced(most int) ring {
	corners, q := make([]corner, len(r)), make(queue, len(r))
	for i := range corners {
		corners[i] = corner{Point: r[i], previous: &corners[(i+len(r)-1)%len(r)], next: &corners[(i+1)%len(r)], place: i}
		q[i].corner = &corners[i]
	}
	for i := range q {
		q[i].cost = q[i].price()
	}
	for heap.Init(&q); len(q) > most && !math.IsInf(q[0].cost, 1); {
		gone := q[0]
		if heap.Pop(&q); gone.merges {
			gone.next.Point = gone.apex
		}
		gone.previous.next, gone.next.previous = gone.next, gone.previous
		for _, c := range [...]*corner{gone.previous.previous, gone.previous, gone.next, gone.next.next} {
			q[c.place].cost = c.price()
			heap.Fix(&q, c.place)
		}
	}
	left := make(ring, len(q))
	for i, c := 0, q[0].corner; i < len(left); i, c = i+1, c.next {
		left[i] = c.Point
	}
	return left
}

// untangled is reduced, with what the ring comes to enclose filled in. That can
// take more corners, and so another round.
func (r ring) untangled(most int) ring {
	for range 8 {
		if r = r.reduced(most); len(r) > maxOutlined || r.isSimple() {
			break
		}
		r = r.outline()
	}
	return r
}

// triangles returns one around a convex quadrilateral for each of its corners.
// With parallel sides, reduced finds none.
func (r ring) triangles() (triangles []ring) {
	for i, apex := range r {
		left, right, opposite := r.at(i+1).Sub(apex), r.at(i-1).Sub(apex), r.at(i+2).Sub(apex)
		scale := (opposite.Cross(right) + left.Cross(opposite)) / left.Cross(right)
		triangles = append(triangles, ring{apex, apex.Add(left.Mul(scale)), apex.Add(right.Mul(scale))})
	}
	return triangles
}
