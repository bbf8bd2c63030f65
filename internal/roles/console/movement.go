package console

import (
	"math"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/ue"
)

// moveInterval is how often a phone on a route moves, and any phone looks whether its beam has left.
const moveInterval = 500 * time.Millisecond

// A Route is the way of a phone that travels to and fro.
type Route struct {
	Track notation.Track
	// Speed is in metres a second.
	Speed geo.Metres
}

func (r *Route) positionAfter(elapsed time.Duration) geo.Point {
	var length geo.Metres
	for i := 1; i < len(r.Track); i++ {
		length += r.Track[i-1].DistanceTo(r.Track[i])
	}
	travelled := float64(r.Speed) * elapsed.Seconds()
	fromStart := math.Abs(math.Remainder(travelled, 2*float64(length)))
	return r.Track.At(geo.Metres(fromStart))
}

// onTime moves the beams and the travelling phones, by the clock of the gnb role's node.
func (c *Console) onTime(now live.Instant, sky *orbit.Sky) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if now.Slot < c.nextMove {
		return
	}
	c.nextMove = now.Slot + c.own.spacing.Slots(moveInterval)

	for _, cell := range c.cells {
		if cell.Satellite {
			cell.follow(sky)
		}
	}
	for _, p := range c.phones {
		switch {
		case p.Route != nil:
			c.move(p, p.Route.positionAfter(c.own.spacing.Duration(now.Slot-p.departure)))
		case len(c.network.MappedCells) > 0 && (p.cell == nil || p.cell.Satellite):
			c.enter(p, c.servingCell(p))
		}
	}
}

func (c *cell) follow(sky *orbit.Sky) {
	c.coverage = nil
	if circle, isOn := sky.Coverage(c.CGI.Cell); isOn {
		c.coverage = &circle
	}
}

// move takes a phone to a position, and into the cell that serves it there.
func (c *Console) move(p *phone, position geo.Point) {
	p.Position = position
	c.enter(p, c.servingCell(p))
	c.report(p, p.Move(p.now().Slot, position))
}

// enter takes a phone to a cell, or out of coverage if that is nil.
func (c *Console) enter(p *phone, next *cell) {
	if next == p.cell {
		return
	}
	if p.cell != nil {
		p.cell.phones = without(p.cell.phones, p)
	}
	p.cell = next
	p.whySilent = ue.None
	p.LeaveCoverage()
	if next != nil {
		next.phones = append(next.phones, p)
		p.clock = next.node
		p.EnterCell(p.now().Slot)
	}
	c.report(p, p.Advance(p.now().Slot))
}

// servingCell returns nil if no cell covers the phone.
func (c *Console) servingCell(p *phone) *cell {
	return air.SelectCell(p.cell, c.cells, p.Position, func(cell *cell) bool { return cell.covers(p.Position) })
}

func (c *cell) Kind() air.Kind {
	switch {
	case c.Satellite:
		return air.Beam
	case c.coverage == nil:
		return air.Everywhere
	}
	return air.Ground
}

func (c *cell) Centre() geo.Point { return c.coverage.Centre }

func (c *cell) covers(position geo.Point) bool {
	if c.coverage == nil {
		return !c.Satellite
	}
	// This rules out most beams of a constellation, without trigonometry.
	const leastMetresPerDegree = 110_000
	northOrSouth := geo.Metres(math.Abs(c.coverage.Centre.Latitude-position.Latitude)) * leastMetresPerDegree
	return northOrSouth <= c.coverage.Radius && c.coverage.Contains(position)
}
