package sibbuilder_test

import (
	"errors"
	"testing"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// newBuilder returns a Builder on a pws.Cell with the default format and spacing.
func newBuilder(t *testing.T, config sibbuilder.Config) (*sibbuilder.Builder, *pws.Cells) {
	t.Helper()
	cells := pws.NewCells(nil)
	cell, err := cells.Add(pws.CellConfig{})
	mustSucceed(t, err)
	builder, err := sibbuilder.New(config, cell)
	mustSucceed(t, err)
	return builder, cells
}

func TestAConfigHasToAgreeWithItsWarningCell(t *testing.T) {
	tests := map[string]struct {
		change func(*sibbuilder.Config)
		want   string
	}{
		"size": {
			change: func(c *sibbuilder.Config) { c.MaxSIOctets = 100 },
			want:   "is 100 in the Config, and 200 in the pws.Cell",
		},
		"profile": {
			change: func(c *sibbuilder.Config) { c.Profile = rrc.Draft },
			want:   "profile is draft in the Config, and extended",
		},
		"technology": {
			change: func(c *sibbuilder.Config) { c.Cell.RAT = rrc.EUTRA },
			want:   "the radio access technology is",
		},
		"spacing": {
			change: func(c *sibbuilder.Config) { c.SubcarrierSpacing = 30 },
			want:   "spacing is 30 in the Config, and 15",
		},
		"cell":            {change: func(c *sibbuilder.Config) { c.Cell.Cell = 0x20 }, want: "the cell is"},
		"network":         {change: func(c *sibbuilder.Config) { c.Cell.PLMN.MNC = "01" }, want: "the cell is"},
		"tracking area":   {change: func(c *sibbuilder.Config) { c.TAC = 2 }, want: "code is 2 in the Config, and 1"},
		"unknown profile": {change: func(c *sibbuilder.Config) { c.Profile = 9 }, want: "unknown profile 9"},
		"unknown RAT":     {change: func(c *sibbuilder.Config) { c.Cell.RAT = 9 }, want: "unknown radio"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			config := sibbuilder.DefaultConfig()
			cell, err := pws.NewCells(nil).Add(pws.CellConfig{
				CGI:               config.Cell,
				TAC:               config.TAC,
				Format:            pws.Format{MaxOctets: 200},
				SubcarrierSpacing: 15,
			})
			mustSucceed(t, err)
			_, err = sibbuilder.New(config, cell)
			mustSucceed(t, err) // segments below the cell's limit do no harm

			test.change(&config)
			_, err = sibbuilder.New(config, cell)
			wantErrorWith(t, err, test.want)
		})
	}

	_, err := sibbuilder.New(sibbuilder.DefaultConfig(), nil)
	wantErrorWith(t, err, "needs a pws.Cell")
}

func TestAConfigHasToAgreeWithItsSIB1(t *testing.T) {
	sib1 := newHost(t, sibbuilder.DefaultConfig()).hasSIBs().SIB1
	tests := map[string]func(*sibbuilder.Config){
		"Cell":              func(c *sibbuilder.Config) { c.Cell.Cell++ },
		"TAC":               func(c *sibbuilder.Config) { c.TAC++ },
		"SubcarrierSpacing": func(c *sibbuilder.Config) { c.SubcarrierSpacing = 30 },
		"BCCH":              func(c *sibbuilder.Config) { c.BCCH.ModificationPeriodCoeff = 4 },
		"PCCH":              func(c *sibbuilder.Config) { c.PCCH.DefaultPagingCycle = 32 },
	}
	for field, change := range tests {
		t.Run(field, func(t *testing.T) {
			config, err := sibbuilder.Config{}.WithSIB1(sib1)
			mustSucceed(t, err)
			change(&config)
			_, err = sibbuilder.NewPlanner(config)
			wantErrorWith(t, err, field+" was changed after WithSIB1")
		})
	}
}

func TestABuilderStartsOnceAndKeepsItsHistory(t *testing.T) {
	tests := map[string][]rrc.Slot{"no Start": nil, "one Start": {0}, "two Starts": {0, 1000}}
	for name, starts := range tests {
		t.Run(name, func(t *testing.T) {
			builder, cells := newBuilder(t, sibbuilder.Config{History: &sibbuilder.TagHistory{Lost: true}})
			for _, now := range starts {
				builder.Start(now)
			}
			cells.WriteReplace(0, pws.WriteReplace{WarningType: rrc.Some(cbs.WarningTsunami)})
			if tx, _ := builder.Take(); tx.Slot != 0 {
				t.Errorf("SIB1 is in slot %d", tx.Slot)
			}

			schedule, err := builder.Schedule()
			mustSucceed(t, err)
			held := builder.History(0).Held[0]
			if tag := tagIn(schedule.Info, rrc.TypeSIB6); tag != untagged || len(held) != rrc.ValueTags {
				t.Errorf("with its history lost it uses tag %d, and counts %d tags", tag, len(held))
			}
		})
	}
}

func TestABuilderLeavesAZeroBandOut(t *testing.T) {
	builder, _ := newBuilder(t, sibbuilder.Config{})
	tx, _ := builder.Take()
	sib1, err := rrc.ParseSIB1(tx.Payload)
	mustSucceed(t, err)
	if sib1.ServingCell.Band != 0 {
		t.Errorf("SIB1 has band %d", sib1.ServingCell.Band)
	}
}

func TestAChangeNeverOvertakesAPendingOne(t *testing.T) {
	builder, _ := newBuilder(t, sibbuilder.Config{})
	builder.Start(0)
	first, err := builder.ChangeSIBs(10_000, []sibbuilder.SIB{sib9(1)}, nil)
	mustSucceed(t, err)
	second, err := builder.ChangeSIBs(0, []sibbuilder.SIB{sib9(2)}, nil)
	mustSucceed(t, err)
	if second != first {
		t.Errorf("the second change is promised for slot %d, and the first for %d", second, first)
	}
}

func TestMBSNeedsBroadcastSessionsFirst(t *testing.T) {
	builder, _ := newBuilder(t, sibbuilder.Config{})
	sibs := []rrc.EncodedSIB{{SIBType: rrc.TypeSIB20, Bytes: []byte{0}}}

	builder.BroadcastSessions(nil)
	if err := builder.CheckMBSSIBs(sibs); !errors.Is(err, sibbuilder.ErrOutOfOrder) {
		t.Errorf("CheckMBSSIBs: got %v", err)
	}
	if _, err := builder.PublishMBSSIBs(0, sibs); !errors.Is(err, sibbuilder.ErrOutOfOrder) {
		t.Errorf("PublishMBSSIBs: got %v", err)
	}

	config := mbsarea.CellConfig{CGI: sibbuilder.DefaultConfig().Cell, SubcarrierSpacing: 15}
	cell, err := mbsarea.NewCell(config, builder)
	mustSucceed(t, err)
	builder.BroadcastSessions(cell)
	mustSucceed(t, builder.CheckMBSSIBs(sibs))
	_, err = builder.PublishMBSSIBs(0, nil)
	wantErrorWith(t, err, "no MBS SIB")
}
