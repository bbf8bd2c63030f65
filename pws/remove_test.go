package pws_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

func TestARemovedMappedCellLeavesNoTrace(t *testing.T) {
	ground := geo.Circle{Radius: 50_000}
	configOf := func(id rrc.CellIdentity, maxOctets int) pws.CellConfig {
		format := pws.Format{MaxOctets: maxOctets}
		return pws.CellConfig{CGI: cgi(id), Format: format, SubcarrierSpacing: 15, PrimaryDuration: time.Minute}
	}
	cells := pws.NewCells(nil)
	removed, err := cells.AddMapped(configOf(1, 372), ground)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := cells.AddMapped(configOf(2, 100), ground); err != nil {
		t.Fatal(err)
	}
	beam, err := cells.AddBeam(configOf(3, 372))
	if err != nil {
		t.Fatal(err)
	}
	if err := beam.Move(0, ground, []*pws.MappedCell{removed}); err != nil {
		t.Fatal(err)
	}

	cells.Remove(0, cgi(1))
	if _, err := cells.AddBeam(configOf(4, 100)); err != nil {
		t.Errorf("a beam still has to suit it: %v", err)
	}
	if beam.Move(0, ground, []*pws.MappedCell{removed}) == nil {
		t.Error("a beam can still cover it")
	}
}
