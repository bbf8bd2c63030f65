package deliverysim

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestAnAlarmWithoutATextStaysOnTheAirWithoutAGap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		config := nodeConfig(1, rrc.NR)
		addCell(&config, 1)
		nodes := []plugin.Config{config}
		w := newWorld(t, chance.New(0, 0), layout{amf: ourGateway, cbcs: 1, nodes: nodes, latency: time.Millisecond})
		client := w.cbcs[0].client()
		_, err := client.Send(context.Background(), everywhere("earthquake", alarmOnly))
		w.must(err)

		time.Sleep(200 * time.Second)
		if history := w.cells()[0].history(); len(history) != 1 || !history[0].running() {
			t.Errorf("the cell has had %+v", history)
		}
		if requests := w.nodes[0].requests.Load(); requests != 7 {
			t.Errorf("it has been asked for %d times", requests)
		}
		cancelled, err := client.Cancel(context.Background(), 1)
		w.must(err)
		if !strings.HasSuffix(cancelled.String(), "cell 0x10: stopped\n") {
			t.Errorf("it ends as %s", &cancelled)
		}
	})
}
