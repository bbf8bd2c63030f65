package gateway

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
)

const dialTimeout = 5 * time.Second

// An association is the SCTP association of one node, together with the one that
// the gateway opens to the AMF on that node's behalf.
type association struct {
	gateway  *Gateway
	log      logrus.FieldLogger
	toNode   leg
	toAMF    leg // has no connection if the gateway runs without an AMF
	requests requestQueue
	node     *node // nil until the node has joined; guarded by the nodeTable's lock

	mu       sync.Mutex
	proposed free5gc.NGSetupRequest // the configuration that the node has last announced
	accepted free5gc.NGSetupRequest // the configuration that the AMF has last accepted
}

// A leg is one of the two connections of an association.
type leg struct {
	*sctp.Conn
	streams int // how many streams we can send on
}

func newLeg(conn *sctp.Conn) leg {
	return leg{Conn: conn, streams: conn.Streams()}
}

// forward sends a message that came in on the other leg.
func (l leg) forward(ctx context.Context, m sctp.Message) error {
	m.Stream = l.outgoingStream(m.Stream)
	return l.Write(ctx, m)
}

// outgoingStream keeps a message's stream if this leg has it. Any other stream is
// always mapped to the same one, so each UE's PDUs stay in order. Stream 0 is for
// non-UE signalling (TS 38.412 §7), and is used only if it is the only one.
func (l leg) outgoingStream(incoming uint16) uint16 {
	if int(incoming) < l.streams {
		return incoming
	}
	ueStreams := l.streams - 1
	if ueStreams < 1 {
		return 0
	}
	return uint16(1 + int(incoming)%ueStreams)
}

// readEach passes each message that comes in to handle, and returns the first error.
func (l leg) readEach(ctx context.Context, handle func(context.Context, sctp.Message) error) error {
	for {
		m, err := l.Read(ctx)
		if err != nil {
			return err
		}
		if err := handle(ctx, m); err != nil {
			return err
		}
	}
}

// serve runs the association of a node to its end.
func (g *Gateway) serve(ctx context.Context, conn *sctp.Conn) {
	defer conn.Close()
	a := &association{
		gateway:  g,
		log:      g.Log.WithField("peer", conn.Remote().String()),
		toNode:   newLeg(conn),
		requests: requestQueue{unsent: make(chan []byte, maxUnanswered)},
	}
	if g.config.AMF != nil {
		amf, err := g.dialAMF(ctx, a.log)
		if err != nil {
			a.log.WithError(err).Warn("closing a node's association, as the AMF cannot be reached")
			return
		}
		defer amf.Close()
		a.toAMF = newLeg(amf)
	}

	err := a.run(ctx)
	if ctx.Err() == nil {
		a.log.WithError(err).Info("an association has ended")
	}

	g.nodes.remove(a)
	for _, request := range a.requests.close() {
		request.onAnswer(nil, nil)
	}
}

func (g *Gateway) dialAMF(ctx context.Context, log logrus.FieldLogger) (*sctp.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	return g.config.AMF.Dial(ctx, log)
}

func (a *association) hasAMF() bool { return a.toAMF.Conn != nil }

// run relays in both directions and sends the gateway's own requests. When one of
// the three fails, it stops the others and returns that error.
func (a *association) run(ctx context.Context) error {
	ctx, end := context.WithCancelCause(ctx)

	// The relay is stopped by closing its connections. A context that can be
	// cancelled would make every read and write slower.
	relayCtx := context.WithoutCancel(ctx)
	stop := context.AfterFunc(ctx, a.closeLegs)
	defer stop()

	var relays sync.WaitGroup
	relays.Go(func() {
		err := a.toNode.readEach(relayCtx, a.fromNode)
		end(fmt.Errorf("the node: %w", err))
	})
	if a.hasAMF() {
		relays.Go(func() {
			err := a.toAMF.readEach(relayCtx, a.fromAMF)
			end(fmt.Errorf("the AMF: %w", err))
		})
	}
	end(a.sendRequests(ctx))

	relays.Wait()
	return context.Cause(ctx)
}

// closeLegs closes both connections at the same time, as each may wait for its peer.
func (a *association) closeLegs() {
	if a.hasAMF() {
		go a.toAMF.Close() // serve closes it again, and so waits for this
	}
	_ = a.toNode.Close()
}
