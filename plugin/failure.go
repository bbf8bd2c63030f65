package plugin

import "github.com/nrcast/nrcast/rrc"

// FailCells records that cells cannot broadcast warnings. They lose those that
// they have, and refuse new ones. It returns what a PWS Failure Indication needs.
func (n *Node) FailCells(now rrc.Slot, ids ...rrc.CellIdentity) ([]CellIdentity, error) {
	return n.resetCells(now, ids, true)
}

// RestartCells records that cells work and hold no warnings. They keep their
// value tags. It returns what a PWS Restart Indication needs.
func (n *Node) RestartCells(now rrc.Slot, ids ...rrc.CellIdentity) ([]CellIdentity, error) {
	return n.resetCells(now, ids, false)
}

// resetCells drops the warnings of the cells. If one is unknown, it changes none.
func (n *Node) resetCells(now rrc.Slot, ids []rrc.CellIdentity, failed bool) ([]CellIdentity, error) {
	n.start(now)

	var identities []CellIdentity
	for _, id := range ids {
		cell, err := n.findCell(id)
		if err != nil {
			return nil, err
		}
		identities = append(identities, cell.identity)
	}

	for _, id := range ids {
		n.cells[id].warnings.Reset(now, failed)
	}
	return identities, nil
}
