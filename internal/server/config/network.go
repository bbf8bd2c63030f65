package config

import (
	"cmp"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// Network returns the PLMN, the cells and the geocodes that alerts are planned with. It
// takes them from the gnb and cbc sections, where the file has those, and cbc overrides gnb.
func (file *File) Network() alert.Network {
	network := alert.Network{
		PLMN:     plugin.DefaultConfig().PLMN,
		Geocodes: make(map[alert.Geocode]alert.Area),
	}
	if file.GNB != nil {
		file.GNB.addTo(&network)
	}
	if file.CBC != nil {
		file.CBC.addTo(&network)
	}
	if file.Gateway != nil && file.Gateway.StandIn != nil {
		coverage := file.Gateway.StandIn.Coverage
		mayBeListed := coverage == nil && file.CBC != nil && file.CBC.cells != nil
		network.Unlisted = rrc.Optional[*geo.Circle]{Value: coverage, Present: !mayBeListed}
	}
	return network
}

func (g *GNB) addTo(network *alert.Network) {
	network.PLMN = g.Node.PLMN
	network.PrimaryDuration = g.Node.PrimaryDuration
	for i, cell := range g.identities {
		if !cell.Satellite {
			network.Cells = append(network.Cells, alert.Cell{CGI: cell.CGI, Coverage: g.Coverage[i]})
		}
	}
	for _, cell := range g.Node.MappedCells {
		cgi := rrc.CGI{PLMN: g.Node.PLMN, Cell: cell.ID}
		network.Cells = append(network.Cells, alert.Cell{CGI: cgi, Coverage: &cell.Ground})
		network.MappedCells = append(network.MappedCells, alert.MappedCell{CGI: cgi, TAC: cell.TAC, GNB: g.Node.ID})
	}
}

// addTo puts the cell in place of any that has its identity, and returns that with its PLMN.
func (c *cbcCell) addTo(network *alert.Network) rrc.CGI {
	cgi := withDefaultPLMN(c.cgi, network.PLMN)
	network.Cells = slices.DeleteFunc(network.Cells, func(earlier alert.Cell) bool { return earlier.CGI == cgi })
	network.Cells = append(network.Cells, alert.Cell{CGI: cgi, Coverage: c.coverage.circle()})
	return cgi
}

func (c *CBC) addTo(network *alert.Network) {
	network.PLMN.MCC = cmp.Or(c.Network.PLMN.MCC, network.PLMN.MCC)
	network.PLMN.MNC = cmp.Or(c.Network.PLMN.MNC, network.PLMN.MNC)
	network.Recheck = c.Network.Recheck
	network.PrimaryDuration = cmp.Or(c.Network.PrimaryDuration, network.PrimaryDuration)

	for _, cell := range c.cells {
		cell.addTo(network)
	}
	for _, cell := range c.mappedCells {
		cgi := cell.addTo(network)
		network.MappedCells = append(network.MappedCells, alert.MappedCell{CGI: cgi, TAC: cell.tac, GNB: cell.gnb})
	}

	for _, entry := range c.geocodes {
		area := network.Geocodes[entry.code] // entries with the same code add up
		for _, tai := range entry.area.TAIs {
			tai.PLMN = cmp.Or(tai.PLMN, network.PLMN)
			area.TAIs = append(area.TAIs, tai)
		}
		for _, cgi := range entry.area.Cells {
			area.Cells = append(area.Cells, withDefaultPLMN(cgi, network.PLMN))
		}
		area.Shapes = append(area.Shapes, entry.area.Shapes...)
		network.Geocodes[entry.code] = area
	}
}

func withDefaultPLMN(cgi rrc.CGI, plmn rrc.PLMN) rrc.CGI {
	cgi.PLMN = cmp.Or(cgi.PLMN, plmn)
	return cgi
}
