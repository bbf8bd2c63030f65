package pws_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

func TestConfigHasItsDefaults(t *testing.T) {
	for rat, maxOctets := range map[rrc.RAT]int{rrc.NR: 372, rrc.EUTRA: 277} {
		t.Run(rat.String(), func(t *testing.T) {
			cell, err := pws.NewCells(nil).Add(pws.CellConfig{Format: pws.Format{RAT: rat}})
			if err != nil {
				t.Fatal(err)
			}
			want := pws.CellConfig{Format: pws.Format{RAT: rat, MaxOctets: maxOctets}, SubcarrierSpacing: 15}
			if diff := cmp.Diff(want, cell.Config()); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestBadCellsNameTheCause(t *testing.T) {
	lteFormat := pws.Format{RAT: rrc.EUTRA}
	lteCGI := rrc.CGI{RAT: rrc.EUTRA, PLMN: plmn, Cell: 1 << 28}
	tests := []struct {
		name   string
		config pws.CellConfig
		want   string
	}{
		{name: "an LTE cell with NR messages", config: pws.CellConfig{CGI: lteCGI}, want: "has NR messages"},
		{name: "the reverse", config: pws.CellConfig{CGI: cgi(1), Format: lteFormat}, want: "has E-UTRA messages"},
		{name: "NR cell identity", config: pws.CellConfig{CGI: cgi(1 << 36)}, want: "more than 36 bits"},
		{name: "LTE cell identity", config: pws.CellConfig{CGI: lteCGI, Format: lteFormat}, want: "more than 28 bits"},
		{name: "TAC", config: pws.CellConfig{TAC: 1 << 24}, want: "trackingAreaCode 0x1000000"},
		{
			name:   "emergency area",
			config: pws.CellConfig{EmergencyAreas: []pws.EmergencyAreaID{1 << 24}},
			want:   "emergency area 1000000",
		},
		{name: "NR spacing", config: pws.CellConfig{SubcarrierSpacing: 20}, want: "subcarrierSpacing is 20"},
		{name: "LTE spacing", config: pws.CellConfig{Format: lteFormat, SubcarrierSpacing: 30}, want: "15 kHz, not 30"},
		{name: "primary duration", config: pws.CellConfig{PrimaryDuration: -time.Second}, want: "is -1s"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			cells := pws.NewCells(nil)
			_, err := cells.Add(test.config)
			if !errors.Is(err, rrc.ErrRange) || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
			if report := cells.WriteReplace(0, primary(1)); report.Cells != nil {
				t.Errorf("the cell was added all the same: %v", report.Cells)
			}
		})
	}
}

func TestZeroCellsTakesNoCell(t *testing.T) {
	var cells pws.Cells
	if _, err := cells.Add(pws.CellConfig{}); err == nil || !strings.Contains(err.Error(), "NewCells") {
		t.Errorf("got %v", err)
	}
	if report := cells.WriteReplace(0, primary(1)); report.Cells != nil {
		t.Errorf("completed in %v", report.Cells)
	}
}
