package free5gc

import (
	"github.com/free5gc/ngap/ie"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// maxAreas bounds every list of a warning's areas and cells.
const maxAreas = 65535

func codeEmergencyArea(c *codec, id *pws.EmergencyAreaID) { bitString(c, id, 24) }

// areaField is the Warning Area List (§9.3.1.37).
func areaField(area *pws.Area) field {
	const byTAI, byEmergencyArea, alternatives = 2, 3, 4
	return optional(ie.ProtocolIEIDWarningAreaList, Ignore, *area != nil, func(c *codec) {
		cells, _ := (*area).(pws.CellList)
		tais, hasTAIs := (*area).(pws.TAIList)
		emergencyAreas, hasEmergencyAreas := (*area).(pws.EmergencyAreaList)
		index := 0
		switch {
		case hasTAIs:
			index = byTAI
		case hasEmergencyAreas:
			index = byEmergencyArea
		case len(cells) > 0:
			index = ratIndex(cells[0].RAT)
		}

		switch known := choice(c, &index, alternatives); {
		case !known:
			// An area of a kind that we do not know is no reason to alert every cell.
			*area = pws.CellList{}
		case index == byTAI:
			list(c, &tais, maxAreas, codeTAI)
			*area = tais
		case index == byEmergencyArea:
			list(c, &emergencyAreas, maxAreas, codeEmergencyArea)
			*area = emergencyAreas
		default:
			list(c, &cells, maxAreas, codeCGI(ratsInOrder[index]))
			*area = cells
		}
	})
}

// reportField is the Broadcast Completed Area List or, with the count of each
// cell, the Broadcast Cancelled Area List (§9.3.1.43, §9.3.1.44).
func reportField(id int64, report *pws.Report) field {
	const byCell, byTAI, byEmergencyArea, forms = 0, 1, 2, 3
	all := report.AllCells()
	return optional(id, Ignore, len(all) > 0, func(c *codec) {
		index := byCell
		if len(report.TAIs) > 0 {
			index = byTAI
		} else if len(report.EmergencyAreas) > 0 {
			index = byEmergencyArea
		}
		if len(all) > 0 {
			index += forms * ratIndex(all[0].RAT)
		}
		if !choice(c, &index, 2*forms) {
			return
		}

		cell := codeCellReport(ratsInOrder[index/forms], id == ie.ProtocolIEIDBroadcastCancelledAreaList)
		switch index % forms {
		case byCell:
			list(c, &report.Cells, maxAreas, cell)
		case byTAI:
			list(c, &report.TAIs, maxAreas, codeAreaReport(codeTAI, cell))
		case byEmergencyArea:
			list(c, &report.EmergencyAreas, maxAreas, codeAreaReport(codeEmergencyArea, cell))
		}
	})
}

func codeCellReport(rat rrc.RAT, counted bool) func(*codec, *pws.CellReport) {
	const overflowed = 65535
	cgi := codeCGI(rat)
	return func(c *codec, cell *pws.CellReport) {
		c.sequence(func() {
			if cgi(c, &cell.CGI); counted {
				cell.Broadcasts = min(cell.Broadcasts, overflowed)
				integer(c, &cell.Broadcasts, 0, overflowed)
			}
		})
	}
}

func codeAreaReport[ID comparable](id func(*codec, *ID), cell func(*codec, *pws.CellReport)) func(*codec, *pws.AreaReport[ID]) {
	return func(c *codec, area *pws.AreaReport[ID]) {
		c.sequence(func() {
			id(c, &area.ID)
			list(c, &area.Cells, maxAreas, cell)
		})
	}
}
