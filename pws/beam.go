package pws

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A Beam is a satellite's cell. No request names it: it broadcasts the warnings of
// each [MappedCell] that it covers. [Cells.AddBeam] makes one.
//
// SIB6 and SIB7 carry one warning each. Where its mapped cells have several, the
// beam sends the newest, and the others wait.
//
// Deprecated: Only package plugin needs it. For a satellite's cell, use plugin.Node.SetCoverage.
type Beam struct {
	node      *Cells
	cell      *Cell
	footprint geo.Circle
	covered   []*MappedCell
	relays    []*relay
}

// AddBeam adds a beam that covers nothing yet.
//
// Deprecated: Only package plugin needs it. For a satellite's cell, use plugin.Node.SetCoverage.
func (c *Cells) AddBeam(config CellConfig) (*Beam, error) {
	if len(c.mapped) == 0 {
		return nil, errors.New("a satellite's cell needs a node with mapped cells")
	}
	config, err := config.resolve()
	if err != nil {
		return nil, err
	}
	isTwin := func(other *Beam) bool { return other.cell.config.CGI == config.CGI }
	if c.byCGI[config.CGI] != nil || slices.ContainsFunc(c.beams, isTwin) {
		return nil, fmt.Errorf("%s is there twice", config.CGI)
	}
	for _, m := range c.mapped {
		if !config.canSendFor(&m.cell.config) {
			return nil, fmt.Errorf("%w: the beam cannot send the SI messages of mapped cell %s",
				rrc.ErrRange, m.cell.config.CGI)
		}
	}

	beam := &Beam{node: c, cell: &Cell{config: config, onEvent: c.onEvent}}
	beam.cell.beam = beam
	c.beams = append(c.beams, beam)
	return beam, nil
}

func (c *CellConfig) canSendFor(mapped *CellConfig) bool {
	return !c.DU.Present &&
		c.SubcarrierSpacing == mapped.SubcarrierSpacing &&
		c.Format.RAT == mapped.Format.RAT &&
		c.Format.Profile == mapped.Format.Profile &&
		c.Format.MaxOctets >= mapped.Format.MaxOctets
}

// Cell returns the cell for a scheduler to take the beam's warnings from.
func (b *Beam) Cell() *Cell { return b.cell }

// Move says which ground the beam covers from now on, and the mapped cells in it.
// After an error nothing has changed.
func (b *Beam) Move(now rrc.Slot, footprint geo.Circle, covered []*MappedCell) error {
	if !slices.Equal(covered, b.covered) {
		if err := b.cover(covered); err != nil {
			return err
		}
	}
	b.footprint = footprint
	b.update(now)
	return nil
}

func (b *Beam) cover(covered []*MappedCell) error {
	for _, m := range covered {
		if m == nil || m.cell == nil || b.node.byCGI[m.cell.config.CGI] != m.cell {
			return errors.New("the beam covers a mapped cell that is not of its node")
		}
	}
	for _, m := range b.covered {
		m.beams = slices.DeleteFunc(m.beams, func(other *Beam) bool { return other == b })
	}
	b.covered = slices.Clone(covered)
	for _, m := range b.covered {
		m.beams = append(m.beams, b)
	}
	return nil
}

// update makes the beam's notifications those of the ground that it covers.
func (b *Beam) update(now rrc.Slot) {
	wanted := b.wanted(now)
	for _, r := range slices.Clone(b.relays) {
		i := slices.IndexFunc(wanted, func(sources []source) bool { return r.sameAs(sources[0].Notification) })
		if i < 0 {
			b.leave(now, r, wanted)
			continue
		}
		r.follow(now, wanted[i])
		wanted = slices.Delete(wanted, i, i+1)
	}
	for _, sources := range wanted {
		b.start(now, sources)
	}
}

// wanted returns the sources of each notification that the beam should carry, oldest first.
func (b *Beam) wanted(now rrc.Slot) [][]source {
	var wanted [][]source
	for _, s := range b.sources(now) {
		i := slices.IndexFunc(wanted, func(sources []source) bool { return s.excludes(sources[0].Notification) })
		switch {
		case i < 0:
			wanted = append(wanted, []source{s})
		case s.sameAs(wanted[i][0].Notification):
			wanted[i] = append(wanted[i], s)
		default:
			wanted[i] = []source{s}
		}
	}
	return wanted
}

// sources returns the notifications whose area the beam covers, oldest first.
func (b *Beam) sources(now rrc.Slot) []source {
	if b.cell.failed {
		return nil
	}
	var sources []source
	for _, m := range b.covered {
		m.expire(now)
		for n := range m.cell.Notifications() {
			if n.kept.reaches(b.footprint) && (!n.kept.isLate(now) || b.owesBroadcast(n)) {
				sources = append(sources, source{Notification: n, cell: m, since: now})
			}
		}
	}
	slices.SortStableFunc(sources, func(x, y source) int { return cmp.Compare(x.kept.request, y.kept.request) })
	return sources
}

