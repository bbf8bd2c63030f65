package config

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// CBC is the cbc section, which describes the Cell Broadcast Centre.
type CBC struct {
	cbc.Config
	// AMF is the root URL of the AMF's Namf services, or empty for the gateway in the same file.
	AMF      string
	AMFToken string

	// An identity that is written without a PLMN has a zero one here, because mcc and
	// mnc may come later in the file. [File.Network] fills it in.
	cells       []cbcCell
	mappedCells []cbcMappedCell
	geocodes    []geocodeArea
}

// A cbcCell is an entry of cbc.cells: a cell of any gNB, with its coverage.
type cbcCell struct {
	cgi      rrc.CGI
	coverage coverage
}

// A geocodeArea is an entry of cbc.geocodes: a CAP geocode, and the area that it stands for.
type geocodeArea struct {
	code alert.Geocode
	area alert.Area
}

func (f folder) readCBC(section *CBC) reader {
	return mapping(keys{
		"amf":             rootURL(&section.AMF),
		"amfToken":        text(&section.AMFToken),
		"amfTokenFile":    f.tokenFile(&section.AMFToken),
		"callback":        rootURL(&section.Callback),
		"store":           f.path(&section.Store),
		"refresh":         duration(&section.Refresh),
		"recheck":         readRecheck(&section.Network.Recheck),
		"primaryDuration": duration(&section.Network.PrimaryDuration),
		"mcc":             mcc(&section.Network.PLMN),
		"mnc":             mnc(&section.Network.PLMN),
		"cells":           list(&section.cells, readCBCCell),
		"mappedCells":     list(&section.mappedCells, readCBCMappedCell),
		"geocodes":        list(&section.geocodes, f.readGeocode),
	})
}

func readRecheck(period *time.Duration) reader {
	return parsed(period, func(text string) (time.Duration, error) {
		d, err := time.ParseDuration(text)
		if err != nil || d%time.Second != 0 {
			return 0, fmt.Errorf("%q is not a duration in whole seconds, such as 90s or 10m", text)
		}
		return d, alert.CheckRecheck(int(d.Seconds()))
	})
}

func readCBCCell(cell *cbcCell) reader {
	return mappingWithCoverage(&cell.coverage, keys{"nci": readCGI(&cell.cgi)}, "nci")
}

func (f folder) readGeocode(entry *geocodeArea) reader {
	read := f.mappingWithShapes(&entry.area.Shapes, keys{
		"name":  text(&entry.code.Name),
		"value": text(&entry.code.Value),
		"tais":  list(&entry.area.TAIs, readTAI),
		"cells": list(&entry.area.Cells, readCGI),
	}, "name", "value")
	return then(read, func() error {
		if entry.area.IsEmpty() {
			return errors.New("give tais, cells, circles, polygons or geojson")
		}
		entry.code.Name = strings.ToUpper(entry.code.Name)
		return nil
	})
}

func readCGI(cgi *rrc.CGI) reader {
	return parsed(cgi, func(text string) (rrc.CGI, error) { return notation.Cell(text, rrc.PLMN{}) })
}

func readTAI(tai *rrc.TAI) reader {
	return parsed(tai, func(text string) (rrc.TAI, error) { return notation.TAI(text, rrc.PLMN{}) })
}
