package scenario

import (
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A cell keeps its phones by what they listen to, so that a transmission costs nothing for
// those that sleep through it.
type cell struct {
	alert.Cell
	tai rrc.TAI

	awake  []*phone
	asleep map[ue.Occasion][]*phone
	cycles []rrc.Slot // of the occasions in asleep
}

func newCell(c alert.Cell, tac rrc.TAC) *cell {
	return &cell{Cell: c, tai: rrc.TAI{PLMN: c.CGI.PLMN, TAC: tac}, asleep: make(map[ue.Occasion][]*phone)}
}

func (c *cell) isNamedBy(warning *alert.Warning) bool {
	return warning.IsEverywhere() || slices.Contains(warning.Cells, c.CGI) || slices.Contains(warning.TAIs, c.tai)
}

// covers is true everywhere for a cell without a position.
func (c *cell) covers(position geo.Point) bool {
	return c.Coverage == nil || c.Coverage.Contains(position)
}

// isNearer reports whether the cell's centre is nearer than the other's. A cell without one is farthest.
func (c *cell) isNearer(other *cell, position geo.Point) bool {
	if c.Coverage == nil || other.Coverage == nil {
		return c.Coverage != nil
	}
	return c.Coverage.Centre.DistanceTo(position) < other.Coverage.Centre.DistanceTo(position)
}

// offer calls receive for each phone that may be listening to the transmission.
func (c *cell) offer(tx *plugin.Transmission, receive func(*phone)) {
	if tx.Channel == rrc.ChannelShortMessage || tx.Channel == rrc.ChannelLTEPaging {
		for _, cycle := range c.cycles {
			c.wake(ue.Occasion{Cycle: cycle, Offset: tx.Slot % cycle})
		}
	}

	listeners := c.awake
	c.awake = c.awake[:0]
	for _, p := range listeners {
		receive(p)
		c.add(p)
	}
}

func (c *cell) wake(occasion ue.Occasion) {
	if sleepers := c.asleep[occasion]; len(sleepers) > 0 {
		c.awake = append(c.awake, sleepers...)
		c.asleep[occasion] = sleepers[:0]
	}
}

func (c *cell) add(p *phone) {
	occasion, isAsleep := p.Asleep()
	if !isAsleep || p.neverSleeps {
		c.awake = append(c.awake, p)
		return
	}
	if !slices.Contains(c.cycles, occasion.Cycle) {
		c.cycles = append(c.cycles, occasion.Cycle)
	}
	p.occasion = occasion
	c.asleep[occasion] = append(c.asleep[occasion], p)
}

func (c *cell) remove(p *phone) {
	isIt := func(other *phone) bool { return other == p }
	c.awake = slices.DeleteFunc(c.awake, isIt)
	c.asleep[p.occasion] = slices.DeleteFunc(c.asleep[p.occasion], isIt)
}
