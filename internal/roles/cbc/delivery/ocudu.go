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

// This file has what is known of a node that is OCUDU (see [ocudu.GNB]), and turns.go plans for it.

// lateness is how long an unanswered request may take to reach its node. SCTP gives a peer up sooner.
const lateness = 30 * time.Second

// IsOCUDU reports whether the node is asked for one broadcast at a time.
func (n *Node) IsOCUDU() bool { return n.OCUDU.Present }

// recognise takes the roster's word on whether the node is OCUDU, and reports whether that is news.
func (n *Node) recognise(wanted *Wanted, gnb rrc.Optional[ocudu.GNB]) bool {
	if gnb.Present && !n.IsOCUDU() {
		for _, w := range wanted.inTurn {
			if n.MayBroadcast(w.Key) { // it was asked for the whole count, which no cancel ends
				n.records[w.Key].overAt = w.CountedOut()
			}
		}
	}
	isNews := gnb != n.OCUDU
	n.OCUDU = gnb
	return isNews
}

// HasIDOf reports whether a cell's identity begins with the node's id (TS 38.300 §8.2). OCUDU has no other cells.
func (n *Node) HasIDOf(cell rrc.CGI) bool {
	return cell.RAT == rrc.NR && uint64(cell.Cell)>>(rrc.NR.CellIdentityBits()-n.ID.Bits) == uint64(n.ID.ID)
}

// ocuduMayServe is MayServe for OCUDU. A trigger is for phones that have coordinates, and it sends none.
func (n *Node) ocuduMayServe(w *alert.Warning) bool {
	return w.ID != cbs.GeoFencingTrigger && (n.servesArea(w) || slices.ContainsFunc(w.Cells, n.HasIDOf))
}

// ocuduArea returns the area for one request, as a second would replace the first.
func (n *Node) ocuduArea(w *Warning) Area {
	if n.servesArea(w.Warning) {
		return Area{}
	}
	return Area{Cells: slices.DeleteFunc(slices.Clone(w.Cells), func(cell rrc.CGI) bool { return !n.HasIDOf(cell) })}
}

// widening says how the node would carry a warning further than asked, if it would.
func (n *Node) widening(w *Warning) ocudu.Widening {
	return n.OCUDU.Value.Widening(pws.TAIList(w.TAIs), w.Coordinates, n.TAIs)
}

func (n *Node) holdsBack(w *Warning) bool { return !n.OCUDU.Value.AllowWider && n.widening(w) != "" }

func (n *Node) broadcastTime(w *Warning) time.Duration {
	return n.OCUDU.Value.BroadcastTime(w.Contents)
}

// accepted takes OCUDU's Write-Replace Warning Response, which it sends once the broadcast has begun.
func (n *Node) accepted(w *Warning, reply Reply, now time.Time) {
	a := n.attemptFor(reply)
	n.Assume(w)
	n.successor = nil
	r := n.records[w.Key]
	r.at = now
	r.confirmed = r.confirmed || a != nil
	end := now.Add(n.broadcastTime(w))
	if a != nil && reply.Round == a.last {
		r.pending = nil
		r.overAt = end
	} else {
		r.overAt = later(r.overAt, end) // another request may be on its way
	}
}

// EndBroadcasts takes the place of OCUDU's PWS Cancel Response. It notes as stopped, and
// returns, the warnings that have ended and whose last broadcast must be over.
func (n *Node) EndBroadcasts(wanted *Wanted, now time.Time) []*Warning {
	if !n.IsOCUDU() {
		return nil
	}
	sent := slices.DeleteFunc(slices.Clone(wanted.inTurn), func(w *Warning) bool { return !n.MayBroadcast(w.Key) })
	for _, w := range sent {
		r := n.records[w.Key]
		if r.turnAt.After(now) { // the clock has been set back
			*r = record{since: now}
		}
		if r.overAt.IsZero() { // an earlier run of the CBC may just have asked for it
			r.inheritedEnd = now.Add(lateness + n.broadcastTime(w))
			r.overAt = r.inheritedEnd
		}
	}

	var stopped []*Warning
	for _, w := range sent {
		n.linger(w, sent)
		if r := n.records[w.Key]; !w.IsLive(now) && !now.Before(r.overAt) {
			*r = record{stopped: true, at: r.overAt}
			stopped = append(stopped, w)
		}
	}
	return stopped
}

// linger puts off the end of a warning's last broadcast to that of any in another SIB which
// overlaps it, as OCUDU may keep both on the air until then; see [ocudu.BroadcastFrames].
func (n *Node) linger(w *Warning, sent []*Warning) {
	r := n.records[w.Key]
	for _, other := range sent {
		turn := n.records[other.Key]
		switch {
		case other.ID.IsETWS() == w.ID.IsETWS():
		case turn.turnAt.IsZero():
			r.overAt = later(r.overAt, turn.inheritedEnd)
		case turn.turnAt.Before(r.overAt):
			r.overAt = later(r.overAt, n.endOfTurn(other))
		}
	}
}

// endOfTurn returns when the broadcast that the node was last asked for must be over.
func (n *Node) endOfTurn(w *Warning) time.Time {
	r := n.records[w.Key]
	return later(r.turnAt, r.at).Add(n.broadcastTime(w))
}

// ocuduStatus returns the state of a live warning at the connected node.
func (n *Node) ocuduStatus(w *Warning, r *record) Status {
	if n.holdsBack(w) {
		return Status{State: HeldBack, Fault: n.widening(w).HeldBack()}
	}
	status := Status{State: Waiting, At: r.at, Widened: string(n.widening(w))}
	if r.confirmed {
		status.State = Accepted
	} else if r.pending != nil {
		status.State = NoAnswer
		status.Fault = r.pending.fault
	}
	return status
}

// lastBroadcastStatus returns the state of a warning that has ended, and that the node may still broadcast.
func lastBroadcastStatus(r *record) Status {
	status := Status{State: Stopping, At: r.at, Fault: "it takes no cancel"}
	if !r.overAt.IsZero() {
		status.Until = r.overAt.Add(time.Second - 1).Truncate(time.Second)
		status.Fault += ", and its last broadcast will be over at " + status.Until.Format(time.RFC3339)
	}
	return status
}

// AwaitsTurn reports whether OCUDU is about to begin a live warning, or will be done with an ended one by a deadline.
func (n *Node) AwaitsTurn(w *Warning, now, deadline time.Time) bool {
	if !n.IsOCUDU() {
		return false
	}
	r := cmp.Or(n.records[w.Key], new(record))
	isAnswerDue := r.pending != nil && r.pending.fault == "" && r.pending.tries == 1
	if !w.IsLive(now) {
		return n.MayBroadcast(w.Key) && (isAnswerDue || r.overAt.Before(deadline))
	}
	isWaiting := r.pending == nil && !r.confirmed
	return n.IsConnected() && n.takesTurns(w, now) && (isWaiting || (isAnswerDue && !r.confirmed))
}
