package plugin

import "github.com/nrcast/nrcast/rrc"

// FailCells records that cells can no longer broadcast warnings. Theirs are
// lost, and new ones are refused. It returns what a PWS Failure Indication needs.
func (n *Node) FailCells(now rrc.Slot, ids ...rrc.CellIdentity) ([]CellIdentity, error) {
	return n.resetCells(now, ids, true)
}

// RestartCells records that cells work and hold no warnings. They keep their
// value tags. It returns what a PWS Restart Indication needs.
func (n *Node) RestartCells(now rrc.Slot, ids ...rrc.CellIdentity) ([]CellIdentity, error) {
	return n.resetCells(now, ids, false)
}

// resetCells resets all of the cells, or none.
func (n *Node) resetCells(now rrc.Slot, ids []rrc.CellIdentity, failed bool) (identities []CellIdentity, _ error) {
	for _, id := range ids {
		c, err := n.cell(now, id)
		if err != nil {
			return nil, err
		}
		identities = append(identities, c.identity)
	}
	for _, id := range ids {
		n.byID[id].warnings.Reset(now, failed)
	}
	return identities, nil
}
