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
	c, err := g.contexts.claim(b.SessionID)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	defer g.unclaim(c)
	if c.isRunning() {
		return namf.BroadcastResult{}, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED",
			"session %s is running; update or stop it", c.ref)
	}
	notes, err := g.checkReach(b)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	return g.establish(ctx, c, b, nil, notes)
}

// UpdateContext is part of [namf.Service].
func (g *Gateway) UpdateContext(ctx context.Context, ref string, change namf.Broadcast) (namf.BroadcastResult, error) {
	c, err := g.contexts.claimByRef(ref)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	defer g.unclaim(c)
	if !c.isRunning() {
		return namf.BroadcastResult{}, noSuchSession(ref, "")
	}

	updated := c.broadcast
	updated.Wait = change.Wait
	var notes []string
	if change.Area != nil {
		if notes, err = g.checkReach(change); err != nil {
			return namf.BroadcastResult{}, err
		}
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
	return g.establish(ctx, c, updated, modification, notes)
}

// checkReach refuses an area that no cell would bring the session to, and has notes on one with such parts.
func (g *Gateway) checkReach(b namf.Broadcast) ([]string, error) {
	notes, err := g.config.Network.CheckReach(b, g.nodes.roster("", time.Now()).Nodes)
	if err != nil {
		return nil, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED", "%v", err)
	}
	return notes, nil
}

// ListContexts is part of [namf.ContextLister].
func (g *Gateway) ListContexts(context.Context) (namf.ContextList, error) {
	list := namf.ContextList{Sessions: []namf.ContextStatus{}}
	connected := g.nodes.all()
	for _, c := range g.contexts.all() {
		c.mu.Lock()
		if c.mayBeOnAir() {
			list.Sessions = append(list.Sessions, c.status(connected))
		}
		c.mu.Unlock()
	}
	return list, nil
}

// establish has the gNBs in b's service area broadcast b, and releases the session
// at all others. If no gNB accepts, the context stays as it was. In an update,
// modification is the request for the gNBs that have the session already.
func (g *Gateway) establish(
	ctx context.Context, c *mbsContext, b namf.Broadcast, modification free5gc.Message, notes []string,
) (namf.BroadcastResult, error) {
	setup := setupRequest(b)
	if _, err := free5gc.Marshal(setup); err != nil {
		return namf.BroadcastResult{}, httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT", "%v", err)
	}
	if !c.isRunning() {
		c.set(namf.ContextStarting, b)
	}

	answers := g.askGNBs(ctx, c, b.Wait, func(n *node) free5gc.Message {
		switch {
		case !n.isInServiceArea(b):
			return nil
		case c.holderAt(n) != nil && modification != nil:
			return modification
		}
		return setup
	})
	switch {
	case answers.accepted > 0:
		c.set(namf.ContextRunning, b)
	case c.isRunning():
		c.keepAsItWas()
	default:
		c.set(namf.ContextStopping, b)
	}
	g.releaseWhereUnwanted(ctx, c, b.Wait)
	return broadcastResult(c.ref, answers, notes)
}

// broadcastResult returns an error unless at least one gNB has accepted.
func broadcastResult(ref string, answers tally, notes []string) (namf.BroadcastResult, error) {
	if answers.accepted > 0 {
		isComplete := len(answers.faults) == 0
		return namf.BroadcastResult{Ref: ref, Complete: isComplete, Faults: answers.faults, Notes: notes}, nil
	}

	problem := httpapi.ProblemOf(noMatchingNode())
	if len(answers.faults) > 0 {
		problem = httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED",
			"no node has taken the session: %s", strings.Join(answers.faults, "; "))
	}
	problem.Detail = strings.Join(append([]string{problem.Detail}, notes...), "; ")
	return namf.BroadcastResult{}, problem
}

// releaseWhereUnwanted releases a claimed session at the gNBs outside its service
// area, or at all its gNBs if it is not running. A gNB that does not answer stays
// in the context.
func (g *Gateway) releaseWhereUnwanted(ctx context.Context, c *mbsContext, wait time.Duration) {
	g.askGNBs(ctx, c, wait, func(n *node) free5gc.Message {
		if c.holderAt(n) != nil && !c.belongsAt(n) {
			return releaseRequest(c.id)
		}
		return nil
	})
}

// unclaim ends an operation, and brings the nodes that joined meanwhile up to date.
func (g *Gateway) unclaim(c *mbsContext) {
	c.mu.Lock()
	c.claimed = false
	g.send(c, c.latecomers, c.requestOnJoin)
	c.latecomers = nil
	c.mu.Unlock()
	g.contexts.tidy(c)
}

// restoreSessions sets up the sessions of its area at a node that has joined, and
// releases those that ended while it was away. It waits for each answer, because
// there may be more sessions than the node's queue holds.
func (g *Gateway) restoreSessions(n *node, contexts []*mbsContext) {
	connected := g.nodes.all()
	for _, c := range contexts {
		c.mu.Lock()
		c.recognize(n, connected)
		c.mu.Unlock()
	}

	for _, c := range contexts {
		asked, outcomes := g.catchUp(c, n)
		for range asked {
			if answer := <-outcomes; answer.fault != "" {
				n.log.Warnf("%s has not caught up with session %s: %s", n.id, c.ref, answer.fault)
			}
		}
		g.contexts.tidy(c)
	}
}

// catchUp sends a node that has joined what it needs to know of one session, as [Gateway.send] does.
func (g *Gateway) catchUp(c *mbsContext, n *node) (map[*node]bool, <-chan outcome) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !slices.Contains(g.nodes.all(), n) { // it has left again, or has set up anew
		return nil, nil
	}
	if c.claimed {
		c.latecomers = append(c.latecomers, n)
		return nil, nil
	}
	return g.send(c, []*node{n}, c.requestOnJoin)
}

// isInServiceArea reports whether the node is a gNB that serves a tracking area of
// the session, or the tracking area of one of its cells.
func (n *node) isInServiceArea(b namf.Broadcast) bool {
	if n.id.Kind != free5gc.GNB {
		return false
	}
	return slices.ContainsFunc(b.Area, func(location free5gc.Location) bool { return n.servesAny(b.TAIsOf(location)) })
}

func setupRequest(b namf.Broadcast) *free5gc.BroadcastSessionSetupRequest {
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
