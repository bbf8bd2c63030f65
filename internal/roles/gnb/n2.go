package gnb

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	firstBackOff, lastBackOff = 250 * time.Millisecond, 8 * time.Second
	setupTimeout              = 5 * time.Second
)

// An amf is what one AMF has been told: for each cell, whether it has failed.
// A cell that is not there has yet to be reported as restarted.
type amf struct {
	log  logrus.FieldLogger
	told map[rrc.CellIdentity]bool
}

func (g *GNB) stayConnected(ctx context.Context, address endpoint.N2) {
	peer := &amf{log: g.Log.WithField("amf", address.String()), told: make(map[rrc.CellIdentity]bool)}
	for backOff := firstBackOff; ; backOff = min(2*backOff, lastBackOff) {
		began := time.Now()
		err := g.connect(ctx, address, peer)
		if ctx.Err() != nil {
			return
		}
		if time.Since(began) > setupTimeout+time.Second {
			backOff = firstBackOff
		}
		wait := backOff/2 + rand.N(backOff/2)
		if refusal, ok := errors.AsType[*free5gc.NGSetupFailure](err); ok {
			wait = max(wait, refusal.TimeToWait)
		}
		peer.log.WithError(err).Warnf("N2 is down; trying again in %v", wait.Round(10*time.Millisecond))
		role.Sleep(ctx, wait)
	}
}

// connect runs one association to its end.
func (g *GNB) connect(ctx context.Context, address endpoint.N2, peer *amf) error {
	setup, cancel := context.WithTimeout(ctx, setupTimeout)
	defer cancel()
	conn, err := address.Dial(setup, peer.log)
	if err != nil {
		return err
	}
	defer conn.Close()
	n2 := free5gc.Association{Transport: endpoint.Tap{Conn: conn, Observe: func(pdu []byte, _ bool) { g.Record(pdu) }}}
	response, err := n2.Setup(setup, free5gc.SetupRequest(g.Identity()))
	if err != nil {
		return err
	}
	peer.log.Infof("NG Setup is done with %q", response.Name)
	g.connected.Add(1)
	defer g.connected.Add(-1)

	ctx, end := context.WithCancelCause(ctx)
	reported := make(chan struct{})
	go func() {
		defer close(reported)
		end(g.reportCells(ctx, n2, peer))
	}()
	handler := free5gc.NewHandler(g.node)
	handler.OnError = func(err error) { peer.log.Warn(err) }
	end(n2.Serve(ctx, func(pdu []byte) []byte {
		g.mu.Lock()
		defer g.mu.Unlock()
		return handler.Answer(g.now(), pdu)
	}))
	<-reported
	return context.Cause(ctx)
}

// reportCells tells the AMF of each cell that has started, failed or recovered.
func (g *GNB) reportCells(ctx context.Context, n2 free5gc.Association, peer *amf) error {
	for ; ctx.Err() == nil; role.Sleep(ctx, time.Second) {
		restarted, failed := g.news(peer)
		var messages []free5gc.Message
		for _, m := range free5gc.RestartIndications(g.Identity(), restarted...) {
			messages = append(messages, m)
		}
		if failed != nil {
			messages = append(messages, free5gc.FailureIndication(g.Identity(), failed...))
		}
		for _, m := range messages {
			if err := n2.SendMessage(ctx, m); err != nil {
				return err
			}
		}
		for i, cell := range slices.Concat(restarted, failed) {
			peer.told[cell.CGI.Cell] = i >= len(restarted)
		}
	}
	return ctx.Err()
}

func (g *GNB) news(peer *amf) (restarted, failed []plugin.CellIdentity) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, cell := range g.Identity().Cells {
		switch toldFailed, told := peer.told[cell.CGI.Cell]; {
		case told && toldFailed == g.failed[cell.CGI.Cell]:
		case g.failed[cell.CGI.Cell]:
			failed = append(failed, cell)
		default:
			restarted = append(restarted, cell)
		}
	}
	return restarted, failed
}

func (g *GNB) setFailed(cell rrc.CellIdentity, failed bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	reset := g.node.RestartCells
	if failed {
		reset = g.node.FailCells
	}
	if g.failed[cell] != failed {
		g.failed[cell] = failed
		_, _ = reset(g.now(), cell) // the cell is the node's own
	}
}
