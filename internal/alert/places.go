package alert

import (
	"encoding/json"
	"fmt"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// Places is an area in the notation of the command line. If it has shapes as well as
// tracking areas or cells, the latter broadcast the alert and the shapes are its geo-fence.
type Places struct {
	TAIs     []string        `json:"tais,omitzero"`
	Cells    []string        `json:"cells,omitzero"`
	Circles  []string        `json:"circles,omitzero"`
	Polygons []string        `json:"polygons,omitzero"`
	GeoJSON  json.RawMessage `json:"geojson,omitzero"`
}

// Read parses the places. Tracking areas and cells that are written without a PLMN are
// in home. The notes say what was changed in the shapes, and what looks like a slip.
func (p Places) Read(home rrc.PLMN) (area Area, notes []string, err error) {
	if area.TAIs, err = notation.All(p.TAIs, home, notation.TAI); err != nil {
		return Area{}, nil, err
	}
	if area.Cells, err = notation.All(p.Cells, home, notation.Cell); err != nil {
		return Area{}, nil, err
	}

	for i, text := range p.Circles {
		circle, remarks, err := notation.Circle(text)
		if err != nil {
			return Area{}, nil, fmt.Errorf("circle %d: %w", i+1, err)
		}
		area.Shapes = append(area.Shapes, circle)
		notes = append(notes, notation.Labelled(fmt.Sprintf("circle %d", i+1), remarks)...)
	}
	for i, text := range p.Polygons {
		polygon, remarks, err := notation.Polygon(text)
		if err != nil {
			return Area{}, nil, fmt.Errorf("polygon %d: %w", i+1, err)
		}
		area.Shapes = append(area.Shapes, polygon)
		notes = append(notes, notation.Labelled(fmt.Sprintf("polygon %d", i+1), remarks)...)
	}
	notes = notation.BriefNotes(notes)

	if p.GeoJSON != nil {
		file, err := notation.GeoJSON(p.GeoJSON)
		if err != nil {
			return Area{}, nil, fmt.Errorf("GeoJSON: %w", err)
		}
		area.Shapes = append(area.Shapes, file.Shapes...)
		notes = append(notes, file.Notes...)
	}
	return area, notes, area.checkSize()
}
