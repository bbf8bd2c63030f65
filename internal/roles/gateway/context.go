package gateway

import (
	"slices"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// releaseRepeat is how long a release goes to every gNB that joins, if the gateway
// cannot be sure which of them have the session.
const releaseRepeat = 24 * time.Hour

// An mbsContext is what the gateway knows of one MBS broadcast session. Its methods
// expect the caller to hold the lock, except for set, keepAsItWas, forget and beginRelease.
type mbsContext struct {
	ref string // the context's name in Namf
	id  free5gc.SessionID

	// mu is held from choosing a request until it is queued, so a setup never overtakes a release.
	mu sync.Mutex
	// Only the operation that has claimed the context changes broadcast and
	// state, so that operation may read them unlocked.
	broadcast namf.Broadcast
	state     namf.ContextState // empty for a session that is not known
	// claimed is true while a creation, an update or a release is under way.
	claimed bool
	// latecomers have joined during that operation, and catch up at its end.
	latecomers []*node
	holders    []*holder
	// releaseUntil is the end of releaseRepeat, or zero.
	releaseUntil time.Time
	// stored is the content of the context's file, or nil if it has none.
	stored []byte
}

// A holder is a gNB that may be broadcasting a session, connected or not. Two may have one id.
type holder struct {
	id          free5gc.NodeID
	association *association // nil if it is known only from an earlier run
	// isStandIn says that the session ends there with the association, and so with this run of the gateway.
	isStandIn bool
	// requests counts those sent to it. Only the answer to the latest says how things stand.
	requests int
	onAir    bool
	// hasRefused says that it had the session on the air, and has refused the latest request.
	hasRefused bool
}

func newHolder(n *node) *holder {
	return &holder{id: n.id, association: n.association, isStandIn: n.isStandIn}
}

func (h *holder) isAmong(nodes []*node) bool {
	return slices.ContainsFunc(nodes, func(n *node) bool { return n.association == h.association })
}

func (c *mbsContext) set(state namf.ContextState, b namf.Broadcast) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.state = state
	c.broadcast = b
}

// keepAsItWas follows an update that no gNB has accepted. Those that refused it broadcast what they had.
func (c *mbsContext) keepAsItWas() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, h := range c.holders {
		h.onAir = h.onAir || h.hasRefused
	}
}

func (c *mbsContext) isRunning() bool { return c.state == namf.ContextRunning }

// mayBeOnAir reports whether the session is wanted, or a gNB has yet to confirm its end.
func (c *mbsContext) mayBeOnAir() bool { return c.isRunning() || len(c.holders) > 0 }

func (c *mbsContext) isIdle() bool { return !c.claimed && !c.mayBeOnAir() }

func (c *mbsContext) repeatsRelease() bool { return time.Now().Before(c.releaseUntil) }

func (c *mbsContext) isOver() bool { return !c.mayBeOnAir() && !c.repeatsRelease() }

// belongsAt reports whether a node should be broadcasting the session.
func (c *mbsContext) belongsAt(n *node) bool {
	return c.isRunning() && n.isInServiceArea(c.broadcast)
}

// holderAt returns nil for a node that does not have the session.
func (c *mbsContext) holderAt(n *node) *holder {
	for _, h := range c.holders {
		if h.association == n.association {
			return h
		}
	}
	return nil
}

func (c *mbsContext) removeHolder(gone *holder) {
	c.holders = slices.DeleteFunc(c.holders, func(h *holder) bool { return h == gone })
}

// forget is for an association whose stand-in has stopped, and so has no session any more.
func (c *mbsContext) forget(a *association) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.holders = slices.DeleteFunc(c.holders, func(h *holder) bool { return h.association == a })
	c.latecomers = slices.DeleteFunc(c.latecomers, func(n *node) bool { return n.association == a })
}

// recognize takes a node that has joined for one of the holders with its id that are away.
func (c *mbsContext) recognize(n *node, connected []*node) {
	if c.holderAt(n) != nil {
		return
	}
	for _, h := range c.holders {
		if h.id == n.id && !h.isAmong(connected) {
			c.removeHolder(h) // so that the end of its old requests changes nothing
			c.holders = append(c.holders, newHolder(n))
			return
		}
	}
}

// requestOnJoin returns what to send about the session to a node that has joined, or nil.
func (c *mbsContext) requestOnJoin(n *node) free5gc.Message {
	switch {
	case c.belongsAt(n):
		return setupRequest(c.broadcast)
	case c.holderAt(n) != nil, c.repeatsRelease() && n.id.Kind == free5gc.GNB:
		return releaseRequest(c.id)
	}
	return nil
}

func (c *mbsContext) status(connected []*node) namf.ContextStatus {
	status := namf.ContextStatus{
		Ref:      c.ref,
		Session:  c.id.TMGI,
		State:    c.state,
		Area:     c.broadcast.Area,
		CellTAIs: c.broadcast.ListCellTAIs(),
		Nodes:    []namf.ContextNode{},
	}
	for _, h := range c.holders {
		state := namf.SessionUnconfirmed
		switch {
		case !h.isAmong(connected):
			state = namf.SessionNodeAway
		case h.onAir:
			state = namf.SessionOnAir
		}
		status.Nodes = append(status.Nodes, namf.ContextNode{Node: h.id.String(), State: state})
		if h.isStandIn {
			status.StandIns = append(status.StandIns, h.id.String())
		}
	}
	return status
}
