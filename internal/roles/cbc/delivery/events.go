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
	w := request.Warning
	if !n.MayBroadcast(w.Key) {
		n.records[w.Key] = &record{phase: unconfirmed, since: later(now, w.Moved)}
	}
	r := n.records[w.Key]
	if request.Kind == Start {
		r.on(startAsked)
	} else {
		if w.ID.IsETWS() && r.hasUnansweredStart() {
			n.doubtETWS(w.Key)
		}
		r.on(stopAsked)
	}

	a := r.pending
	if a.tries == 0 || !a.area.equal(request.Area) {
		a.first = round // answers to earlier tries are about another area, and no longer count
	}
	*a = attempt{first: a.first, last: round, askedAt: now, tries: a.tries + 1, area: request.Area}
	a.regains = len(r.yielded) > 0
	a.addsCells = request.addsCells
	r.yielded = request.yielded
	n.strategy().asked(r, request, now)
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

// Failed notes why a request may not be answered, and reports whether it is the latest try of the pending request.
// A rejected request is repeated only after a long wait.
func (n *Node) Failed(reply Reply, fault string, rejected bool) bool {
	a := n.attemptFor(reply)
	if a == nil || reply.Round != a.last {
		return false
	}
	a.fault = fault
	a.rejected = rejected
	n.records[reply.Key].on(startUnanswered)
	return true
}

// Started takes a Write-Replace Warning Response.
func (n *Node) Started(wanted *Wanted, reply Reply, report pws.Report, now time.Time) {
	n.noteAnswer(report, now)
	cells := merged(report.AllCells(), nil)
	if reply.Key.ID.IsETWS() {
		n.displaceOthers(wanted, reply.Key, setOf(cells))
	}
	if w := wanted.Find(reply.Key); w != nil {
		n.strategy().started(wanted, w, reply, cells, now)
	}
}

// Stopped takes a PWS Cancel Response.
func (n *Node) Stopped(reply Reply, report pws.Report, now time.Time) {
	n.noteAnswer(report, now)
	r := n.records[reply.Key]
	if !r.mayBroadcast() {
		return // a repeated cancel finds nothing running, and counts no broadcasts
	}
	cells := report.AllCells()
	if a := n.attemptFor(reply); a == nil || r.phase != stopping {
		if len(cells) > 0 && r.pending == nil {
			r.on(distrusted) // an earlier cancel has overtaken the start
		}
		return
	}

	n.IsSuspect = false
	for _, cell := range slices.Concat(cells, r.cells) {
		delete(n.full, cell.CGI)
		delete(n.full, someCell)
	}
	r.stop(cells, now)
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
