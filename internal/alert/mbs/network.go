// Package mbs turns what a person asks for into an MBS broadcast session, and tells
// whether any cell would bring that session to its area.
package mbs

import (
	"slices"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A Network is what the configuration says about the cells that carry sessions. The
// zero value knows no cell.
type Network struct {
	alert.Network
	// Slice matters to a gNB that refuses a session in a slice that it lacks. Ours takes any.
	Slice plugin.Slice
	// Own is the node of the gnb section. It is nil without one, and if its cells are those of DUs.
	Own *OwnNode
}

// An OwnNode is a node of which every cell is known.
type OwnNode struct {
	ID   free5gc.NodeID
	Name string
	// TACs has each cell that NGAP can name.
	TACs map[rrc.CGI]rrc.TAC
}

// IsOwnNode reports whether a node has the id and the name of [Network.Own].
func (n *Network) IsOwnNode(id free5gc.NodeID, name string) bool {
	return n.Own != nil && n.Own.ID == id && n.Own.Name == name
}

// HasMappedCells reports whether the area of a session has ground that a gNB serves by satellite.
func (n *Network) HasMappedCells(gnb free5gc.NodeID, b namf.Broadcast) bool {
	return slices.ContainsFunc(n.MappedCells, func(cell alert.MappedCell) bool {
		includes := func(l free5gc.Location) bool {
			isEverywhere := len(l.Cells) == 0 && len(l.TAIs) == 0
			return isEverywhere || slices.Contains(l.Cells, cell.CGI) || slices.Contains(l.TAIs, cell.TAI())
		}
		return cell.GNB == gnb.ID && cell.CGI.PLMN == gnb.PLMN && slices.ContainsFunc(b.Area, includes)
	})
}

// taiOf returns the tracking area of a cell, if the configuration gives it.
func (n *Network) taiOf(cell rrc.CGI) (rrc.TAI, bool) {
	if n.isOwn(cell) {
		return rrc.TAI{PLMN: cell.PLMN, TAC: n.Own.TACs[cell]}, true
	}
	mapped, found := n.mappedCell(cell)
	return mapped.TAI(), found
}

func (n *Network) isOwn(cell rrc.CGI) bool {
	if n.Own == nil {
		return false
	}
	_, found := n.Own.TACs[cell]
	return found
}

func (n *Network) mappedCell(cell rrc.CGI) (alert.MappedCell, bool) {
	i := slices.IndexFunc(n.MappedCells, func(mapped alert.MappedCell) bool { return mapped.CGI == cell })
	if i < 0 {
		return alert.MappedCell{}, false
	}
	return n.MappedCells[i], true
}
