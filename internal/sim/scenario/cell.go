package scenario

import (
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/rrc"
)

// A cell is one of the node, or a mapped cell.
type cell struct {
	cgi rrc.CGI
	tai rrc.TAI

	disc         disc
	isEverywhere bool // it has no position
	isBeam       bool
	isOff        bool // a beam whose satellite is too low

	phones  []*phone // each of which knows its place here
	backlog backlog
}

// newCell returns a cell that covers everything if coverage is nil.
func newCell(cgi rrc.CGI, tac rrc.TAC, coverage *geo.Circle) *cell {
	c := &cell{
		cgi:          cgi,
		tai:          rrc.TAI{PLMN: cgi.PLMN, TAC: tac},
		isEverywhere: coverage == nil,
	}
	if coverage != nil {
		c.disc = discOf(*coverage)
	}
	return c
}

func (c *cell) isNamedBy(warning *alert.Warning) bool {
	return warning.IsEverywhere() || slices.Contains(warning.Cells, c.cgi) || slices.Contains(warning.TAIs, c.tai)
}

func (c *cell) covers(s *spot) bool { return c.isEverywhere || (!c.isOff && c.disc.contains(s)) }

func (c *cell) Kind() air.Kind {
	switch {
	case c.isBeam:
		return air.Beam
	case c.isEverywhere:
		return air.Everywhere
	}
	return air.Ground
}

func (c *cell) Centre() geo.Point { return c.disc.circle.Centre }

func (c *cell) add(p *phone) {
	p.place = len(c.phones)
	c.phones = append(c.phones, p)
}

func (c *cell) remove(p *phone) {
	last := c.phones[len(c.phones)-1]
	last.place = p.place
	c.phones[p.place] = last
	c.phones = c.phones[:len(c.phones)-1]
}
