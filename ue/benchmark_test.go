package ue_test

import (
	"runtime"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A crowd is UEs in 100 cells. Each is offered all that its cell sends, in order of time.
type crowd struct {
	node   *plugin.Node
	byCell [100][]*ue.UE
}

func newCrowd(t testing.TB, size int) *crowd {
	c := new(crowd)
	withoutEvents := func(c *plugin.Config) { c.OnEvent = nil }
	c.node = airtest.New(t, airtest.Cells(len(c.byCell)), withoutEvents).Node
	for cell := range c.byCell {
		for id := range size / len(c.byCell) {
			phone := ue.New(ue.Config{ID: uint64(id)})
			phone.EnterCell(0)
			c.byCell[cell] = append(c.byCell[cell], phone)
		}
	}
	c.runUntil(0)
	return c
}

// runUntil returns how many alerts are shown on the way.
func (c *crowd) runUntil(end rrc.Slot) int {
	shown := 0
	for tx := range c.node.Transmissions(end) {
		for _, phone := range c.byCell[tx.Cell.Cell] {
			for _, event := range phone.Receive(tx.Slot, tx.Channel, tx.Payload) {
				if event.Kind == ue.Shown {
					shown++
				}
			}
		}
	}
	return shown
}

func octetsPerIdleUE(t testing.TB, size int) float64 {
	before := bench.Heap()
	c := newCrowd(t, size)
	defer runtime.KeepAlive(c)
	return (bench.Heap() - before) / float64(size)
}

// BenchmarkCrowd compares the time that an alert takes for each UE among 100,000 with that among 10,000.
func BenchmarkCrowd(b *testing.B) {
	alerted := func(size int) bench.Side {
		var c *crowd
		prepare := func() {
			c = newCrowd(b, size)
			runtime.GC()
		}
		alert := func() {
			c.node.WriteReplace(1, airtest.Once(cbs.National, 1, 1))
			if shown := c.runUntil(2000); shown != size {
				b.Fatalf("%d of %d show it", shown, size)
			}
			c = nil
		}
		return bench.Side{Units: size, Prepare: prepare, Do: alert}
	}
	bench.Compare(b, alerted(10_000), alerted(100_000))
	b.ReportMetric(octetsPerIdleUE(b, 100_000), "B/UE")
}

func TestAnIdleUEStaysSmall(t *testing.T) {
	if octets := octetsPerIdleUE(t, 10_000); octets >= 2048 {
		t.Errorf("%.0f octets", octets)
	}
}
