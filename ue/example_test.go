package ue_test

import (
	"fmt"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/ue"
)

func Example() {
	node, err := plugin.New(plugin.DefaultConfig())
	if err != nil {
		panic(err)
	}
	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}, Broadcasts: 1}
	if err := request.SetText(cbs.Text{Body: "Leave the coast now"}); err != nil {
		panic(err)
	}
	node.WriteReplace(0, request)

	phone := ue.New(ue.Config{ID: 42})
	phone.EnterCell(0)
	for tx := range node.Transmissions(100) {
		for _, event := range phone.Receive(tx.Slot, tx.Channel, tx.Payload) {
			fmt.Println(event)
		}
	}
	// Output:
	// camps on 208/93 NR cell 0x10
	// reads SIB8 (value tag 0)
	// shows 4370/0x4010 (national alert): "Leave the coast now"
}
