package free5gc_test

import (
	"encoding/hex"
	"fmt"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/plugin"
)

func ExampleHandler() {
	node, _ := plugin.New(plugin.DefaultConfig())
	pdu, _ := hex.DecodeString("00330021000005002300021100005f00026410005700020000002f00020000007d40020180")

	reply, handled := free5gc.NewHandler(node).Handle(0, pdu)
	fmt.Printf("%t %x\n", handled, reply)
	for tx := range node.Transmissions(0) {
		fmt.Println(tx.Channel, len(tx.Payload))
	}
	// Output:
	// true 2033001f000003002300021100005f00026410000d400c6000000002f8390000000100
	// sib1 48
	// short-message 1
	// si 8
}

func ExampleFailureIndication() {
	node, _ := plugin.New(plugin.DefaultConfig())

	cells, _ := node.FailCells(0, 0x10)
	failure, _ := free5gc.Marshal(free5gc.FailureIndication(node.Identity(), cells...))

	cells, _ = node.RestartCells(1000, 0x10)
	indications := free5gc.RestartIndications(node.Identity(), cells...)
	restart, _ := free5gc.Marshal(indications[0])

	fmt.Printf("%x\n%x\n", failure[:2], restart[:2]) // procedures 33 and 34
	// Output:
	// 0021
	// 0022
}
