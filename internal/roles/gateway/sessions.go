package gateway

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// MaxContexts counts those too that are released, and that a node has yet to drop.
	MaxContexts = 4096

	defaultWait, maxWait = 5 * time.Second, time.Minute
)

// sessions is the MBS contexts. A context's reference is its TMGI.
type sessions struct {
	mu    sync.Mutex
	byRef map[string]*session
}

type session struct {
	namf.Broadcast
	live, busy bool
	// carriers has each node that may be broadcasting the session.
	carriers map[free5gc.NodeID]bool
}

func wantsNode(b *namf.Broadcast, n *node) bool {
	return n.id.Kind == free5gc.GNB && slices.ContainsFunc(b.Area, func(l free5gc.Location) bool {
		tais := slices.Clone(l.TAIs)
		for _, cell := range l.Cells {
			tais = append(tais, b.CellTAIs[cell])
		}
		return n.servesAny(tais)
	})
}

func setupOf(b *namf.Broadcast) free5gc.Message {
	return &free5gc.BroadcastSessionSetupRequest{SessionID: b.SessionID, Slice: b.Slice, Area: b.Area, Transfer: b.Transfer}
}

func releaseOf(b *namf.Broadcast) free5gc.Message {
	return &free5gc.BroadcastSessionReleaseRequest{SessionID: b.SessionID, Cause: free5gc.ReleasedByCore}
}

// claim gives a context to one operation at a time, until release is called.
func (s *sessions) claim(ref string, create bool) (_ *session, release func(), _ error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := s.byRef[ref]
	switch live := c != nil && c.live; {
	case c != nil && c.busy:
		return nil, nil, httpapi.Problemf(http.StatusServiceUnavailable, "NF_CONGESTION", "session %s is being changed; try again", ref)
	case create && live:
		return nil, nil, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED", "session %s is running; update or stop it", ref)
	case !create && !live:
		return nil, nil, httpapi.Problemf(http.StatusNotFound, "CONTEXT_NOT_FOUND", "there is no session %.40q", ref)
	case c == nil && len(s.byRef) >= MaxContexts:
		return nil, nil, httpapi.Problemf(http.StatusServiceUnavailable, "NF_CONGESTION", "there are %d sessions, which is the limit", MaxContexts)
	case c == nil:
		c = &session{carriers: make(map[free5gc.NodeID]bool)}
		s.byRef[ref] = c
	}
	c.busy = true
	return c, func() { s.change(c, func() { c.busy = false }) }, nil
}

// change runs under the lock, and forgets a context that is over everywhere.
func (s *sessions) change(c *session, do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if do(); !c.live && !c.busy && len(c.carriers) == 0 && s.byRef[c.TMGI.String()] == c {
		delete(s.byRef, c.TMGI.String())
	}
}

// An outcome is a node's answer: nothing, or what went wrong.
type outcome struct {
	node  free5gc.NodeID
	fault string
}

// ask sends a request about a session, and keeps the carriers true to the answer.
// answers needs room for one.
func (g *Gateway) ask(c *session, n *node, request free5gc.Message, answers chan<- outcome) {
	_, releases := request.(*free5gc.BroadcastSessionReleaseRequest)
	var carried bool
	g.sessions.change(c, func() { carried, c.carriers[n.id] = c.carriers[n.id], true })
	pdu, _ := free5gc.Marshal(request) // checked when the context was made or changed
	done := func(message free5gc.Message, _ []byte) {
		answer, answered := message.(free5gc.SessionAnswer)
		o := outcome{node: n.id, fault: "no answer"}
		switch {
		case answered && answer.Header().Role == free5gc.Successful:
			o.fault = ""
		case answered:
			o.fault = answer.Outcome().Cause.String()
		case message != nil:
			o.fault = "it does not take the request"
		}
		if message != nil && (releases || o.fault != "" && !carried) {
			g.sessions.change(c, func() { delete(c.carriers, n.id) })
		}
		answers <- o
	}
	if !n.inject(pdu, request, done) {
		done(nil, nil)
	}
}

