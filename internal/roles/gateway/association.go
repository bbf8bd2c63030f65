package gateway

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/plugin"
)

// An association is the SCTP association of one node, together with the one that
// the gateway opens to the AMF on that node's behalf.
type association struct {
	gateway  *Gateway
	log      logrus.FieldLogger
	toNode   leg
	toAMF    leg // has no connection if the gateway plays the AMF itself
	requests *requestQueue
	node     *node // nil until the node has joined; guarded by the nodeTable's lock
	// amfOutage is the outage for which the gateway plays the AMF, or nil.
	amfOutage *outage
	// amfBroadcasts is true once the AMF has made a warning or MBS request of its own.
	amfBroadcasts atomic.Bool
	warned        sync.Map // the warnings that have been logged

	// mutex guards the fields below. It is a channel because it is held across a write.
	mutex      chan struct{}
	proposed   free5gc.NGSetupRequest // the configuration that the node has last announced
	accepted   free5gc.NGSetupRequest // the configuration that the AMF has last accepted
	setupTimer *time.Timer            // runs while the AMF owes an answer to NG Setup
	standIn    *standIn               // nil unless one broadcasts in the node's place
	shownCells []plugin.CellIdentity  // those that a node with a stand-in has named for its UEs
}

func (a *association) lock() { a.mutex <- struct{}{} }

func (a *association) unlock() { <-a.mutex }

// A leg is one of the two connections of an association.
type leg struct {
	*sctp.Conn
	streams int // how many streams we can send on
}

func newLeg(conn *sctp.Conn) leg {
	return leg{Conn: conn, streams: conn.Streams()}
}

// forward sends on one leg a message that came in on the other. One that is too large for
// the socket is dropped, as ending the association would cost every UE its service.
func (a *association) forward(ctx context.Context, to leg, m sctp.Message) error {
	m.Stream = role.OutgoingStream(m.Stream, to.streams)
	err := to.Write(ctx, m)
	if errors.Is(err, sctp.ErrMessageSize) {
		a.warnOnce("a PDU is too large to be relayed", err.Error())
		return nil
	}
	return err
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
		requests: newRequestQueue(),
		mutex:    make(chan struct{}, 1),
	}
	var first *sctp.Message
	if g.amf != nil {
		var found bool
		first, found = a.findAMF(ctx)
		if !found {
			return
		}
	}
	if a.hasAMF() {
		defer a.toAMF.Close()
	}

	err := a.run(ctx, first)
	a.lock()
	a.leave()
	a.unlock()
	a.requests.close()
	a.stopSetupTimer()
	if ctx.Err() == nil {
		a.log.WithError(err).Info("an association has ended")
	}
}

func (a *association) hasAMF() bool { return a.toAMF.Conn != nil }

// run relays in both directions and sends the gateway's own requests. When one of
// the three fails, it stops the others and returns that error. first, if not nil,
// is a PDU that has been read from the node already.
func (a *association) run(ctx context.Context, first *sctp.Message) error {
	ctx, end := context.WithCancelCause(ctx)

	// The relay is stopped by closing its connections. A context that can be
	// cancelled would make every read and write slower.
	relayCtx := context.WithoutCancel(ctx)
	stop := context.AfterFunc(ctx, a.closeLegs)
	defer stop()

	var relays sync.WaitGroup
	relays.Go(func() {
		err := a.relayNode(relayCtx, first)
		end(fmt.Errorf("the node: %w", err))
	})
	if a.hasAMF() {
		relays.Go(func() {
			err := a.toAMF.readEach(relayCtx, a.fromAMF)
			if ctx.Err() == nil {
				a.gateway.amf.doubt()
			}
			end(fmt.Errorf("the AMF: %w", err))
		})
	}
	if a.amfOutage != nil {
		relays.Go(func() {
			select {
			case <-a.amfOutage.over:
				end(errAMFBack)
			case <-ctx.Done():
			}
		})
	}
	end(a.sendRequests(ctx))

	relays.Wait()
	return context.Cause(ctx)
}

func (a *association) relayNode(ctx context.Context, first *sctp.Message) error {
	if first != nil {
		if err := a.fromNode(ctx, *first); err != nil {
			return err
		}
	}
	return a.toNode.readEach(ctx, a.fromNode)
}

// closeLegs closes both connections at the same time, as each may wait for its peer.
func (a *association) closeLegs() {
	if a.hasAMF() {
		go a.toAMF.Close() // serve closes it again, and so waits for this
	}
	_ = a.toNode.Close()
}
