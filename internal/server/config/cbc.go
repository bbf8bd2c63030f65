package config

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// CBC is the section for a cell broadcast centre.
type CBC struct {
	cbc.Config
	// AMF is the root of its Namf services. It is empty for the gateway in this file.
	AMF, AMFToken string

	// Until the network is known, identities without one have a zero PLMN.
	cells    []knownCell
	geocodes []geocode
}

type knownCell struct {
	cgi      rrc.CGI
	coverage coverage
}

type geocode struct {
	alert.Geocode
	alert.Area
}

func (f folder) readCBC(section *CBC) reader {
	return keys{
		"amf":          rootURL(&section.AMF),
		"amfToken":     text(&section.AMFToken),
		"amfTokenFile": f.token(&section.AMFToken),
		"callback":     rootURL(&section.Callback),
		"store":        f.path(&section.Store),
		"refresh":      duration(&section.Refresh),
		"mcc":          mcc(&section.Network.PLMN),
		"mnc":          mnc(&section.Network.PLMN),
		"cells":        list(&section.cells, func(c *knownCell) reader { return c.coverage.readBeside(keys{"nci": readCGI(&c.cgi)}, "nci") }),
		"geocodes":     list(&section.geocodes, f.readGeocode),
	}.read()
}

func readCGI(cgi *rrc.CGI) reader {
	return parsed(cgi, func(text string) (rrc.CGI, error) { return notation.Cell(text, rrc.PLMN{}) })
}

func readTAI(tai *rrc.TAI) reader {
	return parsed(tai, func(text string) (rrc.TAI, error) { return notation.TAI(text, rrc.PLMN{}) })
}

func (f folder) readGeocode(code *geocode) reader {
	return then(f.withShapes(&code.Shapes, keys{
		"name": text(&code.Name), "value": text(&code.Value), "tais": list(&code.TAIs, readTAI), "cells": list(&code.Cells, readCGI),
	}).read("name", "value"), func() error {
		if code.Name = strings.ToUpper(code.Name); code.IsEmpty() {
			return errors.New("give tais, cells, circles, polygons or geojson")
		}
		return nil
	})
}

// Network returns what the file says of places, with or without a cbc section.
func (file *File) Network() alert.Network {
	section, home := cmp.Or(file.CBC, new(CBC)), plugin.DefaultConfig().PLMN
	network := alert.Network{Geocodes: make(map[alert.Geocode]alert.Area)}
	if file.GNB != nil {
		home = file.GNB.Node.PLMN
		for i, cell := range file.GNB.cells {
			network.Cells = append(network.Cells, alert.Cell{CGI: cell.CGI, Coverage: file.GNB.Coverage[i]})
		}
	}
	network.PLMN = rrc.PLMN{MCC: cmp.Or(section.Network.PLMN.MCC, home.MCC), MNC: cmp.Or(section.Network.PLMN.MNC, home.MNC)}
	for _, cell := range section.cells {
		cell.cgi.PLMN = cmp.Or(cell.cgi.PLMN, network.PLMN)
		network.Cells = append(slices.DeleteFunc(network.Cells, func(c alert.Cell) bool { return c.CGI == cell.cgi }), alert.Cell{CGI: cell.cgi, Coverage: cell.coverage.circle()})
	}
	for _, code := range section.geocodes {
		area := network.Geocodes[code.Geocode]
		for _, tai := range code.TAIs {
			area.TAIs = append(area.TAIs, rrc.TAI{PLMN: cmp.Or(tai.PLMN, network.PLMN), TAC: tai.TAC})
		}
		for _, cell := range code.Cells {
			area.Cells = append(area.Cells, rrc.CGI{RAT: cell.RAT, PLMN: cmp.Or(cell.PLMN, network.PLMN), Cell: cell.Cell})
		}
		area.Shapes = append(area.Shapes, code.Shapes...)
		network.Geocodes[code.Geocode] = area
	}
	return network
}
