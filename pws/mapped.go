package pws

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A MappedCell is ground that requests name in place of a satellite's cells (TS 38.300
// §16.14.5). It keeps the warnings of that ground and their counts, and each [Beam]
// that covers it broadcasts them. [Cells.AddMapped] makes one.
//
// Deprecated: Only package plugin needs it. For a satellite's cell, use plugin.Node.SetCoverage.
type MappedCell struct {
	cell   *Cell
	ground geo.Circle
	beams  []*Beam // those that cover it
}

// A keptNotification is what a notification of a mapped cell has beside its counts.
type keptNotification struct {
	// fence is the ground of the warning's coordinates, or nil if it has none.
	fence   *geo.Footprint
	request uint64 // the later the request, the higher
	leftOut error
	// lastDue is when the last broadcast that was asked for would be due in a cell on the ground.
	lastDue rrc.Optional[rrc.Slot]
	beams   int  // how many carry it
	begun   bool // a beam has carried it
	// end is the event that has stopped it.
	end Event
}

// AddMapped adds a mapped cell. Its format has to suit every beam, and so all
// mapped cells are added before the first beam.
//
// Deprecated: Only package plugin needs it. For a satellite's cell, use plugin.Node.SetCoverage.
func (c *Cells) AddMapped(config CellConfig, ground geo.Circle) (*MappedCell, error) {
	if err := ground.Validate(); err != nil {
		return nil, err
	}
	if len(c.beams) > 0 {
		return nil, errors.New("a mapped cell cannot be added after a beam")
	}
	if config.Format.RAT != rrc.NR || config.DU.Present {
		return nil, fmt.Errorf("%w: a mapped cell is an NR cell without a gNB-DU", rrc.ErrUnsupported)
	}
	cell, err := c.Add(config)
	if err != nil {
		return nil, err
	}
	cell.mapped = &MappedCell{cell: cell, ground: ground}
	c.mapped = append(c.mapped, cell.mapped)
	return cell.mapped, nil
}

// writeReplaceWithBeams is WriteReplace for a node with mapped cells. One of those
// counts as completed only if a beam has taken the warning up.
func (c *Cells) writeReplaceWithBeams(now rrc.Slot, request *WriteReplace) Report {
	c.requests++
	kept := keptNotification{fence: fenceOf(request), request: c.requests}
	prepared := make(preparedWarnings)
	accepted := make(map[*Cell]bool)
	c.expireMapped(now)
	isRepeated := slices.ContainsFunc(c.mapped, func(m *MappedCell) bool { return m.cell.find(request.Key) != nil })
	c.runIn(request.Area, func(cell *Cell) outcome {
		warning := prepared.of(cell, request)
		switch {
		case cell.mapped == nil:
			accepted[cell] = cell.writeReplace(now, request, warning)
		case kept.reaches(cell.mapped.ground):
			accepted[cell] = cell.mapped.keep(now, request, warning, kept)
		case !isRepeated:
			cell.mapped.makeWay(now, request, warning)
		}
		return outcome{}
	})
	if len(accepted) == 0 {
		c.onEvent(Event{Kind: Refused, Slot: now, Key: request.Key, Reason: ErrNoCell})
	}
	c.updateBeams(now)

	return c.runIn(request.Area, func(cell *Cell) outcome {
		if cell.mapped == nil {
			return outcome{reported: accepted[cell]}
		}
		waiting := cell.mapped.reportWaiting(now, request)
		return outcome{reported: accepted[cell] && !waiting}
	})
}

// fenceOf returns nil for coordinates that cannot be read, as phones then show the
// warning wherever they are.
func fenceOf(request *WriteReplace) *geo.Footprint {
	area, err := geo.ParseWarningArea(request.Coordinates)
	if err != nil || len(area.Shapes) == 0 {
		return nil
	}
	for _, shape := range area.Shapes {
		if shape.Validate() != nil {
			return nil
		}
	}
	return new(geo.NewFootprint(area.Shapes...))
}

func (k *keptNotification) reaches(ground geo.Circle) bool {
	return k.fence == nil || k.fence.Touches(ground)
}

// keep runs the Write-Replace Warning procedure, and reports whether the warning is accepted.
func (m *MappedCell) keep(now rrc.Slot, request *WriteReplace, prepared preparedWarning, kept keptNotification) bool {
	accepted := m.cell.writeReplace(now, request, prepared)
	w := m.cell.find(request.Key)
	if w == nil {
		return accepted
	}
	for kind, n := range w.notifications {
		if n != nil && n.kept == nil {
			n.kept = new(kept)
			n.kept.leftOut = prepared[kind].reason
			n.kept.lastDue = m.lastDue(now, request)
		}
	}
	return accepted
}

