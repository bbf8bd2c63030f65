package config

import (
	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// SessionNetwork returns [File.Network] with what MBS sessions need besides.
func (file *File) SessionNetwork() mbs.Network {
	network := mbs.Network{Network: file.Network(), Slice: plugin.DefaultConfig().Slices[0]}
	if file.GNB == nil {
		return network
	}
	if len(file.GNB.Node.Slices) > 0 {
		network.Slice = file.GNB.Node.Slices[0]
	}
	if file.GNB.F1 == nil && file.GNB.Node.RAT == rrc.NR {
		network.Own = file.GNB.ownNode()
	}
	return network
}

func (g *GNB) ownNode() *mbs.OwnNode {
	own := &mbs.OwnNode{
		ID:   free5gc.NodeID{Kind: free5gc.GNB, PLMN: g.Node.PLMN, ID: g.Node.ID, Bits: g.Node.IDBits},
		Name: g.Node.Name,
		TACs: make(map[rrc.CGI]rrc.TAC),
	}
	for _, cell := range g.identities {
		if !cell.Satellite {
			own.TACs[cell.CGI] = cell.TAC
		}
	}
	for _, cell := range g.Node.MappedCells {
		own.TACs[rrc.CGI{PLMN: g.Node.PLMN, Cell: cell.ID}] = cell.TAC
	}
	return own
}
