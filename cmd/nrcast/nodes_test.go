package main

import (
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestNodesListsTheCellsThatAreConfiguredOrNamed(t *testing.T) {
	t.Parallel()
	// The node is gNB 1. It has to name 0x21 itself, 0x11 begins with its id, and 0x30 is another's.
	lab := servetest.Start(t, servetest.Gateway+`
gnb: {linkIp: '127.0.0.1:0', cells: [{nci: 0x21}, {nci: 0x10}]}
cbc:
  cells: [{nci: 0x11, position: "0,0", radius: 1km}, {nci: 0x30, position: "0,0", radius: 1km}]
`)
	mustRun(t, "send", "--server", lab.HTTP.URL(), "--type", "severe", "--everywhere", "Go")
	output := mustRun(t, "nodes", "--server", lab.HTTP.URL())
	wantInOrder(t, output, "gNB 1 of 208/93: connected", "  has cells 0x10, 0x11, 0x21\n")
}
