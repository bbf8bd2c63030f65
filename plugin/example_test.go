package plugin_test

import (
	"fmt"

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
