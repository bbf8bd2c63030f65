package pws

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// An Area is a Warning Area List (TS 38.413 §9.3.1.37): a [CellList], [TAIList]
// or [EmergencyAreaList]. Nil is every cell of the node, and an empty list is none.
type Area interface{ isArea() }

type (
	// A CellList names NR cells or E-UTRA cells.
	CellList []rrc.CGI
	// A TAIList names tracking areas.
	TAIList []rrc.TAI
	// An EmergencyAreaList names groups of cells that the operator has set up.
	EmergencyAreaList []EmergencyAreaID
)

func (CellList) isArea()          {}
func (TAIList) isArea()           {}
func (EmergencyAreaList) isArea() {}

// An EmergencyAreaID has 24 bits (TS 38.413 §9.3.1.48).
type EmergencyAreaID uint32

func (id EmergencyAreaID) String() string { return fmt.Sprintf("%06x", uint32(id)) }

// MarshalText returns the six hexadecimal digits.
func (id EmergencyAreaID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// A Report is a Broadcast Completed or Cancelled Area List (TS 38.413 §9.3.1.43-44).
// It has the form of the request's area, so at most one of its lists has entries.
type Report struct {
	Cells          []CellReport                  `json:"cells,omitzero"`
	TAIs           []AreaReport[rrc.TAI]         `json:"trackingAreas,omitzero"`
	EmergencyAreas []AreaReport[EmergencyAreaID] `json:"emergencyAreas,omitzero"`
}

// An AreaReport has the cells of one area in which a request took effect.
type AreaReport[ID comparable] struct {
	ID    ID           `json:"id"`
	Cells []CellReport `json:"cells"`
}

// A CellReport is one cell in which a request took effect.
type CellReport struct {
	rrc.CGI
	// Broadcasts is how often a cancelled warning had been sent in full. After
	// Cancel-All it is 0.
	Broadcasts int `json:"broadcasts,omitzero"`
}

// AllCells returns the cells of all three lists.
func (r Report) AllCells() []CellReport {
	cells := append([]CellReport(nil), r.Cells...)
	for _, area := range r.TAIs {
		cells = append(cells, area.Cells...)
	}
	for _, area := range r.EmergencyAreas {
		cells = append(cells, area.Cells...)
	}
	return cells
}
