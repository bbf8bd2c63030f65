package main

import "math"

const (
	// tolerance is how far a line may move, in pixels, when a point is left out.
	tolerance = 0.8
	// minZoom is that of the smallest map, and at maxZoom every point is drawn.
	minZoom = 8
	maxZoom = 17
)

// setZooms gives each point the zoom from which it shows. The ends of the shape and of its
// cuts always do.
func (g grid) setZooms(s shape) {
	start := 0
	s[start].zoom = minZoom
	for end := 1; end < len(s); end++ {
		if end == len(s)-1 || s[end].cut || s[end+1].cut {
			s[end].zoom = minZoom
			g.setInnerZooms(s[start:end+1], minZoom)
			start = end
		}
	}
}

// setInnerZooms ranks the points between a line's ends by the Douglas-Peucker algorithm.
// None gets less than the lowest zoom, at which both ends show.
func (g grid) setInnerZooms(line shape, lowest uint8) {
	if len(line) < 3 {
		return
	}
	index, distance := g.farthest(line)
	needed := math.Ceil(math.Log2(tolerance / distance))
	zoom := uint8(max(float64(lowest), min(needed, maxZoom)))
	line[index].zoom = zoom
	g.setInnerZooms(line[:index+1], zoom)
	g.setInnerZooms(line[index:], zoom)
}

// farthest finds the inner point that lies farthest from the segment between a line's ends.
func (g grid) farthest(line shape) (index int, distance float64) {
	startX, startY := g.project(line[0])
	endX, endY := g.project(line[len(line)-1])
	index = 1
	for i := 1; i < len(line)-1; i++ {
		x, y := g.project(line[i])
		d := distanceToSegment(x-startX, y-startY, endX-startX, endY-startY)
		if d > distance {
			index = i
			distance = d
		}
	}
	return index, distance
}

// distanceToSegment measures from (x, y) to the segment from the origin to (endX, endY).
func distanceToSegment(x, y, endX, endY float64) float64 {
	squaredLength := endX*endX + endY*endY
	if squaredLength == 0 {
		return math.Hypot(x, y)
	}
	along := max(0, min((x*endX+y*endY)/squaredLength, 1))
	return math.Hypot(x-along*endX, y-along*endY)
}
