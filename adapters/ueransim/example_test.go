package ueransim_test

import (
	"context"
	"fmt"
	"net/netip"
	"time"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func Example() {
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()

	// The cell's end puts a node's transmissions on the link.
	node, err := plugin.New(plugin.DefaultConfig())
	if err != nil {
		fmt.Println(err)
		return
	}
	link, err := ueransim.Listen(ueransim.LinkConfig{
		Listen: netip.MustParseAddrPort("127.0.0.1:0"),
		Cells:  []rrc.CellIdentity{0x10},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	go link.Serve(ctx)
	go func() {
		for ctx.Err() == nil {
			for tx := range node.Transmissions(node.Next()) {
				link.Transmit(tx)
			}
			time.Sleep(10 * time.Millisecond)
		}
	}()

	// The UE's end receives them.
	receiver, err := ueransim.Dial(link.Addr(), rrc.Optional[rrc.CellIdentity]{})
	if err != nil {
		fmt.Println(err)
		return
	}
	defer receiver.Close()
	heard, err := receiver.Receive(ctx)
	if err != nil {
		fmt.Println("waiting for a transmission:", err)
		return
	}
	fmt.Println(heard.Channel)
	// Output: sib1
}
