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
// in home. holes is the number of holes in GeoJSON polygons, which the area has filled.
func (p Places) Read(home rrc.PLMN) (area Area, holes int, err error) {
	if area.TAIs, err = notation.All(p.TAIs, home, notation.TAI); err != nil {
		return Area{}, 0, err
	}
	if area.Cells, err = notation.All(p.Cells, home, notation.Cell); err != nil {
		return Area{}, 0, err
	}

	for i, text := range p.Circles {
		circle, err := notation.Circle(text)
		if err != nil {
			return Area{}, 0, fmt.Errorf("circle %d: %w", i+1, err)
		}
		area.Shapes = append(area.Shapes, circle)
	}
	for i, text := range p.Polygons {
		polygon, err := notation.Polygon(text)
		if err != nil {
			return Area{}, 0, fmt.Errorf("polygon %d: %w", i+1, err)
		}
		area.Shapes = append(area.Shapes, polygon)
	}

	if p.GeoJSON != nil {
		file, err := notation.GeoJSON(p.GeoJSON)
		if err != nil {
			return Area{}, 0, fmt.Errorf("GeoJSON: %w", err)
		}
		area.Shapes = append(area.Shapes, file.Shapes...)
		holes = file.Holes
	}
	return area, holes, area.checkSize()
}
