package gateway

import (
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// This file finds the request that a message answers. The broadcast procedures have no
// transaction id, so that goes by subject, and by the order of sending on their one stream.

// A subject is what a request and its response have in common.
type subject struct {
	procedure int64
	warning   cbs.Key
	session   free5gc.SessionID
}

func subjectOf(message free5gc.Message) subject {
	s := subject{procedure: message.Header().Procedure, warning: namf.KeyOf(message)}
	if mbsMessage, ok := message.(interface{ Session() free5gc.SessionID }); ok {
		s.session = mbsMessage.Session()
	}
	return s
}

// isResponse reports whether a message is the successful or unsuccessful outcome of a procedure.
func isResponse(message free5gc.Message) bool {
	return message != nil && message.Header().Role != free5gc.Initiating
}

// takeAnswered returns the request whose sender is to get the message, or nil.
func (q *requestQueue) takeAnswered(message free5gc.Message) *queuedRequest {
	q.mu.Lock()
	defer q.mu.Unlock()
	r := q.findAnswered(message)
	if r == nil {
		return nil
	}
	if r.number > q.reached {
		q.reached = r.number
		q.heard = time.Now()
	}

	repeat := q.waitingRepeatOf(r)
	q.remove(r)
	if repeat == nil {
		return r
	}
	// This is the late answer to r, or that was lost and this answers the repeat. It is
	// true of both. The repeat stays in the queue, in case a second answer follows.
	q.setOverdue(repeat)
	return repeat
}

func (q *requestQueue) findAnswered(message free5gc.Message) *queuedRequest {
	if isResponse(message) {
		answered := subjectOf(message)
		return q.oldest(func(s subject) bool { return s == answered })
	}
	// An Error Indication names only the procedure.
	if indication, ok := message.(*free5gc.ErrorIndication); ok && indication.Diagnostics != nil {
		procedure := indication.Diagnostics.Procedure
		return q.oldest(func(s subject) bool { return rrc.Some(s.procedure) == procedure })
	}
	return nil
}

// oldest returns the oldest sent request whose subject matches, or nil. An overdue one
// that the node has passed over will hardly be answered, and so comes last.
func (q *requestQueue) oldest(matches func(subject) bool) *queuedRequest {
	var passedOver *queuedRequest
	for _, r := range q.open {
		if !r.sent || !matches(r.subject) {
			continue
		}
		if !r.overdue || !q.hasPassedOver(r) {
			return r
		}
		if passedOver == nil {
			passedOver = r
		}
	}
	return passedOver
}

// hasPassedOver reports whether the node has answered a later request, or has ceased to work off
// those that it had. Otherwise each that it has ignored would take the answer to a later one.
func (q *requestQueue) hasPassedOver(r *queuedRequest) bool {
	const longestPause = 10 * time.Second // between the answers to requests that have piled up
	return r.number <= q.reached || (q.heard.After(r.queued) && time.Since(q.heard) >= longestPause)
}

// waitingRepeatOf returns the request that asks again what an overdue one asked, or nil.
// It is no repeat if something else was asked about that warning or session in between.
func (q *requestQueue) waitingRepeatOf(first *queuedRequest) *queuedRequest {
	if !first.overdue {
		return nil
	}
	for _, r := range q.open {
		sameTopic := r.subject.warning == first.subject.warning && r.subject.session == first.subject.session
		if r.number <= first.number || !sameTopic {
			continue
		}
		if r.digest != first.digest || !r.sent {
			return nil
		}
		if !r.overdue {
			return r
		}
	}
	return nil
}
