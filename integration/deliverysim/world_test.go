package deliverysim

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/testkit/chance"
)

// recovery is how long the roles have, after a fault has ended, to put everything right.
const recovery = 40 * time.Second

// A world is a gateway, nodes and CBCs on networks in memory.
type world struct {
	layout     layout
	tb         testing.TB
	dice       chance.Dice
	transcript *transcript
	n2         memnet.Network
	web        web

	gateway *gatewayProcess
	nodes   []*node
	cbcs    []*cbcProcess
	// otherTroubles has those of any further parts.
	otherTroubles []*trouble

	// excusedAt is when there was last a reason to ask a node for a warning that it has finished.
	excusedAt time.Time
}

// newWorld starts every role, and gives them a moment to find each other.
func newWorld(tb testing.TB, d chance.Dice, l layout) *world {
	w := &world{layout: l, tb: tb, dice: d, transcript: &transcript{began: time.Now()}}
	tb.Cleanup(w.stop)
	w.transcript.printf("the AMF is %s", l.amf)

	w.gateway = &gatewayProcess{world: w}
	w.gateway.start()
	for i, config := range l.nodes {
		w.nodes = append(w.nodes, newNode(w, i, config))
		w.nodes[i].start()
	}
	for i := range l.cbcs {
		w.cbcs = append(w.cbcs, newCBC(w, i))
		w.cbcs[i].start()
	}
	time.Sleep(time.Second)
	return w
}

func (w *world) stop() {
	w.gateway.thaw()
	for _, n := range w.nodes {
		n.thaw()
	}
	for _, c := range w.cbcs {
		c.stop()
	}
	for _, n := range w.nodes {
		n.stop()
	}
	w.gateway.stop()
	w.web.requests.Wait()
}

func (w *world) must(err error) {
	w.tb.Helper()
	if err != nil {
		w.tb.Fatalf("%v\n%s", err, w.transcript)
	}
}

// pause lets some time pass between two steps. It is mostly short, so that steps meet what is under way.
func (w *world) pause() {
	limit := chance.OneOf(w.dice, time.Millisecond, 50*time.Millisecond, time.Second, time.Second, 10*time.Second)
	time.Sleep(w.dice.UpTo(limit))
	synctest.Wait()
}

func (w *world) cells() []*cell {
	var cells []*cell
	for _, n := range w.nodes {
		cells = append(cells, n.cells...)
	}
	return cells
}

// A process is a role that can be stopped and started again.
type process struct {
	cancel context.CancelFunc // nil while the role is down
	done   chan struct{}
}

func (p *process) running() bool { return p.cancel != nil }

func (p *process) launch(run func(context.Context)) {
	ctx, cancel := context.WithCancel(context.Background())
	p.cancel = cancel
	p.done = make(chan struct{})
	go func() {
		defer close(p.done)
		run(ctx)
	}()
}

func (p *process) stop() {
	if p.running() {
		p.cancel()
		<-p.done
		p.cancel = nil
	}
}

// A trouble is the fault, if any, from which one part of the world suffers.
type trouble struct {
	repair func() // nil if there is no fault
	ended  time.Time
	// isExcuse says that the fault may leave a CBC unsure whether a node has had a warning.
	isExcuse bool
}

// recovered reports whether the part has been free of faults for long enough.
func (t *trouble) recovered() bool { return t.repair == nil && time.Since(t.ended) >= recovery }