// owesBroadcast reports whether the beam has yet to complete a broadcast of a mapped
// cell's notification that was due in time.
func (b *Beam) owesBroadcast(kept *Notification) bool {
	isKept := func(s source) bool { return s.Notification == kept }
	return slices.ContainsFunc(b.relays, func(r *relay) bool {
		return !r.leaving && slices.ContainsFunc(r.sources, isKept) && (r.Standing() || !kept.kept.isLate(r.due))
	})
}

// start makes the first broadcast due at once, as the beam may be gone before the next repeat.
func (b *Beam) start(now rrc.Slot, sources []source) {
	first := sources[0]
	if first.SIB == rrc.TypeSIB8 && b.cell.sib8IsFull() {
		return
	}
	b.cell.sequence++
	n := &Notification{
		Key:      first.Key,
		SIB:      first.SIB,
		Messages: first.Messages,
		Sequence: b.cell.sequence,
		due:      now,
		period:   first.period,
	}

	w := b.cell.find(n.Key)
	if w == nil {
		w = &warning{key: n.Key}
		b.cell.warnings = append(b.cell.warnings, w)
	}
	kind := textNotification
	if n.Standing() {
		kind = primaryNotification
	}
	w.notifications[kind] = n

	r := &relay{Notification: n}
	r.follow(now, sources)
	b.relays = append(b.relays, r)
	leftOut := first.kept.leftOut
	b.cell.emit(Event{Kind: Started, Slot: now, Key: n.Key, SIB: n.SIB, Segments: len(n.Messages), Reason: leftOut})
}

// leave ends a notification that is not among the wanted. A broadcast that is under
// way is completed first, unless the warning has been replaced or its SIB is needed.
func (b *Beam) leave(now rrc.Slot, r *relay, wanted [][]source) {
	for _, sources := range wanted {
		if next := sources[0]; next.excludes(r.Notification) {
			b.end(r, Event{Kind: Replaced, Slot: now, By: next.Key})
			return
		}
	}

	event := r.ending(now)
	if event.Kind == Replaced || event.Kind == Lost || !r.underWay {
		b.end(r, event)
		return
	}
	r.release(now)
}

func (b *Beam) end(r *relay, event Event) {
	b.cell.stop(r.Notification, event)
	b.cell.forgetEnded()
	r.release(event.Slot)
	b.relays = slices.DeleteFunc(b.relays, func(other *relay) bool { return other == r })
}

// relayOf returns nil for a notification that has ended.
func (b *Beam) relayOf(n *Notification) *relay {
	for _, r := range b.relays {
		if r.Notification == n {
			return r
		}
	}
	return nil
}

// broadcasted counts a broadcast for each mapped cell that the beam has covered throughout it.
func (b *Beam) broadcasted(now rrc.Slot, r *relay) {
	r.broadcasts++
	r.underWay = false
	r.duration = now - r.began
	if r.leaving {
		b.end(r, r.ending(now))
		b.update(now) // another may have been waiting for room in SIB8
		return
	}
	if r.Standing() {
		return // expire counts it
	}

	wasDue := r.due
	r.due = max(wasDue+r.period, now)
	for _, s := range r.sources {
		if s.since <= r.began {
			s.cell.count(now, max(wasDue, s.since), s.Notification)
		} else {
			r.due = now // that ground has had only a part of it
		}
	}
	r.passOnEnds(now)
}

// expire ends each notification whose time is up.
func (b *Beam) expire(now rrc.Slot) {
	b.expirePrimary(now)
	isLate := func(s source) bool { return s.kept.isLate(now) }
	hasLateSource := func(r *relay) bool { return !r.leaving && slices.ContainsFunc(r.sources, isLate) }
	if slices.ContainsFunc(b.relays, hasLateSource) {
		b.update(now)
	}
}

// expirePrimary ends the primary notification in each mapped cell where it has stood for long enough.
func (b *Beam) expirePrimary(now rrc.Slot) {
	for _, r := range b.relays {
		if !r.Standing() || r.broadcasts == 0 {
			continue
		}
		for _, s := range r.sources {
			if now >= max(s.since, r.began)+r.duration {
				s.broadcasts = 1
			}
			s.cell.cell.Expire(now)
		}
		r.passOnEnds(now)
		return // a cell has only one
	}
}

// reset drops the beam's notifications. The mapped cells keep them, so a beam that
// works takes them up again.
func (b *Beam) reset(now rrc.Slot, failed bool) {
	for _, r := range slices.Clone(b.relays) {
		b.end(r, Event{Kind: Lost, Slot: now})
	}
	b.cell.failed = failed
	b.update(now)
}
