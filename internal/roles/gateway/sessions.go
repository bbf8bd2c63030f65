package gateway

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// CreateContext is part of [namf.Service].
func (g *Gateway) CreateContext(ctx context.Context, b namf.Broadcast) (namf.BroadcastResult, error) {
	c, err := g.contexts.claimNew(b.TMGI.String())
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	defer g.contexts.unclaim(c)

	g.contexts.setSessionID(c, b.SessionID)
	return g.establish(ctx, c, b, nil)
}

// UpdateContext is part of [namf.Service].
func (g *Gateway) UpdateContext(ctx context.Context, ref string, change namf.Broadcast) (namf.BroadcastResult, error) {
	c, err := g.contexts.claimRunning(ref)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	defer g.contexts.unclaim(c)

	updated := c.broadcast
	updated.Wait = change.Wait
	if change.Area != nil {
		updated.Area = change.Area
		updated.CellTAIs = change.CellTAIs
	}
	if change.Transfer != nil {
		updated.Transfer = change.Transfer
	}
	modification := &free5gc.BroadcastSessionModificationRequest{
		SessionID: updated.SessionID,
		Area:      change.Area,
		Transfer:  change.Transfer,
	}
	return g.establish(ctx, c, updated, modification)
}

// ReleaseContext is part of [namf.Service]. If a gNB is away or silent, the release
// is reported as failed, and that gNB is told when it next joins.
func (g *Gateway) ReleaseContext(ctx context.Context, ref string) error {
	c, err := g.contexts.claimRunning(ref)
	if err != nil {
		return err
	}
	defer g.contexts.unclaim(c)

	g.contexts.setReleased(c)
	g.releaseWhereUnwanted(ctx, c, defaultWait)
	if unconfirmed := len(g.contexts.gnbsOf(c)); unconfirmed > 0 {
		return httpapi.Problemf(http.StatusServiceUnavailable, "",
			"the session is released, but %d of its nodes have not answered; they are told when they are back",
			unconfirmed)
	}
	return nil
}

// establish has the gNBs in b's service area broadcast b, and releases the session
// at all others. If no gNB accepts, the context stays as it was. In an update,
// modification is the request for the gNBs that have the session already.
func (g *Gateway) establish(
	ctx context.Context, c *mbsContext, b namf.Broadcast, modification free5gc.Message,
) (namf.BroadcastResult, error) {
	setup := setupRequest(b)
	if _, err := free5gc.Marshal(setup); err != nil {
		return namf.BroadcastResult{}, httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT", "%v", err)
	}

	answers := g.askGNBs(ctx, c, b.Wait, func(n *node, hasSession bool) free5gc.Message {
		switch {
		case !n.isInServiceArea(b):
			return nil
		case hasSession && modification != nil:
			return modification
		}
		return setup
	})
	if answers.accepted > 0 {
		g.contexts.setRunning(c, b)
	}
	g.releaseWhereUnwanted(ctx, c, b.Wait)
	return broadcastResult(c.ref, answers)
}

// broadcastResult returns an error unless at least one gNB has accepted.
func broadcastResult(ref string, answers tally) (namf.BroadcastResult, error) {
	switch {
	case answers.accepted > 0:
		return namf.BroadcastResult{Ref: ref, Complete: len(answers.faults) == 0, Faults: answers.faults}, nil
	case len(answers.faults) == 0:
		return namf.BroadcastResult{}, noMatchingNode()
	}
	return namf.BroadcastResult{}, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED",
		"no node has taken the session: %s", strings.Join(answers.faults, "; "))
}

// releaseWhereUnwanted releases a claimed session at the gNBs outside its service
// area, or at all its gNBs if it is not running. A gNB that does not answer stays
// in the context.
func (g *Gateway) releaseWhereUnwanted(ctx context.Context, c *mbsContext, wait time.Duration) {
	g.askGNBs(ctx, c, wait, func(n *node, hasSession bool) free5gc.Message {
		if hasSession && !c.belongsAt(n) {
			return releaseRequest(c.broadcast.SessionID)
		}
		return nil
	})
}

// restoreSessions sets up the sessions of its area at a node that has joined, and
// releases those that ended while it was away. It waits for each answer, because
// there may be more sessions than the node's queue holds.
func (g *Gateway) restoreSessions(n *node, contexts []*mbsContext) {
	outcomes := make(chan outcome, 1)
	for _, c := range contexts {
		request := g.contexts.requestOnJoin(c, n)
		if request == nil {
			continue
		}
		g.askGNB(c, n, request, outcomes)
		if answer := <-outcomes; answer.fault != "" {
			n.log.Warnf("%s has not caught up with a session: %s", n.id, answer.fault)
		}
	}
}

// isInServiceArea reports whether the node is a gNB that serves a tracking area of
// the session, or the tracking area of one of its cells.
func (n *node) isInServiceArea(b namf.Broadcast) bool {
	if n.id.Kind != free5gc.GNB {
		return false
	}
	for _, location := range b.Area {
		tais := slices.Clone(location.TAIs)
		for _, cell := range location.Cells {
			tais = append(tais, b.CellTAIs[cell])
		}
		if n.servesAny(tais) {
			return true
		}
	}
	return false
}

func setupRequest(b namf.Broadcast) free5gc.Message {
	return &free5gc.BroadcastSessionSetupRequest{
		SessionID: b.SessionID,
		Slice:     b.Slice,
		Area:      b.Area,
		Transfer:  b.Transfer,
	}
}

func releaseRequest(id free5gc.SessionID) free5gc.Message {
	return &free5gc.BroadcastSessionReleaseRequest{SessionID: id, Cause: free5gc.ReleasedByCore}
}