// lastDue is absent for a request without a period or a count. A single broadcast has one period to find a beam.
func (m *MappedCell) lastDue(now rrc.Slot, request *WriteReplace) rrc.Optional[rrc.Slot] {
	period := m.cell.config.SubcarrierSpacing.Slots(request.RepetitionPeriod)
	if period == 0 || request.Broadcasts == 0 {
		return rrc.Optional[rrc.Slot]{}
	}
	return rrc.Some(now + period*rrc.Slot(max(request.Broadcasts-1, 1)))
}

// isLate reports whether a broadcast that is due at a slot would come after the warning's time.
func (k *keptNotification) isLate(due rrc.Slot) bool {
	return k.lastDue.Present && due > k.lastDue.Value
}

// expire ends the notifications whose time is up. That passes whether or not a beam is
// there, since the core counts on it to end a warning that it cannot cancel.
func (m *MappedCell) expire(now rrc.Slot) {
	m.cell.Expire(now)
	hasEnded := false
	for n := range m.cell.Notifications() {
		owesBroadcast := func(b *Beam) bool { return b.owesBroadcast(n) }
		if n.kept.isLate(now) && !slices.ContainsFunc(m.beams, owesBroadcast) {
			m.cell.stop(n, Event{Kind: Finished, Slot: now})
			hasEnded = true
		}
	}
	if hasEnded {
		m.cell.forgetEnded()
	}
}

// makeWay ends what a request replaces, in a mapped cell that lies outside its coordinates.
func (m *MappedCell) makeWay(now rrc.Slot, request *WriteReplace, prepared preparedWarning) {
	for _, p := range prepared {
		if !p.refused() {
			m.cell.replace(now, request.Key, p.sib, !request.Concurrent)
		}
	}
}

// reportWaiting emits an event for each notification of the request that no beam
// carries, and reports whether there is one.
func (m *MappedCell) reportWaiting(now rrc.Slot, request *WriteReplace) bool {
	waiting := false
	for n := range m.cell.Notifications() {
		if n.Key == request.Key && n.kept.beams == 0 {
			m.emitWaiting(now, n)
			waiting = true
		}
	}
	return waiting
}

func (m *MappedCell) emitWaiting(now rrc.Slot, n *Notification) {
	m.cell.emit(Event{Kind: Waiting, Slot: now, Key: n.Key, SIB: n.SIB, Broadcasts: n.broadcasts})
}

// count records a whole broadcast that was due in a beam at start. However many beams
// there are, one broadcast counts in each repetition period.
func (m *MappedCell) count(now, start rrc.Slot, n *Notification) {
	if !n.Running() || start < n.due {
		return
	}
	if n.broadcasts == 0 {
		n.due = start
	}
	if n.period > 0 {
		periodsMissed := (start - n.due) / n.period
		n.due += (periodsMissed + 1) * n.period
	}
	n.broadcasts++
	if n.broadcasts == n.requested {
		m.cell.stop(n, Event{Kind: Finished, Slot: now})
		m.cell.forgetEnded()
	}
}

// cancelWithBeams is Cancel for a node with mapped cells.
func (c *Cells) cancelWithBeams(now rrc.Slot, request *Cancel) Report {
	named := make(map[*MappedCell]bool)
	c.expireMapped(now)
	report := c.runIn(request.Area, func(cell *Cell) outcome {
		named[cell.mapped] = true
		return cell.cancel(now, request)
	})

	// A beam may still be ending a broadcast of what its mapped cell has forgotten.
	isElsewhere := func(s source) bool { return !named[s.cell] }
	for _, beam := range c.beams {
		for _, r := range slices.Clone(beam.relays) {
			if (request.All || r.Key == request.Key) && !slices.ContainsFunc(r.sources, isElsewhere) {
				beam.end(r, Event{Kind: Cancelled, Slot: now})
			}
		}
	}
	c.updateBeams(now)
	return report
}

// expireMapped ends the notifications whose time has run out with no beam above them.
func (c *Cells) expireMapped(now rrc.Slot) {
	for _, m := range c.mapped {
		m.expire(now)
	}
}

func (c *Cells) updateBeams(now rrc.Slot) {
	for _, beam := range c.beams {
		beam.update(now)
	}
}
