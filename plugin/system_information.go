package plugin

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// Schedule returns a cell's SI-SchedulingInfo as the last SIB1 that Transmissions
// yielded has it, together with that SIB1. The result is the caller's own copy.
//
// It fails with [sibbuilder.ErrOutOfOrder] before the cell's first SIB1, and with
// [rrc.ErrUnsupported] for an LTE cell.
func (n *Node) Schedule(id rrc.CellIdentity) (sibbuilder.Schedule, error) {
	cell, err := n.findCell(id)
	if err != nil {
		return sibbuilder.Schedule{}, err
	}
	return cell.builder.Schedule()
}

// SetSIB adds or replaces one of the host's SIBs. The change is first announced for
// a whole modification period. SetSIB returns the end of that, when it takes effect.
func (n *Node) SetSIB(now rrc.Slot, id rrc.CellIdentity, sib sibbuilder.SIB) (rrc.Slot, error) {
	n.start(now)
	cell, err := n.findCell(id)
	if err != nil {
		return 0, err
	}
	return cell.builder.ChangeSIBs(now, []sibbuilder.SIB{sib}, nil)
}

// RemoveSIB takes one of the host's SIBs off the air. Like SetSIB, it returns the
// slot at which the change takes effect.
func (n *Node) RemoveSIB(now rrc.Slot, id rrc.CellIdentity, sib rrc.SIBType) (rrc.Slot, error) {
	n.start(now)
	cell, err := n.findCell(id)
	if err != nil {
		return 0, err
	}
	return cell.builder.ChangeSIBs(now, nil, []rrc.SIBType{sib})
}

// RequestSIB passes on a UE's request for an on-demand SIB, which is then
// broadcast until the end of the modification period.
func (n *Node) RequestSIB(now rrc.Slot, id rrc.CellIdentity, sib rrc.SIBType) error {
	n.start(now)
	cell, err := n.findCell(id)
	if err != nil {
		return err
	}
	return cell.builder.Request(now, sib)
}
