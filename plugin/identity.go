package plugin

import (
	"slices"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// Identity is what NGAP says about a node.
type Identity struct {
	PLMN   rrc.PLMN
	ID     uint32
	IDBits int
	Name   string
	Slices []Slice
	// PagingCycle is the default paging cycle of the first cell.
	PagingCycle rrc.Frames
	// Cells has every cell on the air, in the order of [Config.Cells].
	Cells       []CellIdentity
	MappedCells []CellIdentity
}

// NamedCells returns the cells that NGAP names: those on the ground, and the mapped
// cells in place of the satellites'.
func (i Identity) NamedCells() []CellIdentity {
	onGround := slices.DeleteFunc(slices.Clone(i.Cells), func(cell CellIdentity) bool { return cell.Satellite })
	return append(onGround, i.MappedCells...)
}

// CellIDs returns the identity of each of Cells.
//
// Deprecated: Only nrcast's own radio link needs it. Use [Identity.Cells].
func (i Identity) CellIDs() []rrc.CellIdentity {
	ids := make([]rrc.CellIdentity, len(i.Cells))
	for index, cell := range i.Cells {
		ids[index] = cell.CGI.Cell
	}
	return ids
}

// CellIdentity is what NGAP says about a cell.
type CellIdentity struct {
	CGI            rrc.CGI
	TAC            rrc.TAC
	EmergencyAreas []pws.EmergencyAreaID
	// Satellite marks a satellite's cell, which NGAP does not name.
	Satellite bool `json:",omitzero"`
}

// Identity returns the node and its cells, as their SIB1s have them. The
// caller must not change its lists.
func (n *Node) Identity() Identity { return n.identity }
