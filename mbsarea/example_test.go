package mbsarea_test

import (
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func Example() {
	config := plugin.DefaultConfig()
	config.OnSession = func(event mbsarea.Event) { fmt.Println(event) }
	node, _ := plugin.New(config)

	taiwan := geo.Circle{Centre: geo.Point{Latitude: 23.7, Longitude: 121}, Radius: 220_000}
	_, _ = node.SetSession(0, mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: []geo.Shape{taiwan}})

	var mcch rrc.MBSBroadcastConfiguration
	for !node.Delivered() {
		for tx := range node.Transmissions(node.Next()) {
			if tx.Channel == rrc.ChannelMCCH {
				mcch, _ = rrc.ParseMCCH(tx.Payload, config.Profile)
			}
		}
	}
	fmt.Println("in area", mcch.Sessions[0].Areas)
	// Output:
	// session 000001-208-93 started, its areas enlarged by less than 0.1%
	// in area [1]
}
