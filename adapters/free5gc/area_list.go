package free5gc

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// maxAreas bounds every list of a warning's areas and cells.
const maxAreas = 65535

// The alternatives of a Warning Area List. The cell lists of the restart and failure
// indications have the first two.
const (
	eutraCells = iota
	nrCells
	trackingAreas
	emergencyAreas
)

var warningAreaAlternatives = []string{
	eutraCells:     "eUTRA-CGIListForWarning",
	nrCells:        "nR-CGIListForWarning",
	trackingAreas:  "tAIListForWarning",
	emergencyAreas: "emergencyAreaIDList",
}

// warningAreaListIE is the Warning Area List (§9.3.1.37).
func warningAreaListIE(area *pws.Area) aper.IE {
	return aper.Optional(idWarningAreaList, aper.Ignore, *area != nil, func(c *aper.Codec) {
		if c.Reading() {
			// This stays if the list is of an unknown kind, which is no reason to
			// alert every cell as a nil area would.
			*area = pws.CellList{}
		}

		index := alternativeOfArea(*area)
		aper.Choice(c, &index, warningAreaAlternatives, func() {
			switch index {
			case eutraCells:
				codeAreaAs[pws.CellList](c, area, codeEUTRACGI)
			case nrCells:
				codeAreaAs[pws.CellList](c, area, codeNRCGI)
			case trackingAreas:
				codeAreaAs[pws.TAIList](c, area, codeTAI)
			case emergencyAreas:
				codeAreaAs[pws.EmergencyAreaList](c, area, codeEmergencyAreaID)
			}
		})
	})
}

func alternativeOfArea(area pws.Area) int {
	switch area := area.(type) {
	case pws.TAIList:
		return trackingAreas
	case pws.EmergencyAreaList:
		return emergencyAreas
	case pws.CellList:
		if len(area) > 0 && area[0].RAT == rrc.EUTRA {
			return eutraCells
		}
	}
	return nrCells
}

// An areaList is a pws.Area that is a list of T.
type areaList[T any] interface {
	~[]T
	pws.Area
}

// codeAreaAs codes an area as the list type L.
func codeAreaAs[L areaList[T], T any](c *aper.Codec, area *pws.Area, entry func(*aper.Codec, *T)) {
	list, _ := (*area).(L) // empty when reading
	aper.List(c, &list, 1, maxAreas, entry)
	if c.Reading() {
		*area = list
	}
}
