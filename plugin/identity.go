package plugin

import (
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
	Cells       []CellIdentity
}

// CellIdentity is what NGAP says about a cell.
type CellIdentity struct {
	CGI            rrc.CGI
	TAC            rrc.TAC
	EmergencyAreas []pws.EmergencyAreaID
}

// Identity returns the node and its cells, as their SIB1s have them. The
// caller must not change its lists.
func (n *Node) Identity() Identity { return n.identity }
