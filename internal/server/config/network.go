package config

import (
	"cmp"
	"slices"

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
	return network
}

func (g *GNB) addTo(network *alert.Network) {
	network.PLMN = g.Node.PLMN
	for i, cell := range g.identities {
		network.Cells = append(network.Cells, alert.Cell{CGI: cell.CGI, Coverage: g.Coverage[i]})
	}
}

func (c *CBC) addTo(network *alert.Network) {
	network.PLMN.MCC = cmp.Or(c.Network.PLMN.MCC, network.PLMN.MCC)
	network.PLMN.MNC = cmp.Or(c.Network.PLMN.MNC, network.PLMN.MNC)
	network.Recheck = c.Network.Recheck

	for _, cell := range c.cells {
		cgi := withDefaultPLMN(cell.cgi, network.PLMN)
		network.Cells = slices.DeleteFunc(network.Cells, func(earlier alert.Cell) bool { return earlier.CGI == cgi })
		network.Cells = append(network.Cells, alert.Cell{CGI: cgi, Coverage: cell.coverage.circle()})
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
