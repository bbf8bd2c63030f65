package config

import (
	"errors"
	"math"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// readMappedCell reads an entry of gnb.mappedCells.
func readMappedCell(cell *plugin.MappedCell) reader {
	defaults := plugin.DefaultConfig().Cells[0]
	cell.TAC = defaults.TAC
	cell.EmergencyAreas = defaults.EmergencyAreas
	return mapping(keys{
		"nci":            number(&cell.ID, 0, maxNCI),
		"tac":            code24(&cell.TAC),
		"emergencyAreas": list(&cell.EmergencyAreas, code24[pws.EmergencyAreaID]),
		"position":       readPoint(&cell.Ground.Centre),
		"radius":         parsed(&cell.Ground.Radius, notation.Distance),
	}, "nci", "position", "radius")
}

// A cbcMappedCell is an entry of cbc.mappedCells: a mapped cell of any gNB.
type cbcMappedCell struct {
	cbcCell
	tac rrc.TAC
	gnb uint32
}

func readCBCMappedCell(cell *cbcMappedCell) reader {
	return mappingWithCoverage(&cell.coverage, keys{
		"nci":   readCGI(&cell.cgi),
		"tac":   code24(&cell.tac),
		"gnbId": number(&cell.gnb, 0, math.MaxUint32),
	}, "nci", "tac", "gnbId", "position", "radius")
}

// checkMappedCells finds beams without ground to serve.
func (g *GNB) checkMappedCells() error {
	if g.Beams != nil && len(g.Node.MappedCells) == 0 {
		return errors.New("a satellite needs mappedCells, which are the ground that alerts are sent to")
	}
	return nil
}
