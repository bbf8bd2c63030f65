package deliverysim

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// sessionServices are few, so that commands meet on one session.
var sessionServices = []uint32{1, 2}

func TestWhatTheGatewaySaysOfSessionsIsTrue(t *testing.T) {
	for seed := range seedCount(t) {
		t.Run(fmt.Sprintf("seed=%d", seed), func(t *testing.T) {
			t.Parallel()
			synctest.Test(t, func(t *testing.T) {
				d := chance.New(seed, 0)
				s := newSessionWalk(newSessionWorld(t, d, randomSessionGNBs(d)))
				s.run()
				s.report(t)
			})
		})
	}
}

// A sessionWalk takes random steps in a world, under the eyes of a referee.
type sessionWalk struct {
	*sessionReferee
	last *sessionOrder
}

func newSessionWalk(w *sessionWorld) *sessionWalk {
	return &sessionWalk{sessionReferee: &sessionReferee{sessionWorld: w, possible: make(map[uint32][]*sessionArea)}}
}

func (s *sessionWalk) run() {
	s.repeat(3, s.command)
	s.repeat(25, func() {
		chance.OneOf(s.dice, s.command, s.command, s.command,
			s.fault, s.fault, s.repair, s.moveBeam, s.interruptedCommand)()
	})
	s.repeat(1, s.endFaults)
	s.repeat(1, s.judgeOutcome)
	s.repeat(3, s.command)
	s.repeat(1, s.judgeOutcome)
}

func (s *sessionWalk) repeat(times int, step func()) {
	for range times {
		if s.objected {
			return
		}
		step()
		s.judgeList()
		s.pause()
		s.judgeList()
	}
}

type sessionVerb string

const (
	sessionStart  sessionVerb = "start"
	sessionUpdate sessionVerb = "update"
	sessionStop   sessionVerb = "stop"
)

// A sessionOrder is an mbs command.
type sessionOrder struct {
	mbs.Request
	verb sessionVerb
	area *sessionArea // nil for a stop
}

// A sessionReply is what has come of an order.
type sessionReply struct {
	namf.BroadcastResult
	err   error
	began time.Time
}

func (s *sessionWalk) newOrder(verb sessionVerb, service uint32, places alert.Places) *sessionOrder {
	request, err := s.network.NewRequest(rrc.TMGI{Service: service}, places)
	s.must(err)
	order := &sessionOrder{Request: request, verb: verb}
	if verb != sessionStop {
		order.area = sessionAreaOf(request.Area)
	}
	return order
}

// randomOrder is mostly one that suits the session's state, and at times the last one again.
func (s *sessionWalk) randomOrder() *sessionOrder {
	if s.last != nil && s.dice.OneIn(5) {
		return s.last
	}
	service := chance.OneOf(s.dice, sessionServices...)
	verb := chance.OneOf(s.dice, sessionUpdate, sessionUpdate, sessionStop)
	if s.possibleAreas(service)[0] == nil {
		verb = sessionStart
	}
	if s.dice.OneIn(8) {
		verb = chance.OneOf(s.dice, sessionStart, sessionUpdate, sessionStop)
	}

	places := alert.Places{Circles: []string{"0,0,300km", "1,0,300km"}[:s.dice.IntN(3)]}
	for range chance.OneOf(s.dice, 0, 1, 1, 1, 2) {
		cell := chance.OneOf(s.dice, chance.OneOf(s.dice, s.gnbs...).ground()...)
		switch s.dice.IntN(8) {
		case 0:
			places.Cells = append(places.Cells, fmt.Sprintf("0xfff@%d", cell.TAC)) // no gNB has it
		case 1, 2:
			places.Cells = append(places.Cells, fmt.Sprintf("%s@%d", cell.ID, cell.TAC))
		default:
			places.TAIs = append(places.TAIs, fmt.Sprint(1+s.dice.IntN(trackingAreas)))
		}
	}
	s.last = s.newOrder(verb, service, places)
	return s.last
}

