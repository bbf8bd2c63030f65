// Package integration tests nrcast from one end to the other.
package integration

import (
	"bytes"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/sim/loopback"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestWarningOverSCTP(t *testing.T) {
	tests := []struct {
		name     string
		amf, gnb sctp.Mode
		need     func(testing.TB)
	}{
		{"over UDP", sctp.UDP, sctp.UDP, func(testing.TB) {}},
		{"kernel", sctp.Kernel, sctp.Kernel, testenv.NeedKernelSCTP},
		{"kernel AMF", sctp.Kernel, sctp.UDP, testenv.NeedKernelSCTPOverUDP},
		{"kernel gNB", sctp.UDP, sctp.KernelUDP, testenv.NeedKernelSCTPOverUDP},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.need(t)
			config := loopback.Config{Node: plugin.DefaultConfig(), AMF: sctp.Config{Mode: test.amf}, GNB: sctp.Config{Mode: test.gnb}}
			// With 3,000 more cells the answers are large too.
			for id := range rrc.CellIdentity(3000) {
				config.Node.Cells = append(config.Node.Cells, plugin.CellConfig{ID: 0x100000 + id, TAC: 2})
			}
			l, err := loopback.Start(t.Context(), config)
			if err != nil {
				t.Fatal(err)
			}
			defer l.Close()
			if l.Mode() != test.gnb {
				t.Fatalf("the gNB runs on %s", l.Mode().Describe())
			}
			sendAndCancel(t, l)
		})
	}
}

func sendAndCancel(t *testing.T, l *loopback.Lab) {
	phone := l.Add("", ue.Config{ID: 777})
	for _, step := range []struct {
		vector      string
		size, cells int
	}{{"etws-both", 549, 3001}, {"largest", 10_680, 3001}, {"cmas-3000-cells", 24_143, 1}} {
		v := vectors.NamedNGAP(t, step.vector)
		reply, err := l.Exchange(t.Context(), v.Hex)
		answer, _ := free5gc.Parse(reply)
		response, ok := answer.(*free5gc.WriteReplaceWarningResponse)
		if !ok || len(v.Hex) != step.size || len(response.Completed.Cells) != step.cells {
			t.Fatalf("%s of %d octets: answered with %d octets, %v", v.Name, len(v.Hex), len(reply), err)
		}

		l.Run(5 * time.Second)
		if reason := phone.Why(response.Key); reason != ue.None && reason != ue.Duplicate {
			t.Fatalf("%s is not shown: %s", v.Name, reason)
		}
		alert := phone.Shown[len(phone.Shown)-1].Alert
		if alert.Text.Body != v.Text || !bytes.Equal(alert.Message.Contents, v.Contents) || !bytes.Equal(alert.Coordinates, v.Coordinates) {
			t.Errorf("%s: the phone shows %s", v.Name, alert)
		}

		answer, err = l.Request(t.Context(), &free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: response.Key}})
		cancelled, ok := answer.(*free5gc.PWSCancelResponse)
		if !ok || len(cancelled.Cancelled.Cells) != step.cells || cancelled.Cancelled.Cells[0].Broadcasts != 1 {
			t.Fatalf("cancelling %s: %T, %v", v.Name, answer, err)
		}
	}

	latecomer := l.Add("", ue.Config{})
	if l.Run(6 * time.Second); latecomer.Shown != nil || latecomer.Status() != ue.NotPaged {
		t.Errorf("after the cancels, a new phone shows %v (%s)", latecomer.Shown, latecomer.Status())
	}
}
