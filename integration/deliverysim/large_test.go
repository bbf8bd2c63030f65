package deliverysim

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestAnAlertTooLargeForOneSocketFailsAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		nodes := []plugin.Config{nodeConfig(1, rrc.NR), nodeConfig(2, rrc.NR)}
		for i := range nodes {
			addCell(&nodes[i], 1)
		}
		w := newWorld(t, chance.New(0, 0), layout{amf: ourGateway, cbcs: 1, nodes: nodes, latency: time.Millisecond})
		narrow := w.nodes[0]
		narrow.host.MaxMessage.Store(212_992) // Linux's usual send buffer
		client := w.cbcs[0].client()

		large := alert.Request{Options: alert.Options{Type: "severe"}, Text: "large"}
		for cell := range 60_000 {
			large.Cells = append(large.Cells, strconv.Itoa(cell))
		}
		result, err := client.Send(context.Background(), large)
		w.must(err)
		want := "gNB 1 of 208/93: no answer: " + string(namf.TooLarge)
		if problems := strings.Join(result.Alert.Problems, "\n"); !strings.Contains(problems, want) {
			t.Errorf("want %q in:\n%.1000s", want, problems)
		}
		if narrow.cells[0].wasOn("large", time.Time{}) || !w.nodes[1].cells[0].wasOn("large", time.Now()) {
			t.Error("it should be on the air at node 2 alone")
		}

		time.Sleep(time.Minute) // it is tried again meanwhile
		small := alert.Request{Options: alert.Options{Type: "severe", Everywhere: true}, Text: "small"}
		if result, err := client.Send(context.Background(), small); err != nil || !result.Complete() {
			t.Errorf("the next alert: %v\n%s", err, result)
		}
		if cancelled, err := client.Cancel(context.Background(), 1); err != nil || cancelled.Problems != nil {
			t.Errorf("the cancel: %v %q", err, cancelled.Problems)
		}
		if joins := strings.Count(w.transcript.String(), "a node has joined"); joins != len(nodes) {
			t.Errorf("nodes have joined %d times:\n%s", joins, w.transcript)
		}
	})
}