// begin gives an order, and returns the channel of its reply.
func (s *sessionWalk) begin(order *sessionOrder) <-chan sessionReply {
	s.transcript.printf("COMMAND: %s %s: %s", order.verb, order.TMGI, order.area)
	amf := s.amf()
	replies := make(chan sessionReply, 1)
	go func() {
		reply := sessionReply{began: time.Now()}
		switch order.verb {
		case sessionStart:
			reply.BroadcastResult, reply.err = order.Start(context.Background(), amf)
		case sessionUpdate:
			reply.BroadcastResult, reply.err = order.Update(context.Background(), amf, order.TMGI.String())
		case sessionStop:
			reply.err = amf.ReleaseContext(context.Background(), order.TMGI.String())
			reply.Complete = reply.err == nil
		}
		s.transcript.printf("REPLY: %+v, %v", reply.BroadcastResult, reply.err)
		replies <- reply
	}()
	return replies
}

func (s *sessionWalk) give(order *sessionOrder) sessionReply {
	reply := <-s.begin(order)
	s.judgeReply(order, reply)
	return reply
}

func (s *sessionWalk) command() {
	order := s.randomOrder()
	reply := s.give(order)
	if reply.isSuccess() && s.dice.OneIn(4) {
		s.judgeMCCH(order.TMGI, order.area)
	}
}

// interruptedCommand has a fault begin or end while a command is under way.
func (s *sessionWalk) interruptedCommand() {
	order := s.randomOrder()
	replies := s.begin(order)
	select {
	case reply := <-replies:
		s.judgeReply(order, reply)
	case <-time.After(s.dice.UpTo(chance.OneOf(s.dice, s.layout.latency, 2*s.layout.latency, 5*time.Second))):
		s.judgeList()
		chance.OneOf(s.dice, s.fault, s.fault, s.repair)()
		s.judgeReply(order, <-replies)
	}
}

func (s *sessionWalk) moveBeam() {
	if n := s.gnbs[len(s.gnbs)-1]; n.config.MappedCells != nil {
		n.beam = s.dice.IntN(3) - 1
		s.transcript.printf("BEAM: it covers mapped cell number %d", n.beam+1)
		n.aimBeam()
	}
}

// A sessionFault is something that goes wrong, and its end.
type sessionFault struct {
	what       string
	begin, end func()
}

func sessionSwitch(what string, on *atomic.Bool) sessionFault {
	return sessionFault{what, func() { on.Store(true) }, func() { on.Store(false) }}
}

func (s *sessionWalk) fault() {
	chance.OneOf(s.dice, s.gnbFault, s.gnbFault, s.gnbFault, s.gnbFault, s.gatewayFault, s.diskFault)()
}

func (s *sessionWalk) gnbFault() {
	n := chance.OneOf(s.dice, s.gnbs...)
	if n.repair != nil {
		return
	}
	run := n.run
	n.struck = time.Now()
	s.inflict(&n.trouble, n.name,
		sessionFault{"crashes", n.crash, n.start},
		sessionFault{"crashes, and its association stays half open", n.crashSilently, n.start},
		sessionFault{"loses its link", run.host.Unplug, run.host.PlugIn},
		sessionFault{"freezes", run.freeze, run.thaw},
		sessionSwitch("loses requests", &run.losesRequests),
		sessionSwitch("loses answers", &run.losesAnswers),
	)
}

func (s *sessionWalk) gatewayFault() {
	g := s.gateway
	s.inflict(&g.trouble, "the gateway",
		sessionFault{"loses all N2 links", g.host.Unplug, g.host.PlugIn},
		sessionFault{"crashes", s.crashGateway, s.startGateway},
		sessionFault{"is stopped", g.stop, s.startGateway},
	)
}

func (s *sessionWalk) diskFault() {
	s.inflict(&s.disk, "the disk",
		sessionFault{"cannot be written", func() { s.setDiskBroken(true) }, func() { s.setDiskBroken(false) }})
}

// inflict begins one of the faults, unless the part has one. Some end at once, as a quick restart does.
func (s *sessionWalk) inflict(part *trouble, who string, faults ...sessionFault) {
	if part.repair != nil {
		return
	}
	f := chance.OneOf(s.dice, faults...)
	s.transcript.printf("FAULT: %s %s", who, f.what)
	f.begin()
	part.repair = func() {
		s.transcript.printf("REPAIR: %s is well again", who)
		f.end()
		part.repair = nil
		part.ended = time.Now()
	}
	if s.dice.OneIn(4) {
		part.repair()
	}
}

func (s *sessionWalk) repair() {
	parts := s.parts()
	for _, i := range s.dice.Perm(len(parts)) {
		if parts[i].repair != nil {
			parts[i].repair()
			return
		}
	}
}

func (s *sessionWalk) endFaults() {
	for range s.parts() {
		s.repair()
	}
	time.Sleep(recovery)
}
