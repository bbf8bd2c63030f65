package integration

import (
	"bytes"
	"context"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/sim/loopback"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestWarningOverSCTP(t *testing.T) {
	tests := []struct {
		name     string
		amf, gnb sctp.Mode
		need     func(testing.TB)
	}{
		{name: "over UDP", amf: sctp.UDP, gnb: sctp.UDP, need: func(testing.TB) {}},
		{name: "kernel", amf: sctp.Kernel, gnb: sctp.Kernel, need: testenv.NeedKernelSCTP},
		{name: "kernel AMF", amf: sctp.Kernel, gnb: sctp.UDP, need: testenv.NeedKernelSCTPOverUDP},
		{name: "kernel gNB", amf: sctp.UDP, gnb: sctp.KernelUDP, need: testenv.NeedKernelSCTPOverUDP},
	}
	requests := []struct {
		vector        string
		octets, cells int
	}{
		{vector: "etws-both", octets: 549, cells: 3001},
		{vector: "largest", octets: 10_680, cells: 3001},
		{vector: "cmas-3000-cells", octets: 24_143, cells: 1},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.need(t)
			lab := startLargeLab(t, test.amf, test.gnb)
			phone := lab.Add("", ue.Config{ID: 777})

			for _, request := range requests {
				vector := vectors.NamedNGAP(t, request.vector)
				if len(vector.Hex) != request.octets {
					t.Fatalf("%s has %d octets, want %d", vector.Name, len(vector.Hex), request.octets)
				}
				key := startWarning(t, lab, vector, request.cells)
				lab.Run(5 * time.Second)
				wantShown(t, phone, key, vector)
				cancelWarning(t, lab, key, request.cells)
			}

			latecomer := lab.Add("", ue.Config{})
			lab.Run(6 * time.Second)
			if latecomer.Shown != nil || latecomer.Status() != ue.NotPaged {
				t.Errorf("after the cancels, a new phone shows %v (%s)", latecomer.Shown, latecomer.Status())
			}
		})
	}
}

// startLargeLab gives the gNB 3,000 more cells, so that its answers are large too.
func startLargeLab(t *testing.T, amf, gnb sctp.Mode) *loopback.Lab {
	t.Helper()
	config := loopback.Config{Node: plugin.DefaultConfig(), AMF: sctp.Config{Mode: amf}, GNB: sctp.Config{Mode: gnb}}
	for id := range rrc.CellIdentity(3000) {
		config.Node.Cells = append(config.Node.Cells, plugin.CellConfig{ID: 0x100000 + id, TAC: 2})
	}

	// The gNB runs for as long as the context, so the time limit holds only during the start.
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	limit := time.AfterFunc(testenv.Patience, cancel)
	defer limit.Stop()
	lab, err := loopback.Start(ctx, config)
	if err != nil {
		t.Fatalf("waiting for the association and NG Setup: %v", err)
	}
	t.Cleanup(func() {
		closed := make(chan error, 1)
		go func() { closed <- lab.Close() }()
		_ = testenv.Receive(t, closed, "the lab to close") // The gNB may have closed its end first.
	})

	if lab.Mode() != gnb {
		t.Fatalf("the gNB runs on %s", lab.Mode().Describe())
	}
	return lab
}

// startWarning sends a Write-Replace Warning Request that so many cells have to accept.
func startWarning(t *testing.T, lab *loopback.Lab, request vectors.NGAP, cells int) cbs.Key {
	t.Helper()
	pdu, err := lab.Exchange(t.Context(), request.Hex) // The lab bounds its own wait.
	if err != nil {
		t.Fatalf("waiting for the answer to %s: %v", request.Name, err)
	}
	answer, err := free5gc.Parse(pdu)
	check(t, err)

	response := answer.(*free5gc.WriteReplaceWarningResponse)
	if got := len(response.Completed.Cells); got != cells {
		t.Fatalf("%s starts in %d cells, want %d", request.Name, got, cells)
	}
	return response.Key
}

// wantShown checks that the last alert of a phone is the one in the request.
func wantShown(t *testing.T, phone *air.Phone, key cbs.Key, request vectors.NGAP) {
	t.Helper()
	if reason := phone.Why(key); reason != ue.None && reason != ue.Duplicate {
		t.Fatalf("%s is not shown: %s", request.Name, reason)
	}

	alert := phone.Shown[len(phone.Shown)-1].Alert
	sameText := alert.Text.Body == request.Text && bytes.Equal(alert.Message.Contents, request.Contents)
	if !sameText || !bytes.Equal(alert.Coordinates, request.Coordinates) {
		t.Errorf("%s: the phone shows %s", request.Name, alert)
	}
}

// cancelWarning stops a warning that so many cells have broadcast once.
func cancelWarning(t *testing.T, lab *loopback.Lab, key cbs.Key, cells int) {
	t.Helper()
	answer, err := lab.Request(t.Context(), &free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: key}})
	if err != nil {
		t.Fatalf("waiting for the answer to the cancel of %v: %v", key, err)
	}

	cancelled := answer.(*free5gc.PWSCancelResponse).Cancelled.Cells
	if len(cancelled) != cells {
		t.Fatalf("%v stops in %d cells, want %d", key, len(cancelled), cells)
	}
	if got := cancelled[0].Broadcasts; got != 1 {
		t.Fatalf("%v was broadcast %d times, want once", key, got)
	}
}
