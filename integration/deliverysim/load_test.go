package deliverysim

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const loadedAlerts = 50

// newLoadedWorld has two nodes with many live alerts.
func newLoadedWorld(t *testing.T) *world {
	nodes := []plugin.Config{nodeConfig(1, rrc.NR), nodeConfig(2, rrc.EUTRA)}
	for i := range nodes {
		addCell(&nodes[i], 1)
	}
	w := newWorld(t, chance.New(0, 0), layout{amf: ourGateway, cbcs: 1, nodes: nodes, latency: time.Millisecond})
	for i := range loadedAlerts {
		options := alert.Options{Type: "severe", Everywhere: true}
		request := alert.Request{Options: options, Text: fmt.Sprint("alert ", i)}
		if result, err := w.cbcs[0].client().Send(context.Background(), request); err != nil || !result.Complete() {
			t.Fatalf("sending: %v\n%s", err, result)
		}
	}
	return w
}

func TestAQuietNetworkIsAskedNothingAndLogsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newLoadedWorld(t)
		before := w.transcript.String()
		time.Sleep(10 * time.Minute)

		for _, n := range w.nodes {
			if got := n.requests.Load(); got != loadedAlerts {
				t.Errorf("%s has had %d requests for %d alerts", n, got, loadedAlerts)
			}
		}
		if since := w.transcript.String()[len(before):]; since != "" {
			t.Errorf("this has happened:\n%s", since)
		}
	})
}

func TestCancellingAllWaitsOnceForAMuteNode(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newLoadedWorld(t)
		w.nodes[0].mute.Store(true)

		began := time.Now()
		cancellation, err := w.cbcs[0].client().CancelMany(context.Background(), cbc.Selection{All: true})
		w.must(err)
		if took := time.Since(began); took > 4*time.Second || cancellation.Complete() {
			t.Errorf("it has taken %v, and complete is %t", took, cancellation.Complete())
		}
		if w.nodes[1].cells[0].has((*broadcast).running) {
			t.Errorf("the sound node still broadcasts:\n%s", w.transcript)
		}
	})
}
