package plugin

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// SetSIB adds or replaces one of the host's SIBs. The change is announced first;
// SetSIB returns the boundary of the modification period at which it takes effect.
func (n *Node) SetSIB(now rrc.Slot, id rrc.CellIdentity, sib sibbuilder.SIB) (rrc.Slot, error) {
	c, err := n.cell(now, id)
	if err != nil {
		return 0, err
	}
	return c.builder.ChangeSIBs(now, []sibbuilder.SIB{sib}, nil)
}

// RemoveSIB is the inverse of SetSIB.
func (n *Node) RemoveSIB(now rrc.Slot, id rrc.CellIdentity, sib rrc.SIBType) (rrc.Slot, error) {
	c, err := n.cell(now, id)
	if err != nil {
		return 0, err
	}
	return c.builder.ChangeSIBs(now, nil, []rrc.SIBType{sib})
}

// RequestSIB passes on a UE's request for an on-demand SIB, which is then
// broadcast until the end of the modification period.
func (n *Node) RequestSIB(now rrc.Slot, id rrc.CellIdentity, sib rrc.SIBType) error {
	c, err := n.cell(now, id)
	if err != nil {
		return err
	}
	return c.builder.Request(now, sib)
}
