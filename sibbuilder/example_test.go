package sibbuilder_test

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

func Example() {
	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}}
	textErr := request.SetText(cbs.Text{Body: "Leave the coast now"})
	encoded, encodeErr := pws.Format{}.SIMessages(&request, nil)
	planner, err := sibbuilder.NewPlanner(sibbuilder.DefaultConfig()) // or config.WithSIB1(yours)
	if err := errors.Join(textErr, encodeErr, err); err != nil {
		panic(err)
	}

	warnings := []sibbuilder.Warning{{Type: rrc.TypeSIB8, Segments: encoded.SIB8}}
	schedule, err := planner.Update(0, sibbuilder.Content{Warnings: warnings}) // again on each change
	if err != nil {
		panic(err)
	}
	sib8 := schedule.Info.Messages[0].SIBs[0] // schedule.SIB1 has the bytes
	fmt.Println(sib8.Type, "valueTag", sib8.ValueTag.Value, "pwsValidityTime", schedule.Info.PWSValidityTime)
	// Output: SIB8 valueTag 0 pwsValidityTime min10
}

func ExampleBuilder() {
	cells := pws.NewCells(nil)
	warnings, err := cells.Add(pws.CellConfig{})
	if err != nil {
		panic(err)
	}
	config := sibbuilder.DefaultConfig()
	config.PCCH.FrameOffset = 12
	builder, err := sibbuilder.New(config, warnings)
	if err != nil {
		panic(err)
	}

	builder.Start(0)
	cells.WriteReplace(0, pws.WriteReplace{WarningType: rrc.Some(cbs.WarningTsunami)})
	for builder.Next() <= 160 {
		if tx, ok := builder.Take(); ok {
			fmt.Print(tx.Slot, ":", tx.Channel, " ")
		}
	}
	// Output: 0:sib1 0:si 40:short-message 80:si 160:sib1 160:si
}
