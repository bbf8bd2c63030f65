package deliverysim

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// judgeLists holds what "nrcast list" prints at each CBC against the orders and the air.
func (r *referee) judgeLists() {
	if i := slices.IndexFunc(r.nodes, (*node).flooded); i >= 0 {
		r.objectf("%s is flooded with requests", r.nodes[i])
	}
	for _, c := range r.cbcs {
		if !c.running() || r.objected {
			continue
		}
		alerts := r.list(c)
		r.settleDoubts(c, alerts)
		for _, a := range alerts {
			r.judgeListed(c, a)
		}
		for _, o := range r.orders.of(c).where((*order).live) {
			isListedLive := func(a *cbc.Alert) bool { return textOf(a) == o.text() && a.State == cbc.Live }
			if !slices.ContainsFunc(alerts, isListedLive) {
				r.objectf("%s does not list %s as live", c, o.text())
			}
		}
	}
}

// settleDoubts takes back the sends that a CBC has not stored.
func (r *referee) settleDoubts(c *cbcProcess, alerts []*cbc.Alert) {
	for _, send := range r.inDoubt {
		isStored := func(a *cbc.Alert) bool {
			return textOf(a) == send.starts.text() && !a.Warnings[0].Expires.Before(send.starts.expires)
		}
		if send.cbc == c && !slices.ContainsFunc(alerts, isStored) {
			send.takeBack()
		}
	}
	r.inDoubt = slices.DeleteFunc(r.inDoubt, func(send command) bool { return send.cbc == c })
}

func (r *referee) list(c *cbcProcess) []*cbc.Alert {
	alerts, err := c.client().List(context.Background(), math.MaxInt, false)
	r.must(err)
	return alerts
}

func textOf(a *cbc.Alert) string { return a.Warnings[0].Text }

// idsOf returns the ids under which its CBC lists an order.
func (r *referee) idsOf(o *order) []uint64 {
	var ids []uint64
	for _, a := range r.list(o.cbc) {
		if textOf(a) == o.text() {
			ids = append(ids, a.ID)
		}
	}
	return ids
}

func (r *referee) judgeListed(c *cbcProcess, a *cbc.Alert) {
	o := r.orders.withText(textOf(a))
	isEarlierCopy := o.sentAgain && a.State != cbc.Live
	if r.objected || o.aboutToExpire() || isEarlierCopy {
		return
	}

	if a.State == cbc.Live && !o.live() {
		r.objectf("%s is listed as live", o.text())
	}
	r.judgeCellStates(o, a.Warnings[0])
	if len(a.Problems) == 0 {
		r.judgeNoProblem(o)
	}
	if r.calm() && r.airHasSettled() {
		r.judgeWhenCalm(o, a)
	}
	if r.objected {
		r.transcript.printf("%s $ list\n%s", c, a)
	}
}

// judgeWhenCalm checks that the list leaves out no cell, and has no problem without a cause.
func (r *referee) judgeWhenCalm(o *order, a *cbc.Alert) {
	onAir := 0
	mayBeDisplaced := false
	for _, c := range o.cells {
		if c.wasOn(o.text(), time.Now()) {
			onAir++
		} else if o.live() && len(r.orders.rivals(o, c)) > 0 {
			mayBeDisplaced = true
		}
	}
	if len(a.Problems) > 0 && !mayBeDisplaced && (o.live() || !r.hasLostKey(o, a)) {
		r.objectf("%s is listed with a problem, though nothing is faulty", o.text())
	}

	listed := 0
	for _, status := range a.Warnings[0].Nodes {
		if status.State == cbc.OnAir {
			listed += len(status.Cells)
		}
	}
	if listed < onAir {
		r.objectf("%s is on the air in %d cells, and listed so in %d", o.text(), onAir, listed)
	}
}

// hasLostKey reports whether the other CBC has since used an alert's key. A cancel that is still
// owed would stop that one's warning, so it has to wait.
func (r *referee) hasLostKey(o *order, a *cbc.Alert) bool {
	isOthers := func(b *broadcast) bool { return b.key == a.Warnings[0].Key && b.text != o.text() }
	return slices.ContainsFunc(r.cells(), func(c *cell) bool { return c.has(isOthers) })
}

// judgeNoProblem checks an alert of which the list says that all is as it should be.
func (r *referee) judgeNoProblem(o *order) {
	const when = "though it is listed without a problem"
	for _, c := range r.cells() {
		switch {
		case !r.canKnowOf(o, c):
		case o.live() && slices.Contains(o.cells, c):
			r.expectOn(o, c, r.newsHorizon(c.node), when)
		default:
			r.expectOff(o, c, when)
		}
	}
}

// judgeCellStates checks each "on air" and "stopped". Two nodes may have a cell of the
// same identity, so it counts: no more may be claimed than there are.
func (r *referee) judgeCellStates(o *order, w *cbc.Warning) {
	onAir := make(map[rrc.CGI]int)
	stopped := make(map[rrc.CGI]int)
	for _, c := range r.cells() {
		if c.wasOn(o.text(), r.newsHorizon(c.node)) {
			onAir[c.cgi]++
		}
		if c.isOff(o.text()) {
			stopped[c.cgi]++
		}
	}

	truth := map[cbc.NodeState]map[rrc.CGI]int{cbc.OnAir: onAir, cbc.Stopped: stopped}
	for name, status := range w.Nodes {
		left, judged := truth[status.State]
		for _, reported := range status.Cells {
			if !judged {
				continue
			}
			left[reported.CGI]--
			if left[reported.CGI] < 0 {
				r.objectf("%s is listed as %q in %s of %s, which is not so", o.text(), status.State, reported.CGI, name)
			}
			r.noteConfirmation(o, reported.CGI)
		}
	}
}

func (r *referee) noteConfirmation(o *order, cgi rrc.CGI) {
	for _, c := range r.cells() {
		if c.cgi == cgi {
			o.confirmedBy[c.node] = true
		}
	}
}

// newsHorizon returns the time up to which a CBC must have learnt what has happened at a node. A
// standard AMF tells it nothing, so there it learns only by asking again.
func (r *referee) newsHorizon(n *node) time.Time {
	if r.layout.amf == standardAMF {
		return time.Now().Add(-3 * refresh)
	}
	if time.Since(n.vanishedAt) < halfOpenFor+r.newsDelay() {
		return n.vanishedAt.Add(-r.newsDelay()) // only SCTP tells of that
	}
	if n.lostAnswerSince(time.Now().Add(-2 * namf.AnswerTimeout)) {
		return time.Now().Add(-2 * namf.AnswerTimeout) // only a time-out tells of that
	}
	return time.Now().Add(-r.newsDelay())
}

// newsDelay is enough for a few round trips.
func (r *referee) newsDelay() time.Duration { return 20 * r.layout.latency }

// airHasSettled reports whether no cell has changed so lately that the news may still be under way.
func (r *referee) airHasSettled() bool {
	lately := time.Now().Add(-r.newsDelay())
	hasChanged := func(b *broadcast) bool { return b.began.After(lately) || b.ended.After(lately) }
	return !slices.ContainsFunc(r.cells(), func(c *cell) bool { return c.has(hasChanged) })
}
