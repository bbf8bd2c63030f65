package scenario

import (
	"math"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A cell keeps its phones by what they listen to, so that a transmission costs nothing for
// those that sleep through it.
type cell struct {
	cgi rrc.CGI
	tai rrc.TAI

	disc         disc
	isEverywhere bool // it has no position
	isBeam       bool
	isOff        bool // a beam whose satellite is too low

	phones    int
	awake     roster
	asleep    map[ue.Occasion]*roster
	occasions []ue.Occasion // the keys of asleep, in a fixed order
	cycles    []rrc.Slot    // of those occasions
	alarm     rrc.Slot      // no sleeper wakes by itself before this
}

// A roster is a list of phones, each of which knows its place in it.
type roster []*phone

func (r *roster) add(p *phone) {
	p.roster = r
	p.place = len(*r)
	*r = append(*r, p)
}

func (r *roster) remove(p *phone) {
	last := (*r)[len(*r)-1]
	last.place = p.place
	(*r)[p.place] = last
	*r = (*r)[:len(*r)-1]
}

// drain empties the roster, and calls do for each phone that was in it. do may add that phone again.
func (r *roster) drain(do func(*phone)) {
	phones := *r
	*r = phones[:0]
	for _, p := range phones {
		do(p)
	}
}

// newCell returns a cell that covers everything if coverage is nil.
func newCell(cgi rrc.CGI, tac rrc.TAC, coverage *geo.Circle) *cell {
	c := &cell{
		cgi:          cgi,
		tai:          rrc.TAI{PLMN: cgi.PLMN, TAC: tac},
		isEverywhere: coverage == nil,
		asleep:       make(map[ue.Occasion]*roster),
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

// offer calls receive for each phone that may be listening to the transmission.
func (c *cell) offer(tx *plugin.Transmission, receive func(*phone)) {
	if tx.Slot >= c.alarm {
		c.wakeByTimer(tx.Slot)
	}
	if tx.Channel == rrc.ChannelShortMessage || tx.Channel == rrc.ChannelLTEPaging {
		for _, cycle := range c.cycles {
			if sleepers := c.asleep[ue.Occasion{Cycle: cycle, Offset: tx.Slot % cycle}]; sleepers != nil {
				sleepers.drain(c.awake.add)
			}
		}
	}

	c.awake.drain(func(p *phone) {
		receive(p)
		c.add(p)
	})
}

// wakeByTimer wakes the phones whose SIB19 has run out, and sets the alarm for the others.
func (c *cell) wakeByTimer(now rrc.Slot) {
	c.alarm = math.MaxInt64
	for _, occasion := range c.occasions {
		sleepers := c.asleep[occasion]
		sleepers.drain(func(p *phone) {
			if p.wakesAt <= now {
				c.awake.add(p)
				return
			}
			sleepers.add(p)
			c.alarm = min(c.alarm, p.wakesAt)
		})
	}
}

func (c *cell) add(p *phone) {
	occasion, isAsleep := p.Asleep()
	if !isAsleep || p.neverSleeps {
		c.awake.add(p)
		return
	}

	sleepers := c.asleep[occasion]
	if sleepers == nil {
		sleepers = new(roster)
		c.asleep[occasion] = sleepers
		c.occasions = append(c.occasions, occasion)
		if !slices.Contains(c.cycles, occasion.Cycle) {
			c.cycles = append(c.cycles, occasion.Cycle)
		}
	}
	sleepers.add(p)
	p.wakesAt = p.WakesAt()
	c.alarm = min(c.alarm, p.wakesAt)
}
