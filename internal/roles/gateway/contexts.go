package gateway

import (
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// MaxContexts is how many MBS contexts the gateway holds. A released context counts
// until all its gNBs have confirmed the release.
const MaxContexts = 4096

// A contextTable has the MBS contexts. Its lock is taken before that of a context.
type contextTable struct {
	folder contextFolder
	log    logrus.FieldLogger

	mu    sync.Mutex
	byRef map[string]*mbsContext
}

// openContexts reads the contexts that the last run has left.
func openContexts(config Config, log logrus.FieldLogger) (*contextTable, error) {
	t := &contextTable{folder: contextFolderOf(config), log: log, byRef: make(map[string]*mbsContext)}
	stored, err := t.folder.readAll()
	if err != nil {
		return nil, err
	}
	for _, c := range stored {
		t.byRef[c.ref] = c
		t.tidy(c)
	}
	return t, nil
}

// claim gives an operation the context of a session, and makes it if need be. No other
// operation gets it until unclaim is called. If there is no room, the error says so.
func (t *contextTable) claim(id free5gc.SessionID) (*mbsContext, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	ref := namf.ContextRef(id)
	c, found := t.byRef[ref]
	if !found {
		if len(t.byRef) >= MaxContexts && !t.makeRoom() {
			return nil, congested("there are %d sessions, which is the limit", MaxContexts)
		}
		c = &mbsContext{ref: ref, id: id}
		t.byRef[ref] = c
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.claimed {
		return nil, congested("session %s is being changed; try again", ref)
	}
	c.claimed = true
	return c, nil
}

// claimByRef is claim for a reference that a caller has given.
func (t *contextTable) claimByRef(ref string) (*mbsContext, error) {
	id, valid := namf.ParseContextRef(ref)
	if !valid {
		return nil, noSuchSession(ref, "")
	}
	return t.claim(id)
}

func noSuchSession(ref, remark string) error {
	return httpapi.Problemf(http.StatusNotFound, "CONTEXT_NOT_FOUND", "there is no session %.40q%s", ref, remark)
}

// makeRoom forgets a context that is kept only to repeat its release, and reports
// whether there was one. The caller holds the table's lock.
func (t *contextTable) makeRoom() bool {
	for _, c := range t.byRef {
		c.mu.Lock()
		isSpare := c.isIdle()
		if isSpare {
			c.releaseUntil = time.Time{}
			t.saveOrWarn(c)
			delete(t.byRef, c.ref)
		}
		c.mu.Unlock()
		if isSpare {
			return true
		}
	}
	return false
}

// tidy stores a context as it is, and forgets it if nothing is left to do.
func (t *contextTable) tidy(c *mbsContext) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c.mu.Lock()
	defer c.mu.Unlock()
	if t.byRef[c.ref] != c {
		return
	}
	t.saveOrWarn(c)
	if !c.claimed && c.isOver() && c.stored == nil {
		delete(t.byRef, c.ref)
	}
}

// saveOrWarn lets a session go on when it cannot be stored. The caller holds the context's lock.
func (t *contextTable) saveOrWarn(c *mbsContext) {
	if err := t.folder.save(c); err != nil {
		t.log.WithError(err).Warnf("session %s is not stored, so a restart would lose its latest change", c.ref)
	}
}

// all returns the contexts in the order of their references.
func (t *contextTable) all() []*mbsContext {
	t.mu.Lock()
	defer t.mu.Unlock()
	contexts := make([]*mbsContext, 0, len(t.byRef))
	for _, ref := range slices.Sorted(maps.Keys(t.byRef)) {
		contexts = append(contexts, t.byRef[ref])
	}
	return contexts
}
