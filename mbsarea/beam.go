package mbsarea

import (
	"errors"
	"reflect"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A MappedCell is ground that a service area names in place of a satellite's cells
// (TS 38.300 §16.14.5).
//
// Deprecated: Only package plugin needs it. For a satellite's cell, use plugin.Node.SetCoverage.
type MappedCell struct {
	CGI rrc.CGI
	TAC rrc.TAC
}

// Ground is a circle, and the mapped cells that it touches.
//
// Deprecated: Only package plugin needs it. For a satellite's cell, use plugin.Node.SetCoverage.
type Ground struct {
	Circle geo.Circle
	Cells  []MappedCell
}

// A Beam is a satellite's cell. It carries each session while it covers a mapped
// cell of its service area and, if it has any there, one of its intended areas.
// [Cells.AddBeam] makes one.
//
// Deprecated: Only package plugin needs it. For a satellite's cell, use plugin.Node.SetCoverage.
type Beam struct {
	node           *Cells
	cell           *Cell
	covered, reach Ground
	refused        map[rrc.TMGI]bool // the sessions whose refusal has been reported
}

// AddMapped adds a mapped cell. A session that names it waits until a [Beam] covers it.
func (c *Cells) AddMapped(cell MappedCell) { c.mapped = append(c.mapped, cell) }

// AddBeam adds a cell that [NewCell] has returned, as a beam that covers nothing yet.
func (c *Cells) AddBeam(cell *Cell) (*Beam, error) {
	if cell == nil || cell.scheduler == nil {
		return nil, errors.New("the beam's cell is nil, or not from NewCell")
	}
	beam := &Beam{node: c, cell: cell, refused: make(map[rrc.TMGI]bool)}
	c.beams = append(c.beams, beam)
	return beam, nil
}

// Move says which ground the beam covers from now on, and which it is about to reach.
// The areas within reach enter SIB27 as far as it has room, so that their sessions
// need not wait for a change of system information when the beam arrives.
func (b *Beam) Move(now rrc.Slot, covered, reach Ground) {
	b.covered = Ground{Circle: covered.Circle, Cells: append(b.covered.Cells[:0], covered.Cells...)}
	b.reach = Ground{Circle: reach.Circle, Cells: append(b.reach.Cells[:0], reach.Cells...)}
	b.update(now)
}

// update makes the beam's sessions those of the ground that it covers.
func (b *Beam) update(now rrc.Slot) {
	var ahead []area
	inReach := false
	for _, session := range b.node.onGround {
		b.updateSession(now, session)
		areas, included := session.areasOn(b.reach)
		ahead = append(ahead, areas...)
		inReach = inReach || included
	}
	b.cell.prepare(now, distinct(ahead), inReach)
}

func (b *Beam) updateSession(now rrc.Slot, session *groundSession) {
	areas, included := session.areasOn(b.covered)
	if !included {
		b.stop(now, session.TMGI)
		return
	}
	answer := admission{cell: b.cell, session: session.withAreas(&b.cell.config, areas)}
	if reflect.DeepEqual(findSession(b.cell.wanted, session.TMGI), answer.session) {
		return
	}

	answer.refusal = b.cell.admit(answer.session)
	if answer.accepted() || !b.refused[session.TMGI] {
		b.node.apply(now, session.fittedSession, answer)
	}
	b.refused[session.TMGI] = !answer.accepted()
}

func (b *Beam) stop(now rrc.Slot, tmgi rrc.TMGI) {
	delete(b.refused, tmgi)
	b.node.stopIn(b.cell, now, tmgi)
}

// prepare gets the cell ready for sessions that it is about to carry: SIB20 if there
// are any, and their areas in SIB27.
func (c *Cell) prepare(now rrc.Slot, areas []area, anySession bool) {
	if slices.Equal(areas, c.ahead) && (c.hasSIB20 || !anySession) {
		return
	}
	c.ahead = areas
	c.pending = true
	c.publishSIBs(now)
}

// withAreasAhead adds those of the areas ahead for which SIB27 has room.
func (c *Cell) withAreasAhead(areas []area) []area {
	for _, a := range c.ahead {
		if slices.Contains(areas, a) {
			continue
		}
		more := append(slices.Clone(areas), a)
		if c.checkRoom(more) != nil {
			break
		}
		areas = more
	}
	return areas
}
