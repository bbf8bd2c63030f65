package orbit

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// An earth-moving beam is moved by a twentieth of its radius, but not more often than minStep.
	// No beam waits longer than maxStep.
	stepsPerRadius = 20
	minStep        = 100 * time.Millisecond
	maxStep        = 5 * time.Second

	// reachTime is how long before a beam arrives the MBS areas there enter its SIB27.
	reachTime = 6 * time.Second
)

// A Sky keeps a node's beams where their satellites are. Like the node, it has no clock of its own.
type Sky struct {
	// IsHeard is optional. Most of a simulation's work would be the SIB19 of each window, so
	// a beam that nobody hears goes without. Call [Sky.Listen] when somebody begins to.
	IsHeard func(rrc.CellIdentity) bool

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
	steering  steering   // of a quasi-earth-fixed beam
	stay      stay       // the latest that has been announced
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
// which changes in steps, it is smooth enough to draw. A steered beam does jump.
func (s *Sky) Positions(spacing rrc.SubcarrierSpacing, now rrc.Slot) map[rrc.CellIdentity]geo.Circle {
	date := s.start.Add(spacing.Duration(now - s.startSlot))
	positions := make(map[rrc.CellIdentity]geo.Circle, len(s.tracks))
	for i := range s.tracks {
		t := &s.tracks[i]
		circle := t.footprint
		if t.Kind != QuasiEarthFixed {
			circle = t.footprintAt(date.Sub(t.Orbit.Epoch))
		}
		if circle != (geo.Circle{}) {
			positions[t.Cell] = circle
		}
	}
	return positions
}

func (t *track) isOn() bool { return t.footprint != geo.Circle{} }

// footprintAt is zero for a time at which the beam is off.
func (b *Beam) footprintAt(since time.Duration) geo.Circle {
	if footprint, isOn := b.Coverage(since); isOn {
		return footprint
	}
	return geo.Circle{}
}

// Move brings the coverage and the SIB19 of each beam up to now, and returns the slot by which
// it is to be called again. An earlier call costs nothing. Call it before the node's Transmissions.
//
// A beam that fails does not hold up the others. The error is that of the first.
func (s *Sky) Move(node *plugin.Node, now rrc.Slot) (next rrc.Slot, err error) {
	if now < s.next {
		return s.next, nil
	}
	at := s.instantOf(node, now)

	s.next = math.MaxInt64
	for i := range s.tracks {
		t := &s.tracks[i]
		if failure := t.update(at, s.IsHeard); failure != nil && err == nil {
			err = fmt.Errorf("cell %s: %w", t.Cell, failure)
		}
		s.next = min(s.next, t.nextMove, t.nextSIB19)
	}
	return s.next, err
}

// Listen gives a beam the SIB19 for its next window.
func (s *Sky) Listen(node *plugin.Node, now rrc.Slot, cell rrc.CellIdentity) error {
	return s.byCell[cell].renewSIB19(s.instantOf(node, now), true)
}

func (s *Sky) instantOf(node *plugin.Node, now rrc.Slot) instant {
	return instant{node: node, slot: now, date: s.start.Add(node.SubcarrierSpacing().Duration(now - s.startSlot))}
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

// dateOf returns when another slot begins.
func (i instant) dateOf(slot rrc.Slot) time.Time {
	return i.date.Add(i.node.SubcarrierSpacing().Duration(slot - i.slot))
}

// since returns the time from the orbit's epoch to a slot.
func (t *track) since(at instant, slot rrc.Slot) time.Duration {
	return at.dateOf(slot).Sub(t.Orbit.Epoch)
}

func (t *track) update(at instant, isHeard func(rrc.CellIdentity) bool) error {
	var sib19Err error
	if at.slot >= t.nextSIB19 {
		sib19Err = t.renewSIB19(at, isHeard == nil || isHeard(t.Cell))
	}
	if at.slot < t.nextMove {
		return sib19Err
	}
	return errors.Join(sib19Err, t.move(at))
}

func (t *track) move(at instant) error {
	placed := at.slot
	t.nextMove = at.after(t.step())
	if t.steering.hasBegun() {
		placed = t.steering.last(at.slot)
		t.nextMove = t.steering.next(at.slot)
	}
	footprint := t.footprintAt(t.since(at, placed))
	if footprint == t.footprint {
		return nil
	}
	t.footprint = footprint

	coverage := plugin.Coverage{Footprint: footprint}
	if t.Kind == EarthMoving && t.isOn() {
		coverage.Reach = footprint
		coverage.Reach.Radius += geo.Metres(t.Orbit.topGroundSpeed() * reachTime.Seconds())
	}
	return at.node.SetCoverage(at.slot, t.Cell, coverage)
}

// step returns for how long the coverage of a beam that is not steered holds.
func (t *track) step() time.Duration {
	if t.Kind != EarthMoving {
		return maxStep
	}
	seconds := float64(t.Radius) / stepsPerRadius / t.Orbit.topGroundSpeed()
	return min(max(time.Duration(seconds*float64(time.Second)), minStep), maxStep)
}

// renewSIB19 makes the SIB19 for one window. Its epoch is the end of that window, because
// a UE has no uplink timing before the epoch (TS 38.331 §5.2.2.4.21).
func (t *track) renewSIB19(at instant, isHeard bool) error {
	timing, err := at.node.SIB19Timing(at.slot, t.Cell)
	if err != nil {
		t.nextSIB19 = at.after(maxStep)
		return err
	}
	t.nextSIB19 = timing.WindowEnd

	// The fields that are announced describe the beam as it will be when they take effect.
	if timing.ChangeFrom >= t.stay.until {
		t.stay = t.stayAt(at, timing)
	} else if !isHeard {
		return nil
	}

	// An epoch is the start of a subframe.
	spacing := at.node.SubcarrierSpacing()
	epoch := spacing.Duration(timing.WindowEnd).Truncate(time.Millisecond)
	epochTime, err := rrc.NewEpochTime(epoch)
	if err != nil {
		return err
	}
	sib, err := t.SIB19(t.stay.steered, t.since(at, spacing.Slots(epoch)))
	if err != nil {
		return err
	}
	sib.Config.Epoch = rrc.Some(epochTime)
	sib.ServiceEnd = t.stay.serviceEnd
	_, err = at.node.SetSIB19(at.slot, t.Cell, sib)
	return err
}
