package deliverysim

import (
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/chance"
)

// placeCells has the CBC's configuration put each cell in the fence, or far from it. At least one is in it.
func (c *cbcProcess) placeCells() {
	w := c.world
	if !w.layout.hasPositions {
		return
	}
	c.network.Cells = nil
	surelyInside := chance.OneOf(w.dice, w.cells()...).cgi
	for _, cell := range w.cells() {
		coverage := geo.Circle{Centre: fenceCentre, Radius: 1000}
		if cell.cgi != surelyInside && w.dice.OneIn(2) {
			coverage.Centre.Latitude++
		}
		if !slices.ContainsFunc(c.network.Cells, func(twin alert.Cell) bool { return twin.CGI == cell.cgi }) {
			c.network.Cells = append(c.network.Cells, alert.Cell{CGI: cell.cgi, Coverage: &coverage})
		}
	}
}

// locate gives an order that has only the fence for an area the cells in that.
func (o *order) locate() {
	if o.request.Circles == nil || !o.request.Everywhere || !o.cbc.world.layout.hasPositions {
		return
	}
	o.isLocated = true
	o.cells = slices.DeleteFunc(o.cbc.world.cells(), func(c *cell) bool {
		isInside := func(placed alert.Cell) bool { return placed.CGI == c.cgi && placed.Coverage.Centre == fenceCentre }
		return !slices.ContainsFunc(o.cbc.network.Cells, isInside)
	})
}

// moveCells changes the configuration of a CBC that is down.
func (s *simulation) moveCells(c *cbcProcess) {
	c.placeCells()
	for _, o := range s.referee.orders.of(c).where((*order).live) {
		o.formerCells = slices.Concat(o.formerCells, o.cells)
		o.locate()
	}
}
