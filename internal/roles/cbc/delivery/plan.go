package delivery

import (
	"time"

	"github.com/nrcast/nrcast/internal/alert"
)

// A Kind is what a request asks for.
type Kind int

// Start is a Write-Replace Warning Request, and Stop is a PWS Cancel Request.
const (
	nothing Kind = iota
	Stop
	Start
)

// A Request is one to send to a node.
type Request struct {
	Kind    Kind
	Warning *Warning
	// Area is where to start. Narrowed says that it is less than the warning's own.
	Area     Area
	Narrowed bool
	// Once asks for one broadcast, and not for all that fit before the expiry.
	Once bool

	yielded   cellSet
	addsCells bool
	isProbe   bool
}

// Compare gives the order of sending. ETWS starts go first: if a replaced warning were cancelled first, an older
// one could get its cell for a moment. Cancels follow, as they make room for the other starts. A trigger stops
// before the warnings that it names, and starts after all others.
func (r Request) Compare(other Request) int { return r.stage() - other.stage() }

func (r Request) stage() int {
	switch {
	case r.Kind == Start && r.Warning.ID.IsETWS():
		return 0
	case r.Kind == Stop && r.Warning.IsTrigger():
		return 1
	case r.Kind == Stop:
		return 2
	case !r.Warning.IsTrigger():
		return 3
	}
	return 4
}

func (r Request) startsTrigger() bool { return r.Kind == Start && r.Warning.IsTrigger() }

// Plan returns the requests to send to a node now, in order. If nothing else happens,
// it is to be called again at next, unless that is zero. It changes nothing.
func Plan(wanted *Wanted, node *Node, now time.Time) (requests []Request, next time.Time) {
	if !node.IsConnected() {
		return nil, time.Time{}
	}
	p := planner{wanted: wanted, node: node, now: now}
	requests = node.strategy().plan(&p)
	return requests, p.next
}

// A planner makes the plan for one node.
type planner struct {
	wanted *Wanted
	node   *Node
	now    time.Time
	next   time.Time
}

// isDue reports whether a time has come, and otherwise has the plan made again at that time.
func (p *planner) isDue(at time.Time) bool {
	if !p.now.Before(at) {
		return true
	}
	if p.next.IsZero() || at.Before(p.next) {
		p.next = at
	}
	return false
}

// need returns the request that a node needs for a warning, or nothing. The record r is nil if the node was never
// asked.
func (p *planner) need(w *Warning, r *record) Kind {
	if w.Ended || p.isDue(w.Expires) {
		if r.mayBroadcast() && p.now.Before(w.CountedOut()) {
			return Stop
		}
		return nothing
	}

	switch {
	case r.mayBroadcast() && (r.isMisplaced(w) || p.hasCountRunOut(w, r)):
		return Stop // the node would take a new start for a duplicate
	case !p.node.MayServe(w.Warning):
		return nothing
	case r == nil || r.phase != confirmed || p.isRefreshDue(w, r) || p.hasCellsToRegain(w, r):
		return Start
	}
	return nothing
}

// hasCountRunOut reports whether a warning has outlived the most broadcasts that NGAP can ask for.
func (p *planner) hasCountRunOut(w *Warning, r *record) bool {
	end := r.since.Add(alert.MaxBroadcasts * w.Period())
	return w.Contents != nil && end.Before(w.Expires) && p.isDue(end)
}

// isRefreshDue reports whether a confirmed warning is to be asked for again. An ETWS warning
// without a text has no count. It stays for a time after each request, so one comes halfway through that.
func (p *planner) isRefreshDue(w *Warning, r *record) bool {
	if w.Contents == nil && len(r.cells) > 0 && p.isDue(r.at.Add(p.wanted.PrimaryDuration/2)) {
		return true
	}
	if r.hasMappedCells && !w.IsTrigger() && !w.isInLastPeriod(p.now) && p.isDue(r.at.Add(beamRefresh)) {
		return true
	}
	return p.node.Refresh > 0 && !w.isInLastPeriod(p.now) && p.isDue(r.at.Add(p.node.Refresh))
}
