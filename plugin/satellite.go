package plugin

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// ErrNotSatellite reports a cell that was configured without [CellConfig.Satellite].
var ErrNotSatellite = errors.New("the cell is not a satellite's")

// satelliteBand returns n256, the S band, or for a spacing that only FR2 has n512, the Ka band (TS 38.101-5 §5.2).
func satelliteBand(spacing rrc.SubcarrierSpacing) int {
	if spacing <= 60 {
		return 256
	}
	return 512
}

// Satellite makes an NR cell a satellite's beam. The core does not name such a cell:
// it names the node's [MappedCell] values. The host brings the orbit, through
// [Node.SetCoverage] and [Node.SetSIB19].
type Satellite struct {
	// SIB19Periodicity defaults to 32 frames.
	SIB19Periodicity rrc.Frames
}

// Coverage is the ground under a satellite's cell. The zero value is none.
type Coverage struct {
	Footprint geo.Circle
	// Reach is optional, and surrounds the ground that the cell is about to cover. The
	// MBS areas in it enter SIB27 ahead of time, which takes up to two modification
	// periods. Without it, a session starts that long after the cell has arrived.
	Reach geo.Circle
}

func (c Coverage) validate() error {
	for _, circle := range []geo.Circle{c.Footprint, c.Reach} {
		if circle == (geo.Circle{}) {
			continue
		}
		if err := circle.Validate(); err != nil {
			return err
		}
	}
	return nil
}

// A beam is the part of a cell that only a satellite's has.
type beam struct {
	warnings *pws.Beam
	sessions *mbsarea.Beam
	coverage Coverage
	nearby   nearbyCells
	covered  []*mappedCell
	failed   bool
	// hasKnownTAC says that NG Setup lists the cell's own TAC.
	hasKnownTAC bool
	// reportedFailed has the mapped cells that FailCells has returned for it since its last restart.
	reportedFailed []*mappedCell
}

func (n *Node) findBeam(id rrc.CellIdentity) (*cell, error) {
	found, err := n.findCell(id)
	if err != nil {
		return nil, err
	}
	if found.beam == nil {
		return nil, fmt.Errorf("%w: %s", ErrNotSatellite, id)
	}
	return found, nil
}

// Coverage returns what [Node.SetCoverage] last said of a satellite's cell.
func (n *Node) Coverage(id rrc.CellIdentity) (Coverage, error) {
	cell, err := n.findBeam(id)
	if err != nil {
		return Coverage{}, err
	}
	return cell.beam.coverage, nil
}

// SetCoverage says what a satellite's cell covers from now on. At first it covers nothing.
//
// The cell starts the warnings and sessions whose areas it has reached, and stops
// those that it has left, a warning once the broadcast under way has ended. A change
// to its tracking areas is announced, and then enters SIB1.
func (n *Node) SetCoverage(now rrc.Slot, id rrc.CellIdentity, coverage Coverage) error {
	n.start(now)
	cell, err := n.findBeam(id)
	if err != nil {
		return err
	}
	if err := coverage.validate(); err != nil {
		return fmt.Errorf("the coverage of cell %s: %w", id, err)
	}

	beam := cell.beam
	footprint := coverage.Footprint
	covered := beam.nearby.touching(footprint, n.mapped)
	if !slices.Equal(covered, beam.covered) {
		if err := setTrackingAreas(now, cell, covered, footprint.Centre); err != nil {
			return err
		}
	}
	beam.coverage = coverage
	beam.covered = covered

	ground := groundOf(footprint, covered)
	reach := ground
	if coverage.Reach != (geo.Circle{}) {
		reach = groundOf(coverage.Reach, beam.nearby.touching(coverage.Reach, n.mapped))
	}
	beam.sessions.Move(now, ground, reach)
	return beam.warnings.Move(now, footprint, warningsOf(covered))
}

// setFirstTrackingAreas gives each beam whose own TAC the core is not told of that of the first mapped cell.
func (n *Node) setFirstTrackingAreas() error {
	known := make(map[rrc.TAC]bool)
	for _, named := range n.identity.NamedCells() {
		known[named.TAC] = true
	}
	for _, cell := range n.cells {
		if cell.beam == nil {
			continue
		}
		cell.beam.hasKnownTAC = known[cell.identity.TAC]
		if cell.beam.hasKnownTAC {
			continue
		}
		if err := setTrackingAreas(0, cell, n.mapped[:1], geo.Point{}); err != nil {
			return err
		}
	}
	return nil
}

// setTrackingAreas lists the tracking areas of the mapped cells in SIB1. If they are
// too many, it takes those nearest to the centre.
//
// Over no mapped cell, a beam has its own TAC if the core knows that, and else keeps its list.
// Without any it would be barred (TS 38.331 §5.2.2.4.2), also for the first UEs that it reaches.
func setTrackingAreas(now rrc.Slot, cell *cell, covered []*mappedCell, centre geo.Point) error {
	if len(covered) == 0 && !cell.beam.hasKnownTAC {
		return nil
	}
	nearestFirst := slices.SortedStableFunc(slices.Values(covered), func(a, b *mappedCell) int {
		return cmp.Compare(centre.DistanceTo(a.centre), centre.DistanceTo(b.centre))
	})
	var codes []rrc.TAC
	for _, mapped := range nearestFirst {
		if tac := mapped.identity.TAC; len(codes) < rrc.MaxTrackingAreas && !slices.Contains(codes, tac) {
			codes = append(codes, tac)
		}
	}
	slices.Sort(codes)

	list, err := rrc.NewTrackingAreaList(codes...)
	if err != nil {
		return err
	}
	_, err = cell.builder.SetTrackingAreas(now, list)
	return err
}

// SetSIB19 replaces the SIB19 of a satellite's cell, and returns the slot from which
// all of it is on the air. The cell sends none before the first call.
//
// The epoch, validity duration, timing advance, ephemeris and moving reference location
// go out in the next window, with no new value tag. Any other change is announced first.
//
// An explicit epoch lies up to 10.24 s ahead. Call again before it has passed: from
// then on UEs would misplace it, so the cell withholds that SIB19. A UE may not send
// before the epoch, so the best one is the end of the next window; see [Node.SIB19Timing].
func (n *Node) SetSIB19(now rrc.Slot, id rrc.CellIdentity, sib rrc.SIB19) (rrc.Slot, error) {
	n.start(now)
	cell, err := n.findBeam(id)
	if err != nil {
		return 0, err
	}
	return cell.builder.SetSIB19(now, sib)
}

// SIB19Timing says when that which [Node.SetSIB19] is given now would be on the air.
func (n *Node) SIB19Timing(now rrc.Slot, id rrc.CellIdentity) (sibbuilder.SIB19Timing, error) {
	n.start(now)
	cell, err := n.findBeam(id)
	if err != nil {
		return sibbuilder.SIB19Timing{}, err
	}
	return cell.builder.SIB19Timing(now)
}
