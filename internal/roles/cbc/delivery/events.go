package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Round numbers the plans that are carried out, and so tells an answer to the present
// request from one to an earlier. It is zero in an answer from an AMF that does not pass it back.
type Round uint64

// A Reply says which request an answer or a failure is about.
type Reply struct {
	Key   cbs.Key
	Round Round
	// Part is below [MaxParts].
	Part int
}

// Asked notes a request of the plan. It is called before the request is sent.
func (n *Node) Asked(request Request, round Round, now time.Time) {
	key := request.Warning.Key
	r := n.records[key]
	if r == nil || r.stopped {
		r = &record{since: now}
		n.records[key] = r
	}
	if request.Kind == Stop && key.ID.IsETWS() && r.hasUnansweredStart() {
		n.doubtETWS(key)
	}
	if r.pending == nil || r.pending.kind != request.Kind {
		r.pending = &attempt{kind: request.Kind, first: round}
	} else {
		r.confirmed = r.confirmed && n.IsUnnamed() // the first request has gone unanswered
	}

	a := r.pending
	if !a.area.equal(request.Area) {
		a.first = round // the answer to an earlier try would be about other cells
	}
	*a = attempt{kind: a.kind, first: a.first, last: round, askedAt: now, tries: a.tries + 1, area: request.Area}
	a.regains = len(r.yielded) > 0
	r.yielded = request.yielded
	if request.Once {
		r.turnAt = now
		r.overAt = now.Add(lateness + n.broadcastTime(request.Warning))
	}
	if request.isProbe {
		n.probes++
		n.probedAt = now
		n.doubtUnanswered(now)
	}
}

// doubtUnanswered takes back the confirmation of each warning whose refresh a silent node has left
// unanswered. Its own repeat would do so too, but may have to wait for those of many others.
func (n *Node) doubtUnanswered(now time.Time) {
	for _, r := range n.records {
		if r.pending != nil && r.pending.kind == Start && now.Sub(r.pending.askedAt) >= patience {
			r.confirmed = false
		}
	}
}

// attemptFor returns the pending request that a reply is about, or nil.
func (n *Node) attemptFor(reply Reply) *attempt {
	r := n.records[reply.Key]
	if r == nil || r.pending == nil {
		return nil
	}
	if reply.Round != 0 && (reply.Round < r.pending.first || reply.Round > r.pending.last) {
		return nil
	}
	return r.pending
}

// Failed notes why a request may not be answered, and reports whether it is the pending one.
// If it is rejected, there is little hope for a repeat.
func (n *Node) Failed(reply Reply, fault string, rejected bool) bool {
	a := n.attemptFor(reply)
	if a == nil || reply.Round != a.last {
		return false
	}
	a.fault = fault
	a.rejected = rejected
	n.records[reply.Key].confirmed = false
	return true
}

// Started takes a Write-Replace Warning Response.
func (n *Node) Started(wanted *Wanted, reply Reply, report pws.Report, now time.Time) {
	n.noteAnswer(report, now)
	cells := merged(report.AllCells(), nil)
	if reply.Key.ID.IsETWS() {
		n.displaceOthers(wanted, reply.Key, setOf(cells))
	}
	w := wanted.Find(reply.Key)
	if w == nil {
		return
	}
	if n.IsOCUDU() {
		n.accepted(w, reply, now)
		return
	}

	a := n.attemptFor(reply)
	if a == nil || a.kind != Start {
		// The node may have got this request after the cancel, so it is cancelled again.
		n.Assume(w)
		if r := n.records[w.Key]; r.confirmed && (reply.Round == 0 || w.ID.IsETWS()) {
			r.cells = merged(r.cells, cells)
		}
		return
	}

	n.successor = nil
	if reply.Round == 0 && a.answered[0] {
		reply.Part = 1
	}
	a.answered[reply.Part] = true
	a.cells = merged(a.cells, cells)
	if !slices.Contains(a.answered[:a.area.parts(n.ID.RAT())], false) {
		n.addWaitingCells(wanted, w, a)
		n.confirm(w, a, now)
		n.yieldToForeign(wanted)
	}
}

// confirm ends a start of which every part is answered.
func (n *Node) confirm(w *Warning, a *attempt, now time.Time) {
	r := n.records[w.Key]
	r.pending = nil
	r.confirmed = true
	r.at = now
	r.cells = a.cells

	missing := n.knownCellsIn(a.area)
	for _, cell := range r.cells {
		delete(missing, cell.CGI)
	}
	r.missing = missing.sorted()
	if w.ID.IsETWS() { // no cell is too full for ETWS, so the answer has all that work
		for _, tai := range a.area.scopes() {
			n.surveyed[tai] = len(r.cells) > 0
		}
		return
	}

	if len(r.cells) == 0 && r.missing == nil && n.servesArea(w.Warning) {
		r.missing = []rrc.CGI{someCell}
	}
	for _, cell := range r.missing {
		n.full[cell] = true
		n.fullAt = now
	}
}

// Stopped takes a PWS Cancel Response.
func (n *Node) Stopped(reply Reply, report pws.Report, now time.Time) {
	n.noteAnswer(report, now)
	r := n.records[reply.Key]
	if r == nil || r.stopped {
		return // a repeated cancel finds nothing running, and counts no broadcasts
	}
	cells := report.AllCells()
	if a := n.attemptFor(reply); a == nil || a.kind != Stop {
		if len(cells) > 0 && r.pending == nil {
			r.confirmed = false // an earlier cancel has overtaken the start
		}
		return
	}

	n.successor = nil
	for _, cell := range slices.Concat(cells, r.cells) {
		delete(n.full, cell.CGI)
		delete(n.full, someCell)
	}
	*r = record{stopped: true, cells: cells, at: now}
}

// noteAnswer notes that the node answers, and which cells it has.
func (n *Node) noteAnswer(report pws.Report, now time.Time) {
	n.heard = now
	n.probes = 0
	for _, cell := range report.AllCells() {
		n.learn(wholeNode, cell.CGI)
	}
	for _, area := range report.TAIs {
		for _, cell := range area.Cells {
			n.learn(area.ID, cell.CGI)
		}
	}
}

func (n *Node) areFull(cells []rrc.CGI) bool {
	return !slices.ContainsFunc(cells, func(cell rrc.CGI) bool { return !n.full[cell] })
}
