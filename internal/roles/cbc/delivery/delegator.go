package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A delegator serves a node that follows TS 38.413 §8.9. The node is given each warning once,
// with its period and count, and a PWS Cancel to end it. delegator_plan.go paces the requests.
type delegator struct{ *Node }

// mayServe is true for any cell of the node's RAT, because NG Setup does not say which cells a node has.
func (d delegator) mayServe(w *alert.Warning) bool {
	if d.servesArea(w) || (d.TAIs == nil && w.TAIs != nil) {
		return true
	}
	ratIsUnknown := d.ID == free5gc.NodeID{}
	return slices.ContainsFunc(w.Cells, func(cell rrc.CGI) bool { return ratIsUnknown || cell.RAT == d.ID.RAT() })
}

func (delegator) answersFor(rrc.CGI) bool                        { return false }
func (delegator) stoppedNote() string                            { return "" }
func (delegator) awaitsTurn(*Warning, time.Time, time.Time) bool { return false }

// advance takes a doubted warning as confirmed again if it is in its last period. The node may have finished it,
// and a new request would start it anew. That needs a roster, which shows that the node has lost nothing.
func (d delegator) advance(wanted *Wanted, now time.Time) []*Warning {
	if !d.hasDoubts || !d.IsConnected() || d.Instance == "" {
		return nil
	}
	d.hasDoubts = false
	for _, w := range wanted.inOrder {
		if r := d.records[w.Key]; r != nil && len(r.cells) > 0 && w.isInLastPeriod(now) {
			r.on(doubtLifted)
		}
	}
	return nil
}

func (d delegator) asked(r *record, request Request, now time.Time) {
	if r.pending.tries > 1 {
		r.on(startUnanswered)
	}
	if !request.isProbe {
		return
	}
	d.probes++
	d.probedAt = now
	// A silent node is sent only this probe, so its other overdue requests are marked as unanswered here.
	for _, other := range d.records {
		if other.pending != nil && now.Sub(other.pending.askedAt) >= responseTimeout {
			other.on(startUnanswered)
		}
	}
}

func (d delegator) started(wanted *Wanted, w *Warning, reply Reply, cells []pws.CellReport, now time.Time) {
	a := d.attemptFor(reply)
	if a == nil || d.records[w.Key].phase == stopping {
		// The node may have got this request after the cancel, so it is cancelled again.
		d.Assume(w)
		if r := d.records[w.Key]; r.isConfirmed() && (reply.Round == 0 || w.ID.IsETWS()) {
			r.cells = merged(r.cells, cells)
		}
		return
	}

	d.IsSuspect = false
	if reply.Round == 0 && a.answered[0] {
		reply.Part = 1
	}
	a.answered[reply.Part] = true
	a.cells = merged(a.cells, cells)
	if !slices.Contains(a.answered[:a.area.parts(d.ID.RAT())], false) {
		d.addWaitingCells(wanted, w, a)
		d.confirm(w, a, now)
		d.yieldToForeign(wanted)
	}
}

// confirm records the answer to a start, once all its NGAP requests are answered. It also notes the cells that
// have turned the warning away.
func (n *Node) confirm(w *Warning, a *attempt, now time.Time) {
	r := n.records[w.Key]
	r.on(startAnswered)
	r.at = now
	if a.addsCells {
		a.cells = merged(a.cells, r.cells)
	}
	r.cells = a.cells

	missing := n.knownCellsIn(a.area)
	for _, cell := range r.cells {
		delete(missing, cell.CGI)
	}
	r.missing = missing.sorted()
	if w.ID.IsETWS() { // a cell always has room for ETWS, so the answer names every working cell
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

func (d delegator) liveStatus(wanted *Wanted, w *Warning, r *record, now time.Time) (Status, bool) {
	if !d.IsConnected() {
		return Status{State: NotConnected, At: r.at}, d.isExpectedIn(w)
	}
	status := d.cellStatus(wanted, w, r, now)
	// Without a roster, every node is asked for every tracking area.
	isElsewhere := status.State == NotBroadcast && w.Cells == nil && !d.servesArea(w.Warning)
	return status, !isElsewhere
}

func (d delegator) stoppingStatus(r *record) Status {
	status := Status{State: Stopping, At: r.at, Cells: r.cells, Fault: r.faultOf(Stop)}
	if !d.IsConnected() {
		status.Fault = FaultAway
	}
	return status
}

// isExpectedIn reports whether a node that is away would broadcast the warning, for all that is known.
func (n *Node) isExpectedIn(w *Warning) bool {
	return n.servesArea(w.Warning) || (n.TAIs == nil && w.TAIs != nil) || len(n.knownCellsIn(w.area())) > 0
}

func (n *Node) cellStatus(wanted *Wanted, w *Warning, r *record, now time.Time) Status {
	status := Status{State: NoAnswer, At: r.at, Fault: r.faultOf(Start)}
	if r.isConfirmed() {
		status.Cells = r.cells
		status.Missing = slices.DeleteFunc(slices.Clone(r.missing), func(cell rrc.CGI) bool { return cell == someCell })
		status.State = NotBroadcast
	}
	if w.ID.IsETWS() {
		n.addDisplacement(&status, wanted, w, now)
	}
	status.setWaitingApart(r.waiting)
	if len(status.Cells) > 0 {
		status.State = OnAir
	}
	if len(status.Missing) == 0 {
		status.Missing = nil
	}
	return status
}
