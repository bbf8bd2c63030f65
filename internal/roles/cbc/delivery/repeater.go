package delivery

import (
	"cmp"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A repeater serves OCUDU (see [ocudu.GNB]), which is asked for each broadcast by itself. So a
// warning ends when the asking does. The node runs one warning in SIB8, and one in SIB6 and
// SIB7, and the live warnings of each kind take turns.
type repeater struct{ *Node }

// A broadcast has the times of the latest broadcast of a warning that the node has been asked for.
type broadcast struct {
	askedAt time.Time
	// overAt is when the warning must have left the air.
	overAt time.Time
	// inheritedEnd is when a broadcast that an earlier run of the CBC may have asked for must be over.
	inheritedEnd time.Time
}

// recognise takes the roster's word on whether the node is OCUDU, and reports whether that is news.
func (n *Node) recognise(wanted *Wanted, gnb rrc.Optional[ocudu.GNB]) bool {
	if gnb.Present && !n.OCUDU.Present {
		for _, w := range wanted.inOrder {
			if n.MayBroadcast(w.Key) { // it was asked for the whole count, which no cancel ends
				n.records[w.Key].broadcast.overAt = w.CountedOut()
			}
		}
	}
	isNews := gnb != n.OCUDU
	n.OCUDU = gnb
	return isNews
}

// OCUDU's cells are those whose identity begins with its id (TS 38.300 §8.2).
func (o repeater) answersFor(cell rrc.CGI) bool {
	return o.IsPrefixOf(cell)
}

// mayServe leaves out geo-fencing triggers. They are for phones that have coordinates, and OCUDU sends none.
func (o repeater) mayServe(w *alert.Warning) bool {
	return w.ID != cbs.GeoFencingTrigger && (o.servesArea(w) || slices.ContainsFunc(w.Cells, o.answersFor))
}

// area returns a warning's area in a form that fits one request, because at OCUDU a second request would replace
// the first.
func (o repeater) area(w *Warning) Area {
	if o.servesArea(w.Warning) {
		return Area{}
	}
	isElsewhere := func(cell rrc.CGI) bool { return !o.answersFor(cell) }
	return Area{Cells: slices.DeleteFunc(slices.Clone(w.Cells), isElsewhere)}
}

// widening says how the node would carry a warning further than asked, if it would.
func (o repeater) widening(w *Warning) ocudu.Widening {
	return o.OCUDU.Value.Widening(pws.TAIList(w.TAIs), w.Coordinates, o.TAIs)
}

func (o repeater) holdsBack(w *Warning) bool { return !o.OCUDU.Value.AllowWider && o.widening(w) != "" }

func (o repeater) takesTurns(w *Warning, now time.Time) bool {
	return w.IsLive(now) && o.mayServe(w.Warning) && !o.holdsBack(w)
}

func (o repeater) broadcastTime(w *Warning) time.Duration {
	return o.OCUDU.Value.BroadcastTime(w.Contents)
}

// endOfBroadcast returns when the broadcast that the node was last asked for must be over.
func (o repeater) endOfBroadcast(w *Warning) time.Time {
	r := o.records[w.Key]
	return later(r.broadcast.askedAt, r.at).Add(o.broadcastTime(w))
}

func (o repeater) plan(p *planner) []Request {
	var etws, others []*Warning
	for _, w := range p.wanted.inOrder {
		switch {
		case !w.IsLive(p.now) && o.MayBroadcast(w.Key):
			p.isDue(o.records[w.Key].broadcast.overAt) // plan again then, so that advance notes the end
		case !o.takesTurns(w, p.now):
		case w.ID.IsETWS():
			etws = append(etws, w)
		default:
			others = append(others, w)
		}
	}

	var requests []Request
	for _, rivals := range [][]*Warning{etws, others} {
		if w := o.nextTurn(p, rivals); w != nil {
			requests = append(requests, Request{Kind: Start, Warning: w, Area: o.area(w), Narrowed: true, Once: true})
		}
	}
	return requests
}

// nextTurn returns the warning to broadcast now, or nil. Of those that are due, it is the one that has waited longest.
func (o repeater) nextTurn(p *planner, rivals []*Warning) *Warning {
	var next, running *Warning
	var nextAskedAt, runningAskedAt time.Time
	for _, w := range rivals {
		r := cmp.Or(o.records[w.Key], new(record))
		askedAt := r.broadcast.askedAt
		if askedAt.After(runningAskedAt) {
			running = w
			runningAskedAt = askedAt
		}
		isDue := !r.isConfirmed() || p.isDue(askedAt.Add(w.Period()))
		if isDue && (next == nil || askedAt.Before(nextAskedAt)) {
			next = w
			nextAskedAt = askedAt
		}
	}
	if next == nil || running == nil || (nextAskedAt.IsZero() && next.interrupts(running)) {
		return next
	}

	// A request would cut the running broadcast short, and phones would miss segments.
	if !p.isDue(o.endOfBroadcast(running)) {
		return nil
	}
	return next
}

// interrupts reports whether a warning's first broadcast is too urgent to wait for the end of another's.
func (w *Warning) interrupts(running *Warning) bool {
	return w.ID.IsETWS() && !w.Rehearsal && (w.Rank > running.Rank || running.Rehearsal)
}

func (o repeater) asked(r *record, request Request, now time.Time) {
	if r.pending.tries > 1 {
		r.on(startUnanswered)
	}
	r.broadcast.askedAt = now
	r.broadcast.overAt = now.Add(requestLifetime + o.broadcastTime(request.Warning))
}

// started counts the broadcast's time from the response, which OCUDU sends once it has begun.
func (o repeater) started(_ *Wanted, w *Warning, reply Reply, _ []pws.CellReport, now time.Time) {
	a := o.attemptFor(reply)
	o.Assume(w)
	o.IsSuspect = false
	r := o.records[w.Key]
	r.at = now
	end := now.Add(o.broadcastTime(w))
	if a != nil && reply.Round == a.last {
		r.on(startAnswered)
		r.broadcast.overAt = end
		return
	}
	if a != nil {
		r.on(earlierTryAnswered)
	}
	r.broadcast.overAt = later(r.broadcast.overAt, end) // another request may be on its way
}
