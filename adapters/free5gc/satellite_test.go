package free5gc

import (
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/plugin"
)

func TestNGSetupHasTheTrackingAreasOfMappedCellsAndNotOfBeams(t *testing.T) {
	config := plugin.DefaultConfig()
	config.Cells[0].Satellite = &plugin.Satellite{}
	config.MappedCells = []plugin.MappedCell{{ID: 0x100, TAC: 7, Ground: geo.Circle{Radius: 50_000}}}
	node, err := plugin.New(config)
	if err != nil {
		t.Fatal(err)
	}

	areas := mustParse[*NGSetupRequest](t, mustMarshal(t, SetupRequest(node.Identity()))).TrackingAreas
	if len(areas) != 1 || areas[0].TAC != 7 {
		t.Errorf("got %v, want tracking area 7 alone", areas)
	}
}