// askAll waits for the nodes for which there is a request.
func (g *Gateway) askAll(ctx context.Context, c *session, wait time.Duration, requestFor func(n *node, carries bool) free5gc.Message) (agreed int, faults []string) {
	nodes := g.allNodes()
	var carriers map[free5gc.NodeID]bool
	g.sessions.change(c, func() { carriers = maps.Clone(c.carriers) })
	answers, silent := make(chan outcome, len(nodes)), make(map[free5gc.NodeID]bool)
	for _, n := range nodes {
		if request := requestFor(n, carriers[n.id]); request != nil {
			silent[n.id] = true
			g.ask(c, n, request, answers)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, min(cmp.Or(max(wait, 0), defaultWait), maxWait))
	defer cancel()
	for len(silent) > 0 && ctx.Err() == nil {
		select {
		case o := <-answers:
			if delete(silent, o.node); o.fault == "" {
				agreed++
			} else {
				faults = append(faults, fmt.Sprintf("%s: %s", o.node, o.fault))
			}
		case <-ctx.Done():
		}
	}
	for id := range silent {
		faults = append(faults, id.String()+": no answer")
	}
	slices.Sort(faults)
	return agreed, faults
}

// establish brings the nodes of b's area to b. If none agrees, the context stays as it was.
func (g *Gateway) establish(ctx context.Context, c *session, b namf.Broadcast, modification free5gc.Message) (namf.BroadcastResult, error) {
	if _, err := free5gc.Marshal(setupOf(&b)); err != nil {
		return namf.BroadcastResult{}, httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT", "%v", err)
	}
	agreed, faults := g.askAll(ctx, c, b.Wait, func(n *node, carries bool) free5gc.Message {
		switch {
		case !wantsNode(&b, n):
			return nil
		case carries && modification != nil:
			return modification
		}
		return setupOf(&b)
	})
	if agreed > 0 {
		g.sessions.change(c, func() { c.Broadcast, c.live = b, true })
	}
	g.askAll(ctx, c, b.Wait, func(n *node, carries bool) free5gc.Message {
		if carries && (!c.live || !wantsNode(&c.Broadcast, n)) {
			return releaseOf(&b)
		}
		return nil
	})
	switch {
	case agreed == 0 && faults == nil:
		return namf.BroadcastResult{}, noNode()
	case agreed == 0:
		return namf.BroadcastResult{}, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED", "no node has taken the session: %s", strings.Join(faults, "; "))
	}
	return namf.BroadcastResult{Ref: b.TMGI.String(), Complete: faults == nil, Faults: faults}, nil
}

// CreateContext is part of [namf.Service].
func (g *Gateway) CreateContext(ctx context.Context, b namf.Broadcast) (namf.BroadcastResult, error) {
	c, release, err := g.sessions.claim(b.TMGI.String(), true)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	defer release()
	g.sessions.change(c, func() { c.SessionID = b.SessionID })
	return g.establish(ctx, c, b, nil)
}

// UpdateContext is part of [namf.Service].
func (g *Gateway) UpdateContext(ctx context.Context, ref string, change namf.Broadcast) (namf.BroadcastResult, error) {
	c, release, err := g.sessions.claim(ref, false)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	defer release()
	b := c.Broadcast
	if b.Wait = change.Wait; change.Area != nil {
		b.Area, b.CellTAIs = change.Area, change.CellTAIs
	}
	if change.Transfer != nil {
		b.Transfer = change.Transfer
	}
	return g.establish(ctx, c, b, &free5gc.BroadcastSessionModificationRequest{SessionID: b.SessionID, Area: change.Area, Transfer: rrc.Octets(change.Transfer)})
}

// ReleaseContext is part of [namf.Service]. A node that is away or silent is told
// when it next joins, and until then the release is no success.
func (g *Gateway) ReleaseContext(ctx context.Context, ref string) error {
	c, release, err := g.sessions.claim(ref, false)
	if err != nil {
		return err
	}
	defer release()
	g.sessions.change(c, func() { c.live = false })
	g.askAll(ctx, c, 0, func(_ *node, carries bool) free5gc.Message {
		if carries {
			return releaseOf(&c.Broadcast)
		}
		return nil
	})
	var left int
	if g.sessions.change(c, func() { left = len(c.carriers) }); left > 0 {
		return httpapi.Problemf(http.StatusServiceUnavailable, "", "the session is released, but %d of its nodes have not answered; they are told when they are back", left)
	}
	return nil
}

// catchUp gives a node that has joined the sessions of its area, and takes away those that are over.
func (g *Gateway) catchUp(n *node) {
	g.sessions.mu.Lock()
	contexts := slices.Collect(maps.Values(g.sessions.byRef))
	g.sessions.mu.Unlock()
	go func() { // one at a time, as there may be more than a node can owe answers to
		answers := make(chan outcome, 1)
		for _, c := range contexts {
			var request free5gc.Message
			g.sessions.change(c, func() {
				if c.live && wantsNode(&c.Broadcast, n) {
					request = setupOf(&c.Broadcast)
				} else if c.carriers[n.id] {
					request = releaseOf(&c.Broadcast)
				}
			})
			if request == nil {
				continue
			}
			g.ask(c, n, request, answers)
			if o := <-answers; o.fault != "" {
				n.log.Warnf("%s has not caught up with a session: %s", n.id, o.fault)
			}
		}
	}()
}
