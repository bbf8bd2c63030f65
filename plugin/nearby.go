package plugin

import "github.com/nrcast/nrcast/geo"

// nearbyMargin is about the ground that a low satellite crosses in a minute.
const nearbyMargin geo.Metres = 400_000

// nearbyCells is the mapped cells around a beam, so that a small move need not look at all of the node's.
type nearbyCells struct {
	within geo.Circle
	cells  []*mappedCell
}

// touching returns those of all the mapped cells that a circle touches, in their order.
func (n *nearbyCells) touching(circle geo.Circle, all []*mappedCell) []*mappedCell {
	if circle == (geo.Circle{}) {
		return nil
	}
	if n.within.Centre.DistanceTo(circle.Centre)+circle.Radius > n.within.Radius {
		n.within = geo.Circle{Centre: circle.Centre, Radius: circle.Radius + nearbyMargin}
		n.cells = cellsTouching(n.within, all)
	}
	return cellsTouching(circle, n.cells)
}

func cellsTouching(circle geo.Circle, cells []*mappedCell) []*mappedCell {
	prepared := circle.Prepare()
	var touching []*mappedCell
	for _, cell := range cells {
		if prepared.Touches(cell.ground) {
			touching = append(touching, cell)
		}
	}
	return touching
}
