package main

import (
	"context"
	"net/netip"
	"testing"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestItsPhoneShowsAWarning(t *testing.T) {
	core := servetest.Start(t, servetest.Gateway+servetest.CBC)
	endpoint := core.Gateway.Endpoint()
	amf := sctp.Address{AddrPort: netip.MustParseAddrPort(endpoint.String()), UDPPort: endpoint.UDPPort}
	screen := new(servetest.Log)

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- run(ctx, amf, screen) }()
	core.Log.Await(t, "a node has joined", 1)

	request := alert.Request{Options: alert.Options{Type: "extreme", Everywhere: true}, Text: "Go"}
	result, err := core.Centre().Send(t.Context(), request)
	if err != nil || !result.Complete() {
		t.Errorf("%v\n%s", err, result)
	}
	screen.Await(t, `: "Go"`, 1)

	stop()
	if err := <-ended; err != nil {
		t.Errorf("it does not end cleanly: %v", err)
	}
}
