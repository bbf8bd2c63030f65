package main

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// A serviceArea is where an MBS session is broadcast, as Namf needs it.
type serviceArea struct {
	location free5gc.Location
	cellTAIs map[rrc.CGI]rrc.TAI
	notes    []string // how the shapes were read, and enlarged to fit their coding
}

// parseServiceArea reads the area flags of an mbs command. Each shape becomes an intended service area.
func parseServiceArea(places alert.Places, home rrc.PLMN) (serviceArea, error) {
	area := serviceArea{cellTAIs: make(map[rrc.CGI]rrc.TAI)}
	for _, text := range places.Cells {
		cell, tai, err := parseCellAtTAI(text, home)
		if err != nil {
			return serviceArea{}, err
		}
		area.location.Cells = append(area.location.Cells, cell)
		area.cellTAIs[cell] = tai
	}

	places.Cells = nil // the other flags are read as for an alert
	rest, notes, err := places.Read(home)
	if err != nil {
		return serviceArea{}, err
	}
	area.location.TAIs = rest.TAIs
	area.notes = notes

	growths, err := area.location.AddShapes(rest.Shapes...)
	if err != nil {
		return serviceArea{}, err
	}
	for i, growth := range growths {
		area.notes = append(area.notes, fmt.Sprintf("area %d is %s", i+1, growth))
	}
	return area, nil
}

// parseCellAtTAI reads an NR cell with its tracking area, as in 0x10@1.
func parseCellAtTAI(text string, home rrc.PLMN) (rrc.CGI, rrc.TAI, error) {
	cellText, taiText, found := strings.Cut(text, "@")
	cell, cellErr := notation.Cell(cellText, home)
	tai, taiErr := notation.TAI(taiText, home)
	if !found || cellErr != nil || taiErr != nil || cell.RAT != rrc.NR {
		err := usageErrorf("--cell %q: Namf needs an NR cell with its tracking area, as in 0x10@1", text)
		return rrc.CGI{}, rrc.TAI{}, err
	}
	return cell, tai, nil
}
