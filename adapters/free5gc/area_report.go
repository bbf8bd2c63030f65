package free5gc

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A reportType is the Broadcast Completed Area List (§9.3.1.43) or the Broadcast
// Cancelled Area List (§9.3.1.44). Each is a choice of three groupings of E-UTRA
// cells, followed by the same three of NR cells.
type reportType struct {
	id           aper.ID
	alternatives []string
	// cellLists has, for each alternative, the name of the list of cells in an area.
	cellLists []string
	// hasCounts says that each cell comes with its Number of Broadcasts.
	hasCounts bool
}

// The groupings of cells, in the order of the alternatives.
const (
	byCell = iota
	byTAI
	byEmergencyArea
	groupings
)

var completedAreaList = reportType{
	id: idBroadcastCompletedAreaList,
	alternatives: []string{
		"cellIDBroadcastEUTRA", "tAIBroadcastEUTRA", "emergencyAreaIDBroadcastEUTRA",
		"cellIDBroadcastNR", "tAIBroadcastNR", "emergencyAreaIDBroadcastNR",
	},
	cellLists: []string{
		"", "completedCellsInTAI-EUTRA", "completedCellsInEAI-EUTRA",
		"", "completedCellsInTAI-NR", "completedCellsInEAI-NR",
	},
}

var cancelledAreaList = reportType{
	id: idBroadcastCancelledAreaList,
	alternatives: []string{
		"cellIDCancelledEUTRA", "tAICancelledEUTRA", "emergencyAreaIDCancelledEUTRA",
		"cellIDCancelledNR", "tAICancelledNR", "emergencyAreaIDCancelledNR",
	},
	cellLists: []string{
		"", "cancelledCellsInTAI-EUTRA", "cancelledCellsInEAI-EUTRA",
		"", "cancelledCellsInTAI-NR", "cancelledCellsInEAI-NR",
	},
	hasCounts: true,
}

// ie returns the IE for a report. A report without cells is left out.
func (t *reportType) ie(report *pws.Report) aper.IE {
	cells := report.AllCells()
	return aper.Optional(t.id, aper.Ignore, len(cells) > 0, func(c *aper.Codec) {
		index := groupingOf(report)
		if len(cells) > 0 && cells[0].RAT != rrc.EUTRA {
			index += groupings
		}
		aper.Choice(c, &index, t.alternatives, func() { t.codeAlternative(c, index, report) })
	})
}

func groupingOf(report *pws.Report) int {
	switch {
	case len(report.TAIs) > 0:
		return byTAI
	case len(report.EmergencyAreas) > 0:
		return byEmergencyArea
	}
	return byCell
}

func (t *reportType) codeAlternative(c *aper.Codec, index int, report *pws.Report) {
	rat := rrc.EUTRA
	if index >= groupings {
		rat = rrc.NR
	}
	codeCells := func(c *aper.Codec, cells *[]pws.CellReport) {
		aper.List(c, cells, 1, maxAreas, func(c *aper.Codec, cell *pws.CellReport) { t.codeCell(c, cell, rat) })
	}

	switch index % groupings {
	case byCell:
		codeCells(c, &report.Cells)
	case byTAI:
		aper.List(c, &report.TAIs, 1, maxAreas, func(c *aper.Codec, area *pws.AreaReport[rrc.TAI]) {
			c.Sequence(func() {
				codeTAI(c.Component("tAI"), &area.ID)
				codeCells(c.Component(t.cellLists[index]), &area.Cells)
			})
		})
	case byEmergencyArea:
		aper.List(c, &report.EmergencyAreas, 1, maxAreas, func(c *aper.Codec, area *emergencyAreaReport) {
			c.Sequence(func() {
				codeEmergencyAreaID(c.Component("emergencyAreaID"), &area.ID)
				codeCells(c.Component(t.cellLists[index]), &area.Cells)
			})
		})
	}
}

type emergencyAreaReport = pws.AreaReport[pws.EmergencyAreaID]

func (t *reportType) codeCell(c *aper.Codec, cell *pws.CellReport, rat rrc.RAT) {
	c.Sequence(func() {
		if rat == rrc.EUTRA {
			codeEUTRACGI(c.Component("eUTRA-CGI"), &cell.CGI)
		} else {
			codeNRCGI(c.Component("nR-CGI"), &cell.CGI)
		}
		if t.hasCounts {
			codeNumberOfBroadcasts(c.Component("numberOfBroadcasts"), &cell.Broadcasts)
		}
	})
}

// codeNumberOfBroadcasts sends a count beyond the field's range as the highest
// value, which means that the counter has overflowed.
func codeNumberOfBroadcasts(c *aper.Codec, broadcasts *int) {
	count := min(*broadcasts, maxBroadcasts)
	aper.Integer(c, &count, 0, maxBroadcasts)
	if c.Reading() {
		*broadcasts = count
	}
}
