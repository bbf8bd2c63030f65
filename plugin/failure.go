package plugin

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// FailCells records that cells cannot broadcast warnings. They lose those that
// they have, and refuse new ones. It returns what a PWS Failure Indication needs.
//
// For a satellite's cell that is the mapped cells under it which no working cell
// covers. There may be none, and then there is nothing to indicate.
func (n *Node) FailCells(now rrc.Slot, ids ...rrc.CellIdentity) ([]CellIdentity, error) {
	return n.resetCells(now, ids, true)
}

// RestartCells records that cells work and hold no warnings. They keep their
// value tags. It returns what a PWS Restart Indication needs.
//
// For a satellite's cell that is the mapped cells under it, and those that its failure
// named. The node has kept their warnings, and the cell takes them up again.
func (n *Node) RestartCells(now rrc.Slot, ids ...rrc.CellIdentity) ([]CellIdentity, error) {
	return n.resetCells(now, ids, false)
}

// resetCells drops the warnings of the cells. If one is unknown, it changes none.
func (n *Node) resetCells(now rrc.Slot, ids []rrc.CellIdentity, failed bool) ([]CellIdentity, error) {
	n.start(now)

	var identities []CellIdentity
	var beams []*beam
	for _, id := range ids {
		cell, err := n.findCell(id)
		if err != nil {
			return nil, err
		}
		if cell.beam == nil {
			identities = append(identities, cell.identity)
		} else {
			beams = append(beams, cell.beam)
		}
	}

	for _, id := range ids {
		n.cells[id].warnings.Reset(now, failed)
	}
	return append(identities, n.resetBeams(beams, failed)...), nil
}

// resetBeams returns the mapped cells that a failure or restart of the beams concerns.
func (n *Node) resetBeams(beams []*beam, failed bool) []CellIdentity {
	for _, beam := range beams {
		beam.failed = failed
	}

	var concerned []*mappedCell
	for _, beam := range beams {
		if failed {
			unserved := slices.DeleteFunc(slices.Clone(beam.covered), n.isServed)
			beam.reportedFailed = append(beam.reportedFailed, unserved...)
			concerned = append(concerned, unserved...)
		} else {
			concerned = slices.Concat(concerned, beam.covered, beam.reportedFailed)
			beam.reportedFailed = nil
		}
	}

	var identities []CellIdentity
	for _, mapped := range n.mapped {
		if slices.Contains(concerned, mapped) {
			identities = append(identities, mapped.identity)
		}
	}
	return identities
}
