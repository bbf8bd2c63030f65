package deliverysim

import (
	"sync/atomic"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/chance"
)

// fault gives a fault to a part of the world, unless that has one already.
func (s *simulation) fault() {
	chance.OneOf(s.dice, s.nodeFault, s.nodeFault, s.nodeFault, s.gatewayFault, s.cbcFault, s.cbcFault)()
}

func (s *simulation) nodeFault() {
	n := chance.OneOf(s.dice, s.nodes...)
	s.inflict(&n.trouble, n.String(),
		fault{what: "crashes", begin: n.crash, end: n.start},
		fault{what: "dies without a word", begin: n.vanish, end: n.start},
		fault{what: "freezes", begin: n.freeze, end: n.thaw},
		fault{what: "loses its link", begin: n.host.Unplug, end: n.host.PlugIn},
		switchedFault("goes mute", &n.mute),
		switchedFault("loses its answers", &n.losesAnswers),
	)
}

func (s *simulation) gatewayFault() {
	g := s.gateway
	faults := []fault{
		{what: "loses all N2 links", begin: g.host.Unplug, end: g.host.PlugIn},
		{what: "freezes", begin: g.freeze, end: g.thaw},
	}
	if !s.layout.keysCollide {
		faults = append(faults,
			fault{what: "crashes", begin: g.crash, end: g.start},
			fault{what: "is stopped", begin: g.stop, end: g.start})
	}
	s.inflict(&g.trouble, "the gateway", faults...)
}

func (s *simulation) cbcFault() {
	c := chance.OneOf(s.dice, s.cbcs...)
	isQuiet := !s.hasAskedSince(time.Now().Add(-2 * time.Second)) // so the CBC has stored what it has heard
	moveAndStart := func() {
		s.moveCells(c)
		c.start()
	}
	s.inflict(&c.trouble, c.String(),
		fault{what: "crashes", begin: c.crash, end: c.start, isNoExcuse: isQuiet},
		fault{what: "is stopped", begin: c.stop, end: c.start, isNoExcuse: isQuiet},
		fault{what: "is stopped, to have its cells moved", begin: c.stop, end: moveAndStart},
		switchedFault("is cut off from the gateway", &c.site.cutOff),
		switchedFault("loses HTTP responses", &c.site.losesResponses),
		fault{what: "has a full disk", begin: func() { c.diskFull.Store(true) }, end: c.freeDisk},
	)
}

type fault struct {
	what       string
	begin, end func()
	isNoExcuse bool
}

func switchedFault(what string, on *atomic.Bool) fault {
	return fault{what: what, begin: func() { on.Store(true) }, end: func() { on.Store(false) }}
}

// inflict begins one of the faults. Some end at once, as a quick restart does.
func (s *simulation) inflict(t *trouble, who string, faults ...fault) {
	if t.repair != nil {
		return
	}
	f := chance.OneOf(s.dice, faults...)
	s.transcript.printf("FAULT: %s %s", who, f.what)
	t.isExcuse = !f.isNoExcuse
	f.begin()

	t.repair = func() {
		s.transcript.printf("REPAIR: %s is well again", who)
		f.end()
		t.repair = nil
		t.ended = time.Now()
		if t.isExcuse {
			s.excusedAt = t.ended
		}
	}
	if s.dice.OneIn(3) {
		t.repair()
	}
}

// repair ends one of the faults.
func (s *simulation) repair() {
	if repairs := s.repairs(); repairs != nil {
		chance.OneOf(s.dice, repairs...)()
	}
}

func (s *simulation) endFaults() {
	for _, repair := range s.repairs() {
		repair()
	}
	time.Sleep(recovery)
}

func (w *world) repairs() []func() {
	var repairs []func()
	for _, t := range w.troubles() {
		if t.repair != nil {
			repairs = append(repairs, t.repair)
		}
	}
	return repairs
}

func (w *world) troubles() []*trouble {
	troubles := append([]*trouble{&w.gateway.trouble}, w.otherTroubles...)
	for _, n := range w.nodes {
		troubles = append(troubles, &n.trouble)
	}
	for _, c := range w.cbcs {
		troubles = append(troubles, &c.trouble)
	}
	return troubles
}
