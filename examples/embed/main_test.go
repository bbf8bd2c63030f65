package main

import (
	"context"
	"net/netip"
	"testing"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestItBroadcastsAWarning(t *testing.T) {
	core := servetest.Start(t, servetest.Gateway+servetest.CBC)
	amf, radio, ended := core.Gateway.Endpoint(), new(servetest.Log), make(chan error)
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		ended <- run(ctx, sctp.Address{AddrPort: netip.MustParseAddrPort(amf.String()), UDPPort: amf.UDPPort}, radio)
	}()
	core.Log.Await(t, "a node has joined", 1)
	result, err := core.Centre().Send(t.Context(), alert.Request{Options: alert.Options{Type: "extreme", Everywhere: true}, Text: "Go"})
	if err != nil || !result.Complete() {
		t.Errorf("%v\n%s", err, result)
	}
	radio.Await(t, "cell 0x10, si: ", 1)
	if stop(); <-ended != nil {
		t.Error("it does not end cleanly")
	}
}
