package delivery

import (
	"slices"
	"time"
)

// window is how many warnings can await one node's answer. The others queue behind them.
const window = 128

// A pacer decides which of the requests that a node needs are sent now.
type pacer struct {
	*planner
	fresh      []Request // those that are due
	unanswered []Request // those that are due again, at a node that has been silent since
	turnedAway []*Warning
	awaited    int
}

func (d delegator) plan(planning *planner) []Request {
	p := pacer{planner: planning}
	for _, w := range p.wanted.inOrder {
		p.consider(w)
	}
	p.offerRoom()
	p.probe()

	var requests []Request
	slices.SortStableFunc(p.fresh, Request.Compare)
	for _, request := range p.fresh {
		r := d.records[request.Warning.Key]
		if hasPlace := r != nil && r.pending != nil; !hasPlace {
			if p.awaited >= window {
				continue
			}
			p.awaited++
		}
		requests = append(requests, request)
	}
	return requests
}

// consider adds the request that one warning needs, unless its answer is still awaited.
func (p *pacer) consider(w *Warning) {
	r := p.node.records[w.Key]
	request := Request{Kind: p.need(w, r), Warning: w, Area: w.area()}
	if request.Kind == Start && w.ID.IsETWS() {
		request = p.narrowed(request)
	}
	if request.Kind == nothing {
		if p.waitsForRoom(w, r) {
			p.turnedAway = append(p.turnedAway, w)
		}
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
	case r.phase.awaits() != request.Kind:
		p.fresh = append(p.fresh, request)
	case !p.isDue(r.pending.timeout(max(repeatWait(r.pending.tries), responseTimeout))):
	case p.node.heard.After(r.pending.askedAt):
		p.fresh = append(p.fresh, request)
	default:
		p.unanswered = append(p.unanswered, request)
	}
}

// waitsForRoom reports whether a cell has turned a live warning away, and it can be asked for again. In its last
// period it cannot, as the cells that have finished it would start anew.
func (p *pacer) waitsForRoom(w *Warning, r *record) bool {
	if !r.isConfirmed() || r.missing == nil || w.ID.IsETWS() || w.IsTrigger() {
		return false
	}
	return w.IsLive(p.now) && p.node.MayServe(w.Warning) && (len(r.cells) == 0 || !w.isInLastPeriod(p.now))
}

// probe repeats one request to a silent node: the one that has waited longest. The others follow once it answers.
func (p *pacer) probe() {
	n := p.node
	if p.unanswered == nil || (n.probes > 0 && !p.isDue(n.probedAt.Add(repeatWait(n.probes+1)))) {
		return
	}
	askedAt := func(r Request) time.Time { return n.records[r.Warning.Key].pending.askedAt }
	request := slices.MinFunc(p.unanswered, func(a, b Request) int { return askedAt(a).Compare(askedAt(b)) })
	request.isProbe = true
	p.fresh = append(p.fresh, request)
}

// offerRoom asks again for one warning that a cell has turned away, if that cell may have room by now. Before a
// trigger it always asks, as triggers could otherwise take the cell's last place each time that it is free.
func (p *pacer) offerRoom() {
	n := p.node
	startsTrigger := slices.ContainsFunc(p.fresh, Request.startsTrigger)
	isBusy := p.awaited > 0 || p.fresh != nil
	if p.turnedAway == nil || (isBusy && !startsTrigger) {
		return
	}
	if !startsTrigger && !p.isDue(n.fullAt.Add(refusalHold)) {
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
