package delivery

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// This file says when a warning is on the air at OCUDU. It confirms no cancel, so that goes by the clock.

// advance takes the place of a PWS Cancel Response, once the last broadcast of an ended warning must be over.
func (o repeater) advance(wanted *Wanted, now time.Time) []*Warning {
	sent := slices.DeleteFunc(slices.Clone(wanted.inOrder), func(w *Warning) bool { return !o.MayBroadcast(w.Key) })
	for _, w := range sent {
		r := o.records[w.Key]
		r.since = later(r.since, w.Moved)   // each request names the area, so a move needs no cancel
		if r.broadcast.askedAt.After(now) { // the clock has been set back
			r.on(distrusted)
			r.broadcast = broadcast{}
			r.at = time.Time{}
		}
		if r.broadcast.overAt.IsZero() { // an earlier run of the CBC may just have asked for it
			r.broadcast.inheritedEnd = now.Add(requestLifetime + o.broadcastTime(w))
			r.broadcast.overAt = r.broadcast.inheritedEnd
		}
	}

	var over []*Warning
	for _, w := range sent {
		o.linger(w, sent)
		if r := o.records[w.Key]; !w.IsLive(now) && !now.Before(r.broadcast.overAt) {
			r.stop(nil, r.broadcast.overAt)
			over = append(over, w)
		}
	}
	return over
}

// linger extends a warning's last broadcast to the end of any that overlaps it in another SIB. OCUDU may take all
// of a cell's warnings off the air together; see [ocudu.BroadcastFrames].
func (o repeater) linger(w *Warning, sent []*Warning) {
	own := &o.records[w.Key].broadcast
	for _, other := range sent {
		switch theirs := o.records[other.Key].broadcast; {
		case other.ID.IsETWS() == w.ID.IsETWS():
		case theirs.askedAt.IsZero():
			own.overAt = later(own.overAt, theirs.inheritedEnd)
		case theirs.askedAt.Before(own.overAt):
			own.overAt = later(own.overAt, o.endOfBroadcast(other))
		}
	}
}

func (o repeater) liveStatus(_ *Wanted, w *Warning, r *record, _ time.Time) (Status, bool) {
	switch {
	case !o.IsConnected():
		return Status{State: NotConnected, At: r.at}, true
	case o.holdsBack(w):
		return Status{State: HeldBack, Fault: o.widening(w).HeldBack()}, true
	}
	status := Status{State: Waiting, At: r.at, Widened: string(o.widening(w))}
	if r.isConfirmed() {
		status.State = Accepted
	} else if r.phase == starting {
		status.State = NoAnswer
		status.Fault = r.pending.fault
	}
	return status, true
}

func (repeater) stoppingStatus(r *record) Status {
	status := Status{State: Stopping, At: r.at, Fault: "it takes no cancel"}
	if !r.broadcast.overAt.IsZero() {
		status.Until = r.broadcast.overAt.Add(time.Second - 1).Truncate(time.Second)
		status.Fault += ", and its last broadcast will be over at " + status.Until.Format(time.RFC3339)
	}
	return status
}

func (o repeater) stoppedNote() string {
	gnb := o.OCUDU.Value
	return fmt.Sprintf("%s is OCUDU, which confirms no cancel, so stopped goes by the clock: it rests on "+
		"gateway.ocudu.siPeriod (%v) and timeScaling (%g)", o.Label, gnb.SIPeriod, gnb.Scaling())
}

func (o repeater) awaitsTurn(w *Warning, now, deadline time.Time) bool {
	r := cmp.Or(o.records[w.Key], new(record))
	isAnswerDue := r.pending != nil && r.pending.fault == "" && r.pending.tries == 1
	if !w.IsLive(now) {
		return o.MayBroadcast(w.Key) && (isAnswerDue || r.broadcast.overAt.Before(deadline))
	}
	return o.IsConnected() && o.takesTurns(w, now) && !r.isConfirmed() && (r.pending == nil || isAnswerDue)
}
