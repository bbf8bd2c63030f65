package deliverysim

import (
	"context"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"testing/synctest"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// An ocuduNode has the habits of OCUDU's gnb, with the slowest cells that the gateway's
// defaults allow for. Its id is 9, and it has cell 0x90 in TAC 1 and cell 0x91 in TAC 2.
// As in release 26.10, its warnings all leave the air together.
type ocuduNode struct {
	process
	world        *world
	host         *memnet.Host
	losesAnswers atomic.Bool

	mu    sync.Mutex
	turns []turn
	// timeScaling is how many seconds it takes for one of its own.
	timeScaling time.Duration
}

// A turn is the time for which one request has had its SIB.
type turn struct {
	pws.WriteReplace
	text         string
	began, ended time.Time
	isCutShort   bool
	// lingers is until when another SIB has kept it on the air.
	lingers time.Time
}

func newOCUDUNode(w *world) *ocuduNode {
	n := &ocuduNode{world: w, timeScaling: 1, host: w.n2.NewHost(netip.MustParseAddr("127.0.3.1"))}
	n.host.Latency = w.dice.UpTo(w.layout.latency)
	w.tb.Cleanup(n.stop)
	n.start()
	time.Sleep(time.Second)
	return n
}

func (n *ocuduNode) start() {
	config := nodeConfig(9, rrc.NR)
	config.Name = "ocucp01"
	addCell(&config, 1)
	addCell(&config, 2)
	identity, err := plugin.New(config)
	n.world.must(err)
	setup := free5gc.SetupRequest(identity.Identity())

	log := n.world.transcript.surroundings("OCUDU", logrus.ErrorLevel).Log
	gateway := endpoint.N2{Host: endpoint.HostOf(gatewayN2), Memory: n.host}
	n.launch(func(ctx context.Context) {
		for ctx.Err() == nil {
			if conn, err := gateway.Dial(ctx, log); err == nil {
				n.serve(ctx, conn, setup)
			}
			time.Sleep(time.Second)
		}
	})
}

// serve returns when the association has ended.
func (n *ocuduNode) serve(ctx context.Context, conn *sctp.Conn, setup *free5gc.NGSetupRequest) {
	defer conn.Close()
	_, err := free5gc.Association{Transport: conn}.Setup(ctx, setup)
	for err == nil {
		var pdu []byte
		if pdu, err = conn.Receive(ctx); err != nil {
			return
		}
		message, _ := free5gc.Parse(pdu)
		request, isStart := message.(*free5gc.WriteReplaceWarningRequest)
		if !isStart || len(pdu) > 9100 {
			n.world.tb.Errorf("OCUDU is sent a %T of %d octets", message, len(pdu))
			continue
		}
		n.broadcast(request.WriteReplace)
		if !n.losesAnswers.Load() {
			response, _ := free5gc.Marshal(&free5gc.WriteReplaceWarningResponse{Key: request.Key})
			err = conn.Send(ctx, response)
		}
	}
}

func (n *ocuduNode) broadcast(request pws.WriteReplace) {
	n.mu.Lock()
	defer n.mu.Unlock()
	now := time.Now()
	for i, t := range n.turns {
		if t.WarningType.Present == request.WarningType.Present && t.lingers.After(now) {
			n.turns[i].lingers = now
			n.turns[i].isCutShort = t.ended.After(now)
		}
	}

	text, _ := cbs.Decode(cbs.Message{Scheme: request.CodingScheme.Value, Contents: request.Contents})
	segments := max(1, (len(request.Contents)+149)/150)
	last := now.Add(time.Duration(request.Broadcasts-1) * request.RepetitionPeriod)
	ended := last.Add(n.timeScaling * (2560 + time.Duration(segments)*640) * time.Millisecond)
	n.turns = append(n.turns, turn{WriteReplace: request, text: text.Body, began: now, ended: ended, lingers: ended})
	n.endTogether(now)
	n.world.transcript.printf("OCUDU broadcasts %s %.20q for %v", request.Key, text.Body, ended.Sub(now))
}

func (n *ocuduNode) endTogether(now time.Time) {
	last := slices.MaxFunc(n.turns, func(a, b turn) int { return a.lingers.Compare(b.lingers) }).lingers
	for i, t := range n.turns {
		if t.lingers.After(now) {
			n.turns[i].lingers = last
		}
	}
}

// turnsOf returns the turns of the warning with that text.
func (n *ocuduNode) turnsOf(text string) []turn {
	return slices.DeleteFunc(n.allTurns(), func(t turn) bool { return t.text != text })
}

func (n *ocuduNode) allTurns() []turn {
	synctest.Wait()
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.turns)
}

// broadcastsAfter reports whether the text has been on the air after a time, or is yet to be.
func (n *ocuduNode) broadcastsAfter(text string, at time.Time) bool {
	return slices.ContainsFunc(n.turnsOf(text), func(t turn) bool { return t.lingers.After(at) })
}
