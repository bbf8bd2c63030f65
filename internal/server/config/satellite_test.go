package config

import (
	"strings"
	"testing"
)

func withSatellite(keys string) []byte {
	return []byte(`gnb:
  mappedCells: [{nci: 0x100, position: "0,0", radius: 100km}]
  cells: [{nci: 0x1000, tac: 7, satellite: {` + keys + `}}]`)
}

func TestAConstellationIsOneEntry(t *testing.T) {
	keys := "planes: 6, perPlane: 11, altitude: 780km, inclination: 86.4, beams: 7, beamRadius: 500km"
	file, err := Parse("test.yaml", withSatellite(keys))
	if err != nil {
		t.Fatal(err)
	}
	cells := file.GNB.Node.Cells
	if len(cells) != 462 || len(file.GNB.Beams) != 462 || cells[461].ID != 0x1000+461 || cells[461].TAC != 7 {
		t.Errorf("%d cells and %d beams, the last %+v", len(cells), len(file.GNB.Beams), cells[len(cells)-1])
	}
	network := file.Network()
	if len(network.Cells) != 1 || len(network.MappedCells) != 1 || network.Cells[0].CGI.Cell != 0x100 {
		t.Errorf("the CBC has %+v, want the mapped cell alone", network)
	}
}

func TestTheCBCTakesTheMappedCellsOfAnotherNode(t *testing.T) {
	const cbc = `cbc: {mappedCells: [{nci: 5, tac: 2, gnbId: 9, position: "1,2", radius: 9km}]}`
	file, err := Parse("test.yaml", []byte(cbc))
	if err != nil {
		t.Fatal(err)
	}
	network := file.Network()
	mapped := network.MappedCells[0]
	if mapped.GNB != 9 || mapped.TAC != 2 || mapped.CGI != network.Cells[0].CGI || network.Cells[0].Coverage == nil {
		t.Errorf("got %+v", network)
	}
}

func TestMistakesInASatelliteAreNamed(t *testing.T) {
	mistakes := map[string]string{
		"":                                            "give an altitude",
		"altitude: 600m":                              "has to stay within 160 to 37000 km",
		"altitude: 600km, inclination: NaN":           "not a number from 0 to 180",
		"altitude: 18000km, eccentricity: 0.7":        "SIB19 cannot hold",
		"altitude: 600km, beam: earth-fixed":          "needs a geosynchronous orbit",
		"altitude: 600km, beam: quasi-earth-fixed":    "either an aim or a dwell",
		"altitude: 600km, aim: '0,0'":                 "has no aim",
		"altitude: 600km, dwell: 1m":                  "only a quasi-earth-fixed beam",
		"altitude: 600km, beams: 61":                  "the least elevation is 10.0°",
		"altitude: 600km, planes: 200, perPlane: 200": "at most 16384 cells",
		"longitude: 0, planes: 2":                     "has no planes",
		"longitude: 0, aim: '0,140'":                  "sees the satellite at -",
	}
	for keys, want := range mistakes {
		t.Run(keys, func(t *testing.T) {
			_, err := Parse("test.yaml", withSatellite("beamRadius: 500km, "+keys))
			if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "test.yaml:3") {
				t.Errorf("got %v, want line 3 and %q", err, want)
			}
		})
	}
}
