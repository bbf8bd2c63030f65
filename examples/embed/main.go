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
	err := run(ctx, sctp.Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:38412")}, os.Stdout)
	if stop(); err != nil {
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
	handler, start := free5gc.NewHandler(node), time.Now()
	for ctx.Err() == nil && err == nil {
		var pdu []byte
		pdu, err = receiveUntil(ctx, n2, start.Add(node.SubcarrierSpacing().Duration(node.Next())))
		now := node.SubcarrierSpacing().Slots(time.Since(start))
		if reply, handled := handler.Handle(now, pdu); handled { // any other PDU stays the gNB's
			err = n2.Send(ctx, reply)
		}
		for tx := range node.Transmissions(now) {
			transmit(radio, tx)
		}
	}
	return err
}

// What follows is what a gNB has already.

func connect(ctx context.Context, amf sctp.Address, identity plugin.Identity) (*sctp.Conn, error) {
	conn, err := sctp.Dial(ctx, amf, sctp.Config{})
	if err != nil {
		return nil, err
	}
	if _, err := (free5gc.Association{Transport: conn}).Setup(ctx, free5gc.SetupRequest(identity)); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

// receiveUntil returns no PDU and no error when the time has come.
func receiveUntil(ctx context.Context, conn *sctp.Conn, deadline time.Time) ([]byte, error) {
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	pdu, err := conn.Receive(ctx)
	if errors.Is(err, ctx.Err()) {
		return pdu, nil
	}
	return pdu, err
}

func transmit(radio io.Writer, tx plugin.Transmission) {
	if tx.Channel != rrc.ChannelSIB1 {
		fmt.Fprintf(radio, "slot %d, cell %s, %s: %x\n", tx.Slot, tx.Cell.Cell, tx.Channel, tx.Payload)
	}
}
