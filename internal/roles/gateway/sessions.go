package gateway

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/gateway/delivery"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// This file has the commands about MBS sessions. A start or an update that returns an error has changed
// nothing. One that returns a result stays wanted, complete or not, and so does every stop.

// MaxContexts is how many MBS contexts the gateway holds. A released context counts
// until all its gNBs have confirmed the release.
const MaxContexts = 4096

// These bound how long a command waits for the gNBs.
const (
	defaultWait = 5 * time.Second
	maxWait     = time.Minute
)

// CreateContext is part of [namf.Service]. For a session that runs just as asked, it asks the gNBs again.
func (g *Gateway) CreateContext(ctx context.Context, b namf.Broadcast) (namf.BroadcastResult, error) {
	s, err := g.sessions.claim(b.SessionID)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	defer g.sessions.unclaim(s)
	version := delivery.NewVersion(b)
	if s.Wanted != nil && !reflect.DeepEqual(runningFormOf(s.Wanted), runningFormOf(version)) {
		return namf.BroadcastResult{}, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED",
			"session %s is running; update or stop it", namf.ContextRef(s.ID))
	}
	return g.establish(ctx, s, version)
}

// UpdateContext is part of [namf.Service].
func (g *Gateway) UpdateContext(ctx context.Context, ref string, change namf.Broadcast) (namf.BroadcastResult, error) {
	s, err := g.sessions.claimByRef(ref)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	defer g.sessions.unclaim(s)
	if s.Wanted == nil {
		return namf.BroadcastResult{}, noSuchSession(ref, "")
	}

	updated := s.Wanted.Broadcast
	updated.Wait = change.Wait
	if change.Area != nil {
		updated.Area = change.Area
		updated.CellTAIs = change.CellTAIs
	}
	if change.Transfer != nil {
		updated.Transfer = change.Transfer
	}
	return g.establish(ctx, s, delivery.NewVersion(updated))
}

// establish makes a version of a claimed session the wanted one, and waits for the gNBs.
func (g *Gateway) establish(
	ctx context.Context, s *delivery.Session, v *delivery.Version,
) (namf.BroadcastResult, error) {
	t := g.sessions
	notes, err := g.admit(v)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	s.Try(v)
	if err := t.folder.save(&t.known, s, time.Now()); err != nil {
		s.EndTrial()
		return namf.BroadcastResult{}, httpapi.Problemf(http.StatusInsufficientStorage, "",
			"the session cannot be stored, so nothing is changed: %v", err)
	}

	ctx, cancel := context.WithTimeout(ctx, min(cmp.Or(max(v.Wait, 0), defaultWait), maxWait))
	defer cancel()
	t.awaitAnswers(ctx, s)
	refusals := describeRefusals(s)
	stays := s.EndTrial()
	t.awaitAnswers(ctx, s)
	if !stays {
		return namf.BroadcastResult{}, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED",
			"no node has taken the session: %s%s",
			strings.Join(slices.Concat(refusals, notes), "; "), t.describeStoreFault(s))
	}
	return g.resultOf(s, notes), nil
}

// admit refuses a version that no cell would bring to its area, and has notes on one with such parts.
func (g *Gateway) admit(v *delivery.Version) (notes []string, err error) {
	notes, err = g.config.Network.CheckReach(v.Broadcast, g.nodes.roster("", time.Now()).Nodes)
	if err != nil {
		return nil, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED", "%v", err)
	}
	if _, err := free5gc.Marshal(v.SetupRequest()); err != nil {
		return nil, httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT", "%v", err)
	}
	canTakeIt := func(n *delivery.Node) bool { return n.IsConnected() && v.MayCover(n) }
	if !slices.ContainsFunc(g.sessions.known.Nodes, canTakeIt) {
		problem := httpapi.ProblemOf(noMatchingNode())
		problem.Detail = strings.Join(append([]string{problem.Detail}, notes...), "; ")
		return nil, problem
	}
	return notes, nil
}

// ReleaseContext is part of [namf.Service]. The release goes to every gNB, even for a session
// that is not known, as a gNB may have it from a run whose state is lost. It succeeds only
// once each gNB that had the session has confirmed. The others are told when they next join.
func (g *Gateway) ReleaseContext(ctx context.Context, ref string) error {
	t := g.sessions
	s, err := t.claimByRef(ref)
	if err != nil {
		return err
	}
	defer t.unclaim(s)

	wasKnown := t.isOpen(s)
	s.Stop()
	if !wasKnown {
		s.Sweep(time.Now())
	}
	ctx, cancel := context.WithTimeout(ctx, defaultWait)
	defer cancel()
	t.awaitAnswers(ctx, s)

	switch {
	case !wasKnown:
		const remark = "; it is released all the same (gNBs that confirm: %d), and at any that joins within a day"
		return noSuchSession(ref, fmt.Sprintf(remark, s.Releases()))
	case s.MayBeOnAir():
		s.Sweep(time.Now()) // the gNB may come back under another id
		return httpapi.Problemf(http.StatusServiceUnavailable, "",
			"the session is released, but may still be on the air at %s; each is asked until it confirms%s",
			strings.Join(g.resultOf(s, nil).Faults, ", and at "), t.describeStoreFault(s))
	case t.isOpen(s):
		return httpapi.Problemf(http.StatusInsufficientStorage, "",
			"the session is off the air%s", t.describeStoreFault(s))
	}
	return nil
}

func noSuchSession(ref, remark string) error {
	return httpapi.Problemf(http.StatusNotFound, "CONTEXT_NOT_FOUND", "there is no session %.40q%s", ref, remark)
}

// claim gives a command the lock and a session, which it makes if need be. No other command
// gets that session until unclaim, even while the lock is given up to wait for the gNBs.
func (t *sessionTable) claim(id free5gc.SessionID) (*delivery.Session, error) {
	t.lock()
	s := t.known.Sessions[id]
	switch {
	case t.claimed[id]:
		t.mu.Unlock()
		return nil, congested("session %s is being changed; try again", namf.ContextRef(id))
	case s == nil && len(t.known.Sessions) >= MaxContexts && !t.makeRoom():
		t.mu.Unlock()
		return nil, congested("there are %d sessions, which is the limit", MaxContexts)
	case s == nil:
		s = t.known.Add(id)
	}
	t.claimed[id] = true
	return s, nil
}

// claimByRef is claim for a reference that a caller has given.
func (t *sessionTable) claimByRef(ref string) (*delivery.Session, error) {
	id, valid := namf.ParseContextRef(ref)
	if !valid {
		return nil, noSuchSession(ref, "")
	}
	return t.claim(id)
}

func (t *sessionTable) unclaim(s *delivery.Session) {
	delete(t.claimed, s.ID)
	t.step()
	t.mu.Unlock()
}

// makeRoom forgets a session that is kept only to repeat its release, and reports whether there was one.
func (t *sessionTable) makeRoom() bool {
	for id, s := range t.known.Sessions {
		if !t.isOpen(s) && !t.claimed[id] && t.folder.remove(id) == nil {
			delete(t.known.Sessions, id)
			return true
		}
	}
	return false
}

// awaitAnswers sends what a command has made necessary, and waits until no gNB owes an answer or the context ends.
func (t *sessionTable) awaitAnswers(ctx context.Context, s *delivery.Session) {
	t.step()
	t.waitWhile(ctx, s.AwaitsAnswers)
	t.step()
}
