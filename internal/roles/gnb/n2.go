package gnb

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
)

const (
	minBackOff   = 250 * time.Millisecond
	maxBackOff   = 8 * time.Second
	setupTimeout = 5 * time.Second
	// stableAfter is longer than a failed attempt can take. After an association
	// that has lasted this long, the back-off starts again from minBackOff.
	stableAfter = setupTimeout + time.Second
)

// An amf is one of the node's AMFs. It outlives each association with that AMF.
type amf struct {
	address endpoint.N2
	log     logrus.FieldLogger
	// reported has the state in which the AMF believes each cell to be.
	reported cellStates
}

// stayConnected keeps an association with an AMF up until the context ends.
func (g *GNB) stayConnected(ctx context.Context, address endpoint.N2) {
	peer := &amf{
		address:  address,
		log:      g.Log.WithField("amf", address.String()),
		reported: make(cellStates),
	}
	backOff := minBackOff
	for {
		began := time.Now()
		err := g.runAssociation(ctx, peer)
		if ctx.Err() != nil {
			return
		}

		if time.Since(began) > stableAfter {
			backOff = minBackOff
		}
		delay := g.retryDelay(backOff, err)
		peer.log.WithError(err).Warnf("N2 is down; trying again in %v", delay.Round(10*time.Millisecond))
		role.Sleep(ctx, delay)
		backOff = min(2*backOff, maxBackOff)
	}
}

// retryDelay is random within the upper half of the back-off, so that nodes do not all return at
// once. It is no less than the Time to Wait of an NG Setup Failure (TS 38.413 §8.7.1.3).
func (g *GNB) retryDelay(backOff time.Duration, cause error) time.Duration {
	delay := backOff/2 + g.config.Jitter(backOff/2)
	if failure, ok := errors.AsType[*free5gc.NGSetupFailure](cause); ok {
		return max(delay, failure.TimeToWait)
	}
	return delay
}

// runAssociation dials the AMF, does NG Setup and serves the AMF. It returns why the association has ended.
func (g *GNB) runAssociation(ctx context.Context, peer *amf) error {
	setupCtx, cancel := context.WithTimeout(ctx, setupTimeout)
	defer cancel()
	conn, err := peer.address.Dial(setupCtx, peer.log)
	if err != nil {
		return err
	}
	defer conn.Close()

	record := func(pdu []byte, _ bool) { g.Record(pdu) }
	n2 := free5gc.Association{Transport: endpoint.Tap{Conn: conn, Observe: record}}
	response, err := n2.Setup(setupCtx, free5gc.SetupRequest(g.Identity()))
	if err != nil {
		return err
	}
	peer.log.Infof("NG Setup is done with %q", response.Name)

	g.connectedAMFs.Add(1)
	defer g.connectedAMFs.Add(-1)
	return g.serveAMF(ctx, n2, peer)
}

// serveAMF answers the AMF's requests and reports the state of the cells, until either fails.
func (g *GNB) serveAMF(ctx context.Context, n2 free5gc.Association, peer *amf) error {
	ctx, end := context.WithCancelCause(ctx)
	var reporter sync.WaitGroup
	reporter.Go(func() { end(g.reportCells(ctx, n2, peer.reported)) })

	handler := free5gc.NewHandler(g.node)
	handler.OnError = func(err error) { peer.log.Warn(err) }
	answer := func(pdu []byte) []byte {
		g.mu.Lock()
		defer g.mu.Unlock()
		return handler.Answer(g.now(), pdu)
	}
	end(n2.Serve(ctx, answer))

	reporter.Wait()
	return context.Cause(ctx)
}
