package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
)

const (
	// window is how many warnings can await one node's answer. The others queue behind them.
	window = 128
	// patience is how long an answer is awaited, unless the request is known to have failed.
	patience = 4 * time.Second
	// The wait before a request is repeated doubles from minBackOff to maxBackOff.
	minBackOff = time.Second
	maxBackOff = 16 * time.Second
	// reconsider is how long a refusal is taken to stand, unless something changes at the node.
	reconsider = 3 * time.Minute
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

	yielded cellSet
	isProbe bool
}

// Compare gives the order of sending. ETWS starts go first, or an older warning could take the
// cell that a replaced one leaves. Cancels follow, as they make room for the other starts.
// A trigger stops before the warnings that it names, and starts after all others.
func (r Request) Compare(other Request) int { return r.turn() - other.turn() }

func (r Request) turn() int {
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
	if node.IsOCUDU() {
		requests = p.planTurns()
		return requests, p.next
	}
	for _, w := range wanted.inTurn {
		p.consider(w)
	}
	p.offerRoom()
	p.probe()

	slices.SortStableFunc(p.fresh, Request.Compare)
	for _, request := range p.fresh {
		r := node.records[request.Warning.Key]
		if hasPlace := r != nil && r.pending != nil; !hasPlace {
			if p.awaited >= window && !node.IsUnnamed() {
				continue
			}
			p.awaited++
		}
		requests = append(requests, request)
	}
	return requests, p.next
}

// A planner makes the plan for one node.
type planner struct {
	wanted *Wanted
	node   *Node
	now    time.Time

	fresh      []Request // those that are due
	unanswered []Request // those that are due again, at a node that has been silent since
	turnedAway []*Warning
	awaited    int
	next       time.Time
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

// consider adds the request that one warning needs, unless its answer is still awaited.
func (p *planner) consider(w *Warning) {
	r := p.node.records[w.Key]
	request := Request{Kind: p.need(w, r), Warning: w, Area: w.area()}
	if request.Kind == Start && w.ID.IsETWS() {
		request = p.narrowed(request)
	}
	if request.Kind == nothing {
		return
	}

	if r == nil || r.pending == nil {
		p.fresh = append(p.fresh, request)
		return
	}
	if !r.pending.rejected {
		p.awaited++
	}
	switch {
	case r.pending.kind != request.Kind:
		p.fresh = append(p.fresh, request)
	case !p.isRepeatDue(w, r.pending):
	case p.node.heard.After(r.pending.askedAt) || p.node.IsUnnamed():
		p.fresh = append(p.fresh, request)
	default:
		p.unanswered = append(p.unanswered, request)
	}
}

// need returns what the node has yet to confirm of a warning. Its record may be nil.
func (p *planner) need(w *Warning, r *record) Kind {
	mayBroadcast := r != nil && !r.stopped
	if w.Ended || p.isDue(w.Expires) {
		if mayBroadcast && p.now.Before(w.CountedOut()) {
			return Stop
		}
		return nothing
	}

	switch {
	case !mayBroadcast && p.node.MayServe(w.Warning):
		return Start
	case !mayBroadcast:
		return nothing
	case p.hasCountRunOut(w, r):
		return Stop // a node that is still counting would take a new start as a duplicate
	case !p.node.MayServe(w.Warning):
		return nothing
	case !r.confirmed || r.pending != nil || p.isRefreshDue(w, r) || p.hasCellsToRegain(w, r):
		return Start
	}
	canWaitForRoom := !w.ID.IsETWS() && !w.IsTrigger()
	if r.missing != nil && canWaitForRoom && (len(r.cells) == 0 || !w.isInLastPeriod(p.now)) {
		p.turnedAway = append(p.turnedAway, w)
	}
	return nothing
}

// hasCountRunOut reports whether a warning has outlived the most broadcasts that NGAP can ask for.
func (p *planner) hasCountRunOut(w *Warning, r *record) bool {
	end := r.since.Add(alert.MaxBroadcasts * w.Period())
	return w.Contents != nil && end.Before(w.Expires) && p.isDue(end)
}

// isRefreshDue reports whether a confirmed warning is to be asked for again. An ETWS
// warning without a text has no count, and ends when the node sees fit.
func (p *planner) isRefreshDue(w *Warning, r *record) bool {
	if w.Contents == nil && len(r.cells) > 0 && p.isDue(r.at.Add(w.Period())) {
		return true
	}
	if r.hasMappedCells && !w.IsTrigger() && !w.isInLastPeriod(p.now) && p.isDue(r.at.Add(beamRefresh)) {
		return true
	}
	return p.node.Refresh > 0 && !w.isInLastPeriod(p.now) && p.isDue(r.at.Add(p.node.Refresh))
}

func (p *planner) isRepeatDue(w *Warning, a *attempt) bool {
	wait := backOff(a.tries)
	switch {
	case a.rejected:
		wait = min(time.Duration(a.tries)*maxBackOff, reconsider)
	case a.fault != "":
	case p.node.IsUnnamed(): // it cannot be told whether all have answered
		if a.kind == Start && w.isInLastPeriod(p.now) {
			return false
		}
		wait = p.node.Refresh
	default:
		wait = max(wait, patience)
	}
	return p.isDue(a.askedAt.Add(wait))
}

// backOff returns the wait after so many tries.
func backOff(tries int) time.Duration {
	wait := minBackOff
	for ; tries > 1 && wait < maxBackOff; tries-- {
		wait *= 2
	}
	return wait
}

// probe repeats one request to a silent node: the one that has waited longest. The others follow once it answers.
func (p *planner) probe() {
	n := p.node
	if p.unanswered == nil || (n.probes > 0 && !p.isDue(n.probedAt.Add(backOff(n.probes+1)))) {
		return
	}
	askedAt := func(r Request) time.Time { return n.records[r.Warning.Key].pending.askedAt }
	request := slices.MinFunc(p.unanswered, func(a, b Request) int { return askedAt(a).Compare(askedAt(b)) })
	request.isProbe = true
	p.fresh = append(p.fresh, request)
}

// offerRoom asks again for one warning that a cell has turned away, if that cell may have room by now.
// It always does so ahead of a trigger, or those could take a cell's last place each time that it is free.
func (p *planner) offerRoom() {
	n := p.node
	startsTrigger := slices.ContainsFunc(p.fresh, Request.startsTrigger)
	isBusy := p.awaited > 0 || p.fresh != nil
	if p.turnedAway == nil || (isBusy && !startsTrigger) {
		return
	}
	if !startsTrigger && !p.isDue(n.fullAt.Add(reconsider)) {
		hasNoRoom := func(w *Warning) bool { return n.areFull(n.records[w.Key].missing) }
		p.turnedAway = slices.DeleteFunc(p.turnedAway, hasNoRoom)
	}
	if len(p.turnedAway) == 0 {
		return
	}

	byLastAnswer := func(a, b *Warning) int { return n.records[a.Key].at.Compare(n.records[b.Key].at) }
	w := slices.MinFunc(p.turnedAway, byLastAnswer)
	p.fresh = append(p.fresh, Request{Kind: Start, Warning: w, Area: w.area()})
}
