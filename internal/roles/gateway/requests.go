package gateway

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// maxUnanswered is how many requests can wait for one node's answer. The node gets
// no more until it has answered some.
const maxUnanswered = 256

// An answerFunc receives the answer to a request. That is the node's response or
// its Error Indication, or nil if the association has ended without either.
type answerFunc func(answer free5gc.Message, pdu []byte)

// A pendingRequest is one of the gateway's own requests that a node has yet to answer.
type pendingRequest struct {
	subject  subject
	onAnswer answerFunc
}

// A subject is what a request and its response have in common. These procedures
// have no transaction id, so a response is matched to its request by this.
type subject struct {
	procedure int64
	warning   cbs.Key
	session   rrc.TMGI
}

func subjectOf(message free5gc.Message) subject {
	s := subject{procedure: message.Header().Procedure, warning: namf.KeyOf(message)}
	if mbsMessage, ok := message.(interface{ Session() free5gc.SessionID }); ok {
		s.session = mbsMessage.Session().TMGI
	}
	return s
}

// isResponse reports whether a message is the successful or unsuccessful outcome of a procedure.
func isResponse(message free5gc.Message) bool {
	return message != nil && message.Header().Role != free5gc.Initiating
}

// A requestQueue has the gateway's own requests for one node. Each node has a queue
// and a sender of its own, so a slow node delays no other.
type requestQueue struct {
	unsent chan []byte

	mu         sync.Mutex
	unanswered []pendingRequest // sent or not, the oldest first
	closed     bool
}

// add queues a request without waiting. It reports false if the queue is full or closed.
func (q *requestQueue) add(pdu []byte, request pendingRequest) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed || len(q.unanswered) == maxUnanswered || len(q.unsent) == maxUnanswered {
		return false
	}
	q.unanswered = append(q.unanswered, request)
	q.unsent <- pdu
	return true
}

// takeOldest removes and returns the oldest unanswered request that matches.
func (q *requestQueue) takeOldest(matches func(pendingRequest) bool) (_ pendingRequest, found bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	i := slices.IndexFunc(q.unanswered, matches)
	if i < 0 {
		return pendingRequest{}, false
	}
	request := q.unanswered[i]
	q.unanswered = slices.Delete(q.unanswered, i, i+1)
	return request, true
}

// takeAnswered removes and returns the request that a message answers.
func (q *requestQueue) takeAnswered(message free5gc.Message) (_ pendingRequest, found bool) {
	if isResponse(message) {
		answered := subjectOf(message)
		return q.takeOldest(func(r pendingRequest) bool { return r.subject == answered })
	}
	// An Error Indication names only the procedure, so it answers the oldest request of that.
	if indication, ok := message.(*free5gc.ErrorIndication); ok && indication.Diagnostics != nil {
		procedure := indication.Diagnostics.Procedure
		return q.takeOldest(func(r pendingRequest) bool { return rrc.Some(r.subject.procedure) == procedure })
	}
	return pendingRequest{}, false
}

// close makes the queue refuse further requests, and returns those that are unanswered.
func (q *requestQueue) close() []pendingRequest {
	q.mu.Lock()
	defer q.mu.Unlock()
	unanswered := q.unanswered
	q.unanswered = nil
	q.closed = true
	return unanswered
}

// enqueue queues a request for the node without waiting, and reports whether there
// was room. If there was, onAnswer will be called exactly once.
func (a *association) enqueue(pdu []byte, request free5gc.Message, onAnswer answerFunc) bool {
	queued := a.requests.add(pdu, pendingRequest{subject: subjectOf(request), onAnswer: onAnswer})
	if queued {
		a.gateway.requestCount.WithLabelValues("queued").Inc()
	} else {
		a.gateway.requestCount.WithLabelValues("dropped").Inc()
	}
	return queued
}

// sendRequests sends the queued requests to the node, until that fails or the context ends.
func (a *association) sendRequests(ctx context.Context) error {
	for {
		select {
		case pdu := <-a.requests.unsent:
			a.gateway.Record(pdu)
			if err := a.toNode.Send(ctx, pdu); err != nil {
				return fmt.Errorf("the node: %w", err)
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// deliverAnswer gives a message to the request that it answers, and reports whether there was one.
func (a *association) deliverAnswer(message free5gc.Message, pdu []byte) bool {
	request, found := a.requests.takeAnswered(message)
	if !found {
		return false
	}
	if indication, ok := message.(*free5gc.ErrorIndication); ok {
		a.log.Warnf("a node has refused a request (%s)", indication.Cause)
	}
	request.onAnswer(message, pdu)
	return true
}
