package mbs

import (
	"slices"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A gnb is a connected gNB that is sent a session.
type gnb struct {
	id   free5gc.NodeID
	tais []rrc.TAI
	// isOwn says that it is [Network.Own].
	isOwn bool
	// hasTwin says that another node has its id, so the configuration may mean either.
	hasTwin bool
}

// gnbsOf returns the nodes to which the AMF sends a session.
func (n *Network) gnbsOf(b namf.Broadcast, nodes []namf.Node) []gnb {
	withID := make(map[free5gc.NodeID]int)
	for _, node := range nodes {
		withID[node.ID]++
	}

	var gnbs []gnb
	for _, node := range nodes {
		g := gnb{id: node.ID, tais: node.TAIs, hasTwin: withID[node.ID] > 1}
		g.isOwn = n.IsOwnNode(node.ID, node.Name) && !g.hasTwin
		isSent := slices.ContainsFunc(b.Area, func(location free5gc.Location) bool {
			tais := b.TAIsOf(location)
			return len(tais) == 0 || g.servesAny(tais)
		})
		if node.ID.Kind == free5gc.GNB && isSent {
			gnbs = append(gnbs, g)
		}
	}
	return gnbs
}

func (g gnb) servesAny(tais []rrc.TAI) bool {
	return slices.ContainsFunc(tais, func(tai rrc.TAI) bool { return slices.Contains(g.tais, tai) })
}

// mayHave is false only for a cell that is known not to be the gNB's. NG Setup names no cells.
func (n *Network) mayHave(g gnb, cell rrc.CGI) bool { return !g.isOwn || n.isOwn(cell) }

// cellsOf returns the cells that may be a gNB's, or none if the configuration does not describe it.
//
// An entry of cbc.cells does not name its gNB. One whose identity begins with a gNB's id
// (TS 38.413 §9.3.1.6) shows that this gNB is described. All of them may be its cells
// even so, because a lab may number its cells freely.
func (n *Network) cellsOf(g gnb) []alert.Cell {
	var cells []alert.Cell
	isDescribed := g.isOwn
	for _, cell := range n.Cells {
		if cell.CGI.RAT != rrc.NR || n.isOwn(cell.CGI) != g.isOwn {
			continue
		}
		mapped, isMapped := n.mappedCell(cell.CGI)
		if isMapped && mapped.GNB != g.id.ID {
			continue
		}
		cells = append(cells, cell)
		hasID := uint64(cell.CGI.Cell)>>(rrc.NR.CellIdentityBits()-g.id.Bits) == uint64(g.id.ID)
		isDescribed = isDescribed || (cell.CGI.PLMN == g.id.PLMN && (isMapped || hasID))
	}
	if !isDescribed || g.hasTwin {
		return nil
	}
	return cells
}

// carriers is the cells that may broadcast one location of a session.
type carriers struct {
	coverage map[rrc.CGI]geo.Circle
	// hasUnknown says that there may be others, which may be anywhere.
	hasUnknown bool
}

func (c *carriers) add(cell alert.Cell) {
	if cell.Coverage == nil {
		c.hasUnknown = true
		return
	}
	c.coverage[cell.CGI] = *cell.Coverage
}

func (c *carriers) touch(shape geo.Shape) bool {
	footprint := geo.NewFootprint(shape)
	for _, circle := range c.coverage {
		if footprint.Touches(circle) {
			return true
		}
	}
	return false
}

// carriersOf joins the cells that a location names and those of its tracking areas. With neither, it has all.
func (n *Network) carriersOf(location free5gc.Location, gnbs []gnb) carriers {
	cells := carriers{coverage: make(map[rrc.CGI]geo.Circle)}
	for _, cgi := range location.Cells {
		if slices.ContainsFunc(gnbs, func(g gnb) bool { return n.mayHave(g, cgi) }) {
			cells.add(n.cell(cgi))
		}
	}

	isEverywhere := len(location.Cells) == 0 && len(location.TAIs) == 0
	for _, g := range gnbs {
		if cells.hasUnknown || (!isEverywhere && !g.servesAny(location.TAIs)) {
			continue
		}
		described := n.cellsOf(g)
		for _, tai := range g.tais {
			if isEverywhere || slices.Contains(location.TAIs, tai) {
				n.addTrackingArea(&cells, tai, described)
			}
		}
	}
	return cells
}

// addTrackingArea adds those of a gNB's cells that may be in one of its tracking areas.
func (n *Network) addTrackingArea(cells *carriers, tai rrc.TAI, described []alert.Cell) {
	hasCell := false
	for _, cell := range described {
		if its, isKnown := n.taiOf(cell.CGI); !isKnown || its == tai {
			cells.add(cell)
			hasCell = true
		}
	}
	cells.hasUnknown = cells.hasUnknown || !hasCell // the gNB has one there, which the configuration lacks
}

// cell has no coverage if the configuration lacks it.
func (n *Network) cell(cgi rrc.CGI) alert.Cell {
	i := slices.IndexFunc(n.Cells, func(cell alert.Cell) bool { return cell.CGI == cgi })
	if i < 0 {
		return alert.Cell{CGI: cgi}
	}
	return n.Cells[i]
}
