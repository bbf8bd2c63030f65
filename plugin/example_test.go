package plugin_test

import (
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func Example() {
	config := plugin.DefaultConfig()
	config.OnEvent = func(event pws.Event) { fmt.Println(event) }
	node, err := plugin.New(config)
	if err != nil {
		panic(err)
	}

	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}, Broadcasts: 1}
	if err := request.SetText(cbs.Text{Body: "Leave the coast now"}); err != nil {
		panic(err)
	}
	node.WriteReplace(0, request)

	sent := make(map[rrc.Channel]int)
	for !node.Delivered() {
		for tx := range node.Transmissions(node.Next()) {
			sent[tx.Channel]++ // a gNB would hand tx.Payload to its radio
		}
	}
	fmt.Println(sent)
	// Output:
	// 4370/0x4010 started in SIB8, 1 segment
	// 4370/0x4010 finished in SIB8 after 1 broadcast
	// map[sib1:10 si:19 short-message:8]
}

// A warning for a coast waits until a satellite's beam comes over it.
func ExampleNode_SetCoverage() {
	coast := geo.Circle{Centre: geo.Point{Latitude: 38, Longitude: 141}, Radius: 30_000}
	config := plugin.DefaultConfig()
	config.Cells[0].Satellite = &plugin.Satellite{}
	config.MappedCells = []plugin.MappedCell{{ID: 0x100, TAC: 7, Ground: coast}}
	config.OnEvent = func(event pws.Event) {
		fmt.Printf("%d s, cell %s: %s\n", event.Slot/1000, event.Cell.Cell, event)
	}
	node, err := plugin.New(config)
	if err != nil {
		panic(err)
	}

	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}, Broadcasts: 1}
	if err := request.SetText(cbs.Text{Body: "Leave the coast now"}); err != nil {
		panic(err)
	}
	fmt.Println("completed in", len(node.WriteReplace(0, request).Cells), "cells")

	// The beam flies north at 7 km/s. A real host would call SetSIB19 here too.
	for second := range 20 {
		now := rrc.Slot(1000 * second)
		centre := geo.Point{Latitude: 37 + 0.063*float64(second), Longitude: 141}
		coverage := plugin.Coverage{Footprint: geo.Circle{Centre: centre, Radius: 25_000}}
		if err := node.SetCoverage(now, config.Cells[0].ID, coverage); err != nil {
			panic(err)
		}
		for tx := range node.Transmissions(now + 999) {
			_ = tx.Payload // for the radio
		}
	}
	// Output:
	// 0 s, cell 0x100: 4370/0x4010 waiting in SIB8
	// completed in 0 cells
	// 9 s, cell 0x10: 4370/0x4010 started in SIB8, 1 segment
	// 10 s, cell 0x100: 4370/0x4010 finished in SIB8 after 1 broadcast
	// 10 s, cell 0x10: 4370/0x4010 finished in SIB8 after 1 broadcast
}
