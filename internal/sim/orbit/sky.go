package orbit

import (
	"fmt"
	"math"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// An earth-moving beam is moved by a twentieth of its radius, but not more often than minStep.
	stepsPerRadius = 20
	minStep        = 100 * time.Millisecond
	// steeredStep is how often a quasi-earth-fixed beam with an aim looks whether its satellite has risen or set.
	steeredStep = time.Second

	// SIB19 is replaced before its epoch, which UEs would misplace once it has passed (TS 38.331 §6.3.2).
	sib19Interval = 5 * time.Second
	epochLead     = 7 * time.Second

	// reachTime is how long before a beam arrives the MBS areas there enter its SIB27.
	reachTime = 6 * time.Second
	// longestPass is how far ahead the end of a pass is looked for.
	longestPass = 6 * time.Hour
)

// A Sky keeps a node's beams where their satellites are. Like the node, it has no clock of its own.
type Sky struct {
	start     time.Time
	startSlot rrc.Slot
	tracks    []track
	byCell    map[rrc.CellIdentity]*track
	next      rrc.Slot
}

// A track is a beam, and what the node has been told of it.
type track struct {
	Beam
	footprint geo.Circle // zero while the beam is off
	// serviceEnd is when a quasi-earth-fixed beam leaves its place, or zero.
	serviceEnd time.Time
	// The footprint and the SIB19 are due again at these slots.
	nextMove, nextSIB19 rrc.Slot
}

// NewSky takes valid beams, and the date at which one of the node's slots begins. That is
// also the epoch of each orbit that has none.
func NewSky(beams []Beam, start time.Time, startSlot rrc.Slot) *Sky {
	s := &Sky{
		start:     start.Round(0),
		startSlot: startSlot,
		tracks:    make([]track, len(beams)),
		byCell:    make(map[rrc.CellIdentity]*track, len(beams)),
	}
	for i, beam := range beams {
		if beam.Orbit.Epoch.IsZero() {
			beam.Orbit.Epoch = s.start
		}
		s.tracks[i].Beam = beam
		s.byCell[beam.Cell] = &s.tracks[i]
	}
	return s
}

// Coverage returns what the node was last told of a beam. It is false for one that is off, or is no beam.
func (s *Sky) Coverage(cell rrc.CellIdentity) (geo.Circle, bool) {
	t := s.byCell[cell]
	if t == nil {
		return geo.Circle{}, false
	}
	return t.footprint, t.isOn()
}

// Positions returns what each beam that is on covers in a slot. Unlike [Sky.Coverage],
// which changes in steps, it is smooth enough to draw.
func (s *Sky) Positions(spacing rrc.SubcarrierSpacing, now rrc.Slot) map[rrc.CellIdentity]geo.Circle {
	date := s.start.Add(spacing.Duration(now - s.startSlot))
	positions := make(map[rrc.CellIdentity]geo.Circle, len(s.tracks))
	for i := range s.tracks {
		t := &s.tracks[i]
		if circle, isOn := t.Coverage(date.Sub(t.Orbit.Epoch)); isOn {
			positions[t.Cell] = circle
		}
	}
	return positions
}

func (t *track) isOn() bool { return t.footprint != geo.Circle{} }

// Move brings the coverage and the SIB19 of each beam up to now, and returns the slot by which
// it is to be called again. An earlier call costs nothing. Call it before the node's Transmissions.
//
// A beam that fails does not hold up the others. The error is that of the first.
func (s *Sky) Move(node *plugin.Node, now rrc.Slot) (next rrc.Slot, err error) {
	if now < s.next {
		return s.next, nil
	}
	spacing := node.SubcarrierSpacing()
	at := instant{node: node, slot: now, date: s.start.Add(spacing.Duration(now - s.startSlot))}

	s.next = math.MaxInt64
	for i := range s.tracks {
		t := &s.tracks[i]
		if failure := t.update(at); failure != nil && err == nil {
			err = fmt.Errorf("cell %s: %w", t.Cell, failure)
		}
		s.next = min(s.next, t.nextMove, t.nextSIB19)
	}
	return s.next, err
}

// An instant is one of a node's slots, with its date.
type instant struct {
	node *plugin.Node
	slot rrc.Slot
	date time.Time
}

// after returns the slot that is some time later, and at least the next one.
func (i instant) after(d time.Duration) rrc.Slot {
	return i.slot + max(1, i.node.SubcarrierSpacing().Slots(d))
}

func (t *track) update(at instant) error {
	var moveErr error
	if at.slot >= t.nextMove {
		moveErr = t.move(at)
	}
	if at.slot >= t.nextSIB19 {
		if err := t.renewSIB19(at); err != nil {
			return err
		}
	}
	return moveErr
}

func (t *track) move(at instant) error {
	since := at.date.Sub(t.Orbit.Epoch)
	t.nextMove = at.after(t.step(since))
	footprint, isOn := t.Coverage(since)
	if !isOn {
		footprint = geo.Circle{}
	}
	if footprint == t.footprint {
		return nil
	}
	t.footprint = footprint

	coverage := plugin.Coverage{Footprint: footprint}
	if t.Kind == QuasiEarthFixed {
		t.serviceEnd = t.findServiceEnd(since)
		t.nextSIB19 = at.slot
	}
	if t.Kind == EarthMoving && isOn {
		coverage.Reach = footprint
		coverage.Reach.Radius += geo.Metres(t.Orbit.topGroundSpeed() * reachTime.Seconds())
	}
	return at.node.SetCoverage(at.slot, t.Cell, coverage)
}

// step returns for how long the beam's coverage holds.
func (t *track) step(since time.Duration) time.Duration {
	switch {
	case t.Kind == EarthFixed:
		return sib19Interval
	case t.Kind == EarthMoving:
		seconds := float64(t.Radius) / stepsPerRadius / t.Orbit.topGroundSpeed()
		return min(max(time.Duration(seconds*float64(time.Second)), minStep), sib19Interval)
	case t.Dwell != 0:
		return min(t.dwellEnd(since)-since, steeredStep)
	}
	return steeredStep
}

// findServiceEnd returns when the dwell or the pass ends. It is zero if the beam is off, or no end is near.
func (t *track) findServiceEnd(since time.Duration) time.Time {
	if !t.isOn() {
		return time.Time{}
	}
	for end := since; end < since+longestPass; end += steeredStep {
		if t.Dwell != 0 && end >= t.dwellEnd(since) {
			return t.Orbit.Epoch.Add(t.dwellEnd(since))
		}
		if t.elevation(end) < t.MinElevation {
			return t.Orbit.Epoch.Add(end)
		}
	}
	return time.Time{}
}

func (t *track) renewSIB19(at instant) error {
	t.nextSIB19 = at.after(sib19Interval)

	// An epoch is the start of a subframe.
	sinceSlot0 := at.node.SubcarrierSpacing().Duration(at.slot)
	epoch := (sinceSlot0 + epochLead).Truncate(time.Millisecond)
	epochTime, err := rrc.NewEpochTime(epoch)
	if err != nil {
		return err
	}
	sib, err := t.SIB19(at.date.Sub(t.Orbit.Epoch), epoch-sinceSlot0)
	if err != nil {
		return err
	}
	sib.Config.Epoch = rrc.Some(epochTime)

	// The field is optional, and holds no date after 2074.
	if end, err := rrc.NewServiceTime(t.serviceEnd); !t.serviceEnd.IsZero() && err == nil {
		sib.ServiceEnd = rrc.Some(end)
	}
	_, err = at.node.SetSIB19(at.slot, t.Cell, sib)
	return err
}
