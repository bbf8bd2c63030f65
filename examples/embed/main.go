// Command embed is a small gNB that has added warnings with the plugin. Its own
// parts are an N2 association and a radio, which here only prints.
//
//	nrcast serve --config examples/embed/core.yaml
//	go run ./examples/embed
//	nrcast send --type extreme --everywhere "Leave the coast now"
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/netip"
	"os"
	"os/signal"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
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

// run is the whole integration: one node, a handler for NGAP, and a loop for the air.
func run(ctx context.Context, amf sctp.Address, radio io.Writer) error {
	node, err := plugin.New(plugin.DefaultConfig())
	if err != nil {
		return err
	}
	n2, err := connect(ctx, amf, node.Identity())
	if err != nil {
		return err
	}
	defer n2.Close()

	handler := free5gc.NewHandler(node)
	scs := node.SubcarrierSpacing()
	start := time.Now()
	for ctx.Err() == nil {
		// Wait for a PDU from the AMF, but only until the node has something to send.
		nextTransmission := start.Add(scs.Duration(node.Next()))
		pdu, err := receiveUntil(ctx, n2, nextTransmission)
		if err != nil {
			return err
		}
		now := scs.Slots(time.Since(start))

		// A PDU that the handler does not take is for the gNB's own NGAP code.
		if reply, handled := handler.Handle(now, pdu); handled {
			if err := n2.Send(ctx, reply); err != nil {
				return err
			}
		}
		for tx := range node.Transmissions(now) {
			transmit(radio, tx)
		}
	}
	return nil
}

// What follows is what a gNB has already.

// connect opens the N2 association and runs NG Setup.
func connect(ctx context.Context, amf sctp.Address, identity plugin.Identity) (*sctp.Conn, error) {
	conn, err := sctp.Dial(ctx, amf, sctp.Config{})
	if err != nil {
		return nil, err
	}
	association := free5gc.Association{Transport: conn}
	if _, err := association.Setup(ctx, free5gc.SetupRequest(identity)); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

// receiveUntil waits for a PDU. At the deadline it returns no PDU and no error.
func receiveUntil(ctx context.Context, conn *sctp.Conn, deadline time.Time) ([]byte, error) {
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	pdu, err := conn.Receive(ctx)
	if errors.Is(err, ctx.Err()) {
		return pdu, nil
	}
	return pdu, err
}

// transmit stands in for the radio. It prints all but SIB1, which comes every 160 ms.
func transmit(radio io.Writer, tx plugin.Transmission) {
	if tx.Channel != rrc.ChannelSIB1 {
		fmt.Fprintf(radio, "slot %d, cell %s, %s: %x\n", tx.Slot, tx.Cell.Cell, tx.Channel, tx.Payload)
	}
}
