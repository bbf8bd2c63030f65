package delivery

import (
	"cmp"
	"time"
)

// OCUDU is asked for each broadcast by itself, so a warning ends when the asking does. It runs
// one warning in SIB8, and one in SIB6 and SIB7. The live warnings of each kind take turns.

// planTurns is Plan for OCUDU.
func (p *planner) planTurns() []Request {
	var etws, others []*Warning
	for _, w := range p.wanted.inTurn {
		switch {
		case !w.IsLive(p.now) && p.node.MayBroadcast(w.Key):
			p.isDue(p.node.records[w.Key].overAt) // for [Node.EndBroadcasts]
		case !p.node.takesTurns(w, p.now):
		case w.ID.IsETWS():
			etws = append(etws, w)
		default:
			others = append(others, w)
		}
	}

	var requests []Request
	for _, rivals := range [][]*Warning{etws, others} {
		if w := p.nextTurn(rivals); w != nil {
			area := p.node.ocuduArea(w)
			requests = append(requests, Request{Kind: Start, Warning: w, Area: area, Narrowed: true, Once: true})
		}
	}
	return requests
}

func (n *Node) takesTurns(w *Warning, now time.Time) bool {
	return w.IsLive(now) && n.MayServe(w.Warning) && !n.holdsBack(w)
}

// nextTurn returns the warning to broadcast now, or nil. Of those that are due, it is the one that has waited longest.
func (p *planner) nextTurn(rivals []*Warning) *Warning {
	var next, running *Warning
	var nextTurnAt, runningTurnAt time.Time
	for _, w := range rivals {
		r := cmp.Or(p.node.records[w.Key], new(record))
		if r.turnAt.After(runningTurnAt) {
			running = w
			runningTurnAt = r.turnAt
		}
		isDue := !r.confirmed || p.isDue(r.turnAt.Add(w.Period()))
		if isDue && (next == nil || r.turnAt.Before(nextTurnAt)) {
			next = w
			nextTurnAt = r.turnAt
		}
	}
	if next == nil || running == nil || (nextTurnAt.IsZero() && next.interrupts(running)) {
		return next
	}

	// A request would cut the running broadcast short, and phones would miss segments.
	if !p.isDue(p.node.endOfTurn(running)) {
		return nil
	}
	return next
}

// interrupts reports whether a warning's first broadcast is too urgent to wait for the end of another's.
func (w *Warning) interrupts(running *Warning) bool {
	return w.ID.IsETWS() && !w.Rehearsal && (w.Rank > running.Rank || running.Rehearsal)
}
