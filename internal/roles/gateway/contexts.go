package gateway

import (
	"maps"
	"net/http"
	"slices"
	"sync"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// MaxContexts is how many MBS contexts the gateway holds. A released context counts
// until all its gNBs have confirmed the release.
const MaxContexts = 4096

// An mbsContext is what the gateway knows of one MBS broadcast session. The lock of
// the contextTable guards its fields. Only the operation that has claimed the
// context changes broadcast and running, so that operation may read them unlocked.
type mbsContext struct {
	// ref is the context's name in Namf, which is its TMGI.
	ref       string
	broadcast namf.Broadcast
	// running is true from the first gNB's acceptance until the release.
	running bool
	// claimed is true while a creation, an update or a release is under way.
	claimed bool
	// gnbs has each gNB that may be broadcasting the session, connected or not.
	gnbs map[free5gc.NodeID]bool
}

// A contextTable has the MBS contexts.
type contextTable struct {
	mu    sync.Mutex
	byRef map[string]*mbsContext
}

// claimNew claims the context of a session that is not running, and makes it if
// need be. No other operation gets the context until unclaim is called.
func (t *contextTable) claimNew(ref string) (*mbsContext, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c, found := t.byRef[ref]
	if !found {
		if len(t.byRef) >= MaxContexts {
			return nil, congested("there are %d sessions, which is the limit", MaxContexts)
		}
		c = &mbsContext{ref: ref, gnbs: make(map[free5gc.NodeID]bool)}
		t.byRef[ref] = c
	}

	if c.claimed {
		return nil, beingChanged(ref)
	}
	if c.running {
		return nil, httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED",
			"session %s is running; update or stop it", ref)
	}
	c.claimed = true
	return c, nil
}

// claimRunning claims the context of a running session, until unclaim is called.
func (t *contextTable) claimRunning(ref string) (*mbsContext, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c, found := t.byRef[ref]
	if found && c.claimed {
		return nil, beingChanged(ref)
	}
	if !found || !c.running {
		return nil, httpapi.Problemf(http.StatusNotFound, "CONTEXT_NOT_FOUND", "there is no session %.40q", ref)
	}
	c.claimed = true
	return c, nil
}

func beingChanged(ref string) error {
	return congested("session %s is being changed; try again", ref)
}

func (t *contextTable) unclaim(c *mbsContext) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c.claimed = false
	t.forgetIfOver(c)
}

// forgetIfOver deletes a context that is released at all its gNBs. The caller holds the lock.
func (t *contextTable) forgetIfOver(c *mbsContext) {
	isOver := !c.running && !c.claimed && len(c.gnbs) == 0
	if isOver && t.byRef[c.ref] == c {
		delete(t.byRef, c.ref)
	}
}

func (t *contextTable) all() []*mbsContext {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Collect(maps.Values(t.byRef))
}

// setSessionID lets a release be sent for a session that no gNB has accepted yet.
func (t *contextTable) setSessionID(c *mbsContext, id free5gc.SessionID) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c.broadcast.SessionID = id
}

func (t *contextTable) setRunning(c *mbsContext, b namf.Broadcast) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c.broadcast = b
	c.running = true
}

func (t *contextTable) setReleased(c *mbsContext) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c.running = false
}

// gnbsOf returns a copy of the context's set of gNBs.
func (t *contextTable) gnbsOf(c *mbsContext) map[free5gc.NodeID]bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return maps.Clone(c.gnbs)
}

// addGNB notes that a gNB may have the session, and reports whether that was known before.
func (t *contextTable) addGNB(c *mbsContext, gnb free5gc.NodeID) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	known := c.gnbs[gnb]
	c.gnbs[gnb] = true
	return known
}

// removeGNB notes that a gNB does not have the session.
func (t *contextTable) removeGNB(c *mbsContext, gnb free5gc.NodeID) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(c.gnbs, gnb)
	t.forgetIfOver(c)
}

// requestOnJoin returns what to send about the session to a node that has just joined, or nil.
func (t *contextTable) requestOnJoin(c *mbsContext, n *node) free5gc.Message {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case c.belongsAt(n):
		return setupRequest(c.broadcast)
	case c.gnbs[n.id]:
		return releaseRequest(c.broadcast.SessionID)
	}
	return nil
}

// belongsAt reports whether a node should be broadcasting the session.
func (c *mbsContext) belongsAt(n *node) bool {
	return c.running && n.isInServiceArea(c.broadcast)
}
