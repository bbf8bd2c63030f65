package plugin_test

import (
	"runtime"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// nodeOf returns a node with so many cells, which records no events.
func nodeOf(t testing.TB, cells int) *plugin.Node {
	return airtest.New(t, airtest.Cells(cells), func(c *plugin.Config) { c.OnEvent = nil }).Node
}

// drain takes all that is due, and returns how many transmissions that was.
func drain(node *plugin.Node, now rrc.Slot) int {
	sent := 0
	for range node.Transmissions(now) {
		sent++
	}
	return sent
}

// BenchmarkIdleSlot compares an idle slot of 16,384 cells with that of one.
func BenchmarkIdleSlot(b *testing.B) {
	idle := func(cells int) bench.Side {
		node := nodeOf(b, cells)
		drain(node, 0)
		return bench.Side{Batch: 100_000, Do: func() { drain(node, 1) }}
	}
	many := idle(plugin.MaxCells)
	bench.Compare(b, idle(1), many)
	b.ReportMetric(testing.AllocsPerRun(100, many.Do), "allocs")
}

// BenchmarkSendingSlot compares the cost of a transmission among 16,384 cells with that
// among 1,024, while a warning comes and goes every 5 s.
func BenchmarkSendingSlot(b *testing.B) {
	sending := func(cells int) bench.Side {
		node := nodeOf(b, cells)
		now := rrc.Slot(0)
		node.WriteReplace(0, airtest.Every(5120*time.Millisecond, airtest.Once(cbs.National, 1, 15)))
		period := func() int {
			now += 5120
			return drain(node, now)
		}
		period()
		return bench.Side{Units: period(), Do: func() { period() }}
	}
	many := sending(plugin.MaxCells)
	bench.Compare(b, sending(1024), many)
	b.ReportMetric(testing.AllocsPerRun(2, many.Do), "allocs")
}

// BenchmarkOneWarning compares the cost per cell, from the request to the end of the
// broadcast, of 16,384 cells with that of 1,024.
func BenchmarkOneWarning(b *testing.B) {
	request := airtest.Once(cbs.National, 1, 15)
	warn := func(cells int) bench.Side {
		var node *plugin.Node
		prepare := func() {
			node = nodeOf(b, cells)
			drain(node, 0)
			runtime.GC()
		}
		broadcast := func() {
			node.WriteReplace(1, request)
			drain(node, 2000)
		}
		return bench.Side{Units: cells, Prepare: prepare, Do: broadcast}
	}
	bench.Compare(b, warn(1024), warn(plugin.MaxCells))
	b.ReportMetric(octetsPerCell(b, plugin.MaxCells), "B/cell")
}

// octetsPerCell returns the heap that a node takes in the middle of a broadcast.
func octetsPerCell(t testing.TB, cells int) float64 {
	before := bench.Heap()
	node := nodeOf(t, cells)
	node.WriteReplace(0, airtest.Once(cbs.National, 1, 15))
	drain(node, 1000)
	defer runtime.KeepAlive(node)
	return (bench.Heap() - before) / float64(cells)
}

func TestCellsShareTheirSegmentsAndStaySmall(t *testing.T) {
	s := airtest.New(t, airtest.Cells(2))
	s.Send(airtest.Once(cbs.National, 1, 15))
	sent := s.During(time.Second, rrc.ChannelSI)
	if sent[0].Cell == sent[1].Cell || &sent[0].Payload[0] != &sent[1].Payload[0] {
		t.Error("each cell has a copy")
	}
	if octets := octetsPerCell(t, 1024); octets >= 4096 {
		t.Errorf("%.0f octets a cell", octets)
	}
}
