package namf

import (
	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/rrc"
)

// serviceArea is an MbsServiceArea. It adds to the library's model the intended
// service areas of Release 19.
type serviceArea struct {
	models.MbsServiceArea
	Intended [][]byte `json:"intendedServAreaList,omitempty"`
}

// serviceAreaInfo is an MbsServiceAreaInfo: one area of a location-dependent session.
type serviceAreaInfo struct {
	ID   uint16       `json:"areaSessionId"`
	Area *serviceArea `json:"mbsServiceArea"`
}

// serviceAreaModel converts a location. Namf, unlike NGAP, gives each cell with
// its tracking area, which is taken from cellTAIs.
func serviceAreaModel(location free5gc.Location, cellTAIs map[rrc.CGI]rrc.TAI) *serviceArea {
	area := new(serviceArea)
	area.TaiList = convertAll(location.TAIs, taiModel)
	for _, cell := range location.Cells {
		tai := taiModel(cellTAIs[cell])
		area.NcgiList = append(area.NcgiList, models.NcgiTai{Tai: &tai, CellList: []models.Ncgi{cgiModel(cell)}})
	}
	for _, intended := range location.IntendedAreas {
		area.Intended = append(area.Intended, intended)
	}
	return area
}

// location converts a service area, and adds the tracking area of each of its cells to cellTAIs.
func (r *modelReader) location(area *serviceArea, cellTAIs map[rrc.CGI]rrc.TAI) free5gc.Location {
	if area == nil {
		r.fail(missing("mbsServiceArea"))
		return free5gc.Location{}
	}

	location := free5gc.Location{TAIs: convertAll(area.TaiList, r.tai)}
	for _, group := range area.NcgiList {
		tai, cells := r.cellsOfTAI(group)
		location.Cells = append(location.Cells, cells...)
		for _, cell := range cells {
			cellTAIs[cell] = tai
		}
	}
	for _, intended := range area.Intended {
		location.IntendedAreas = append(location.IntendedAreas, intended)
	}
	return location
}

// cellsOfTAI converts an NcgiTai, which is a tracking area with some of its cells.
func (r *modelReader) cellsOfTAI(group models.NcgiTai) (rrc.TAI, []rrc.CGI) {
	if len(group.CellList) == 0 {
		r.fail(missing("cellList"))
	}
	cells := convertAll(group.CellList, r.cgi)

	var tai models.Tai // an absent one is refused as an empty one is
	if group.Tai != nil {
		tai = *group.Tai
	}
	return r.tai(tai), cells
}
