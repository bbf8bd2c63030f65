// Command embed is a small gNB that has added warnings with package live, and has
// one phone, which prints its alerts.
//
//	nrcast serve --config examples/embed/core.yaml
//	go run ./examples/embed
//	nrcast send --type extreme --everywhere "Leave the coast now"
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"net/netip"
	"os"
	"os/signal"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	amf := sctp.Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:38412")}
	err := run(ctx, amf, os.Stdout)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

// run sets up N2 as any gNB does, and adds a node and a phone.
func run(ctx context.Context, amf sctp.Address, out io.Writer) error {
	conn, err := sctp.Dial(ctx, amf, sctp.Config{})
	if err != nil {
		return err
	}
	defer conn.Close()
	setupRequest, err := free5gc.Marshal(newSetupRequest())
	if err != nil {
		return err
	}

	node, err := live.Start(live.Config{NGAP: free5gc.NGAP{}, Setup: setupRequest})
	if err != nil {
		return err
	}
	defer node.Close()

	phone := live.NewPhone(live.PhoneConfig{OnAlert: func(alert *live.Alert) { fmt.Fprintf(out, "%s\n", alert) }})
	phone.Enter(node)

	if err := conn.Send(ctx, setupRequest); err != nil {
		return err
	}
	for {
		pdu, err := conn.Receive(ctx)
		if ctx.Err() != nil {
			return nil
		}
		if err != nil {
			return err
		}

		reply, handled := node.Handle(pdu)
		if !handled {
			continue // It is for the gNB's own NGAP code, as the NG Setup Response is.
		}
		if err := conn.Send(ctx, reply); err != nil {
			return err
		}
	}
}

// newSetupRequest is something that a gNB has already.
func newSetupRequest() *free5gc.NGSetupRequest {
	home := rrc.PLMN{MCC: "208", MNC: "93"}
	network := free5gc.Network{PLMN: home, Slices: []plugin.Slice{{SST: 1}}}
	return &free5gc.NGSetupRequest{
		Node:          free5gc.NodeID{Kind: free5gc.GNB, PLMN: home, ID: 1, Bits: 32},
		Name:          "embed",
		TrackingAreas: []free5gc.TrackingArea{{TAC: 1, Networks: []free5gc.Network{network}}},
		PagingCycle:   128,
	}
}
