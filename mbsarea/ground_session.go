package mbsarea

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A groundSession is a session whose service area has mapped cells.
type groundSession struct {
	*fittedSession
	// locations has, for each mapped cell of the service area, the indexes of the Locations that include it.
	locations  map[MappedCell][]int
	footprints map[area]geo.Footprint
}

// placeOnGround returns nil if the service area has no mapped cell. It fails for a
// session that a beam could not carry wherever it was.
func (c *Cells) placeOnGround(fitted *fittedSession) (*groundSession, error) {
	session := &groundSession{
		fittedSession: fitted,
		locations:     make(map[MappedCell][]int),
		footprints:    make(map[area]geo.Footprint),
	}
	for _, cell := range c.mapped {
		for i := range fitted.Locations {
			if fitted.Locations[i].includes(&CellConfig{CGI: cell.CGI, TAC: cell.TAC}) {
				session.locations[cell] = append(session.locations[cell], i)
			}
		}
	}
	if len(session.locations) == 0 {
		return nil, nil
	}

	for _, a := range slices.Concat(fitted.areas...) {
		shape, err := geo.ParseIntendedArea(a.coordinates())
		if err != nil {
			return nil, err
		}
		session.footprints[a] = geo.NewFootprint(shape)
	}
	for _, beam := range c.beams {
		config := &beam.cell.config
		if err := config.checkSession(fitted.withAreas(config, nil)); err != nil {
			return nil, fmt.Errorf("cell %s: %w", config.CGI.Cell, err)
		}
	}
	return session, nil
}

func (f *fittedSession) includesMapped(cell MappedCell) bool {
	_, included := f.areasIn(&CellConfig{CGI: cell.CGI, TAC: cell.TAC})
	return included
}

// areasOn returns the session's areas that touch the ground, and whether the session
// belongs there. There are none if it is meant for the whole of a mapped cell.
func (s *groundSession) areasOn(ground Ground) (areas []area, included bool) {
	var locations []int
	for _, cell := range ground.Cells {
		locations = append(locations, s.locations[cell]...)
	}
	slices.Sort(locations)

	for _, i := range slices.Compact(locations) {
		if len(s.areas[i]) == 0 {
			return nil, true
		}
		for _, a := range s.areas[i] {
			if s.footprints[a].Touches(ground.Circle) {
				areas = append(areas, a)
			}
		}
	}
	return distinct(areas), len(areas) > 0
}

// setOnGround gives a session to the beams, and returns the mapped cells in which one carries it.
func (c *Cells) setOnGround(now rrc.Slot, session *groundSession) []rrc.CGI {
	if i := c.indexOnGround(session.TMGI); i >= 0 {
		c.onGround[i] = session
	} else {
		c.onGround = append(c.onGround, session)
	}

	served := make(map[MappedCell]bool)
	for _, beam := range c.beams {
		delete(beam.refused, session.TMGI)
		beam.update(now)
		if beam.refused[session.TMGI] {
			c.stopIn(beam.cell, now, session.TMGI) // its old version is out of date
		}
		if beam.cell.carries(session.TMGI) {
			for _, cell := range beam.covered.Cells {
				served[cell] = true
			}
		}
	}

	var carrying []rrc.CGI
	for _, cell := range c.mapped {
		if served[cell] && session.locations[cell] != nil {
			carrying = append(carrying, cell.CGI)
		}
	}
	if carrying == nil {
		c.emit(Event{Kind: Waiting, Slot: now, TMGI: session.TMGI})
	}
	return carrying
}

// stopOnGround takes a session from the beams, if they have it.
func (c *Cells) stopOnGround(now rrc.Slot, tmgi rrc.TMGI) {
	i := c.indexOnGround(tmgi)
	if i < 0 {
		return
	}
	c.onGround = slices.Delete(c.onGround, i, i+1)
	for _, beam := range c.beams {
		beam.stop(now, tmgi)
		beam.update(now)
	}
}

func (c *Cells) indexOnGround(tmgi rrc.TMGI) int {
	return slices.IndexFunc(c.onGround, func(session *groundSession) bool { return session.TMGI == tmgi })
}
