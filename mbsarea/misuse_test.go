package mbsarea_test

import (
	"testing"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// anySIBs is a Scheduler that takes whatever it is given.
type anySIBs struct{}

func (anySIBs) CheckMBSSIBs([]rrc.EncodedSIB) error { return nil }

func (anySIBs) PublishMBSSIBs(now rrc.Slot, _ []rrc.EncodedSIB) (rrc.Slot, error) { return now, nil }

func TestANilSchedulerIsAnError(t *testing.T) {
	schedulers := map[string]mbsarea.Scheduler{"nil": nil, "a nil pointer": (*sibbuilder.Builder)(nil)}
	for name, scheduler := range schedulers {
		t.Run(name, func(t *testing.T) {
			_, err := mbsarea.NewCell(mbsarea.CellConfig{SubcarrierSpacing: 15}, scheduler)
			wantError(t, err, nil, "scheduler is nil")
		})
	}
}

func TestACellThatIsNotFromNewCellIsAnError(t *testing.T) {
	for name, cell := range map[string]*mbsarea.Cell{"nil": nil, "the zero value": {}} {
		t.Run(name, func(t *testing.T) {
			var cells mbsarea.Cells
			cells.Add(cell)
			_, err := cells.Set(0, session(1, nil))
			wantError(t, err, nil, "not from NewCell")
		})
	}
}

func TestRebuildingNilIsAnError(t *testing.T) {
	var failed *mbsarea.Broadcast
	_, err := failed.Rebuild(session(1, nil))
	wantError(t, err, nil, "it is nil")
}

func TestAnImpossibleConfigurationIsAnError(t *testing.T) {
	timing := func(mcch rrc.MCCHConfig) mbsarea.CellConfig {
		return mbsarea.CellConfig{Config: mbsarea.Config{MCCH: mcch}}
	}
	bySays := map[string]mbsarea.CellConfig{
		"needs an NR cell":                {CGI: rrc.CGI{RAT: rrc.EUTRA}},
		"unknown profile 3":               {Profile: 3},
		"no subcarrier spacing of 45 kHz": {SubcarrierSpacing: 45},
		"1 to 372 octets, not 2976":       {MaxSIOctets: 2976},
		"1 to 372 octets, not -1":         {MaxSIOctets: -1},
		"the SI message with SIB20 has":   {MaxSIOctets: 3},
		"mbs-NeighbourCellList":           {Config: mbsarea.Config{Neighbours: make([]rrc.NeighbourCell, 9)}},
		"shorter than its repetition":     timing(rrc.MCCHConfig{RepetitionPeriod: 8, ModificationPeriod: 4}),
		"starts in slot 10":               timing(rrc.MCCHConfig{WindowStartSlot: 10}),
		"longer than its repetition":      timing(rrc.MCCHConfig{RepetitionPeriod: 1, WindowDuration: 20}),
	}
	for says, config := range bySays {
		t.Run(says, func(t *testing.T) {
			_, err := mbsarea.Build(config)
			wantError(t, err, rrc.ErrRange, says)
			_, err = mbsarea.NewCell(config, anySIBs{})
			wantError(t, err, rrc.ErrRange, says)
		})
	}
}

func TestACellKeepsToItsSizeWhateverItsSchedulerTakes(t *testing.T) {
	cell, err := mbsarea.NewCell(mbsarea.CellConfig{MaxSIOctets: 100}, anySIBs{})
	if err != nil {
		t.Fatal(err)
	}
	var cells mbsarea.Cells
	cells.Add(cell)

	if _, err := cells.Set(0, session(1, circles(0))); err != nil {
		t.Fatal(err)
	}
	_, err = cells.Set(0, session(2, polygons(0)))
	wantError(t, err, mbsarea.ErrNoRoom, "the limit is 100")
}
