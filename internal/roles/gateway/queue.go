package gateway

import (
	"slices"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// These limits hold for each procedure by itself, so that starts never crowd out a cancel.
const (
	// MaxUnanswered is how many requests can wait to be sent to one node, or for its answer.
	MaxUnanswered = 4096
	// maxWaitingOctets bounds the memory that a node which does not read can take.
	maxWaitingOctets = 64 << 20
)

const (
	// maxOverdue is how many requests that have timed out are kept, in case their answers come late.
	maxOverdue = 2 * MaxUnanswered
	// sweepInterval is how often a queue with waiting requests looks for those that have timed out.
	sweepInterval = 250 * time.Millisecond
)

// A queuedRequest is a request in the queue of one node.
type queuedRequest struct {
	request
	number uint64 // its place in the order of sending
	queued time.Time
	octets int
	sent   bool
	// overdue is true once its sender has been told a result, while the node still owes an answer.
	overdue bool
}

// A load is what the requests of one procedure take of a queue.
type load struct{ requests, octets int }

// A requestQueue has the gateway's own requests for one node. Each node has a queue
// and a sender of its own, so a slow node delays no other.
type requestQueue struct {
	hasUnsent chan struct{} // wakes the sender

	// reporting is held from the finding of a result to its report, which keeps results in order.
	reporting sync.Mutex

	mu      sync.Mutex
	unsent  []*queuedRequest
	open    []*queuedRequest // unanswered, whether sent or not, the oldest first
	loads   map[int64]load   // by procedure, of the requests that are unsent or not yet overdue
	added   uint64           // the number of the newest request
	reached uint64           // the number of the newest request that the node has answered
	heard   time.Time        // when it answered that
	sweeper *time.Timer      // nil while no request can time out
	closed  bool
}

func newRequestQueue() *requestQueue {
	return &requestQueue{hasUnsent: make(chan struct{}, 1), loads: make(map[int64]load)}
}

// add queues a request without waiting. It returns why it cannot, or else nothing.
func (q *requestQueue) add(r request) (refusal namf.Reason) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return namf.Gone
	}
	taken := q.loads[r.subject.procedure]
	if taken.requests >= MaxUnanswered || taken.octets >= maxWaitingOctets {
		return namf.QueueFull
	}
	q.loads[r.subject.procedure] = load{requests: taken.requests + 1, octets: taken.octets + len(r.pdu)}

	q.added++
	queued := &queuedRequest{request: r, number: q.added, queued: time.Now(), octets: len(r.pdu)}
	q.unsent = append(q.unsent, queued)
	q.open = append(q.open, queued)
	if q.sweeper == nil {
		q.sweeper = time.AfterFunc(sweepInterval, q.sweep)
	}
	wake(q.hasUnsent)
	return ""
}

// wake signals on a channel with room for one, unless a signal is there already.
func wake(signal chan<- struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}

// unload gives back the room of a request. The caller holds the lock.
func (q *requestQueue) unload(r *queuedRequest) {
	taken := q.loads[r.subject.procedure]
	q.loads[r.subject.procedure] = load{requests: taken.requests - 1, octets: taken.octets - r.octets}
}

// takeUnsent returns the next request to send with its PDU, or nil. One that has timed
// out in the queue is sent all the same, as it may be a cancel that nobody repeats.
func (q *requestQueue) takeUnsent() (*queuedRequest, []byte) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.unsent) == 0 {
		return nil, nil
	}
	r := q.unsent[0]
	q.unsent = slices.Delete(q.unsent, 0, 1)
	r.sent = true
	if r.overdue {
		q.unload(r)
	}

	pdu := r.pdu
	r.pdu = nil // the request may be kept for long
	return r, pdu
}

// setOverdue ends the wait for a request. The caller holds the lock.
func (q *requestQueue) setOverdue(r *queuedRequest) {
	r.overdue = true
	if r.sent {
		q.unload(r)
	}
}

// remove forgets a request that has been sent. The caller holds the lock.
func (q *requestQueue) remove(r *queuedRequest) {
	i := slices.Index(q.open, r)
	if i < 0 {
		return
	}
	q.open = slices.Delete(q.open, i, i+1)
	if !r.overdue {
		q.unload(r)
	}
}

// fail reports that a request could not be sent.
func (q *requestQueue) fail(r *queuedRequest, reason namf.Reason) {
	q.reporting.Lock()
	defer q.reporting.Unlock()
	q.mu.Lock()
	q.remove(r)
	q.mu.Unlock()
	r.report(result{failure: reason})
}

// answer gives a message to the request that it answers, and reports whether there was one.
func (q *requestQueue) answer(message free5gc.Message, pdu []byte) bool {
	q.reporting.Lock()
	defer q.reporting.Unlock()
	r := q.takeAnswered(message)
	if r == nil {
		return false
	}
	answer := result{message: message, pdu: pdu}
	if !isResponse(message) {
		answer.failure = namf.Rejected
	}
	r.report(answer)
	return true
}

// sweep reports the requests that have timed out.
func (q *requestQueue) sweep() {
	q.reporting.Lock()
	defer q.reporting.Unlock()
	for _, r := range q.takeTimedOut(time.Now()) {
		r.report(result{failure: namf.TimedOut})
	}
}

func (q *requestQueue) takeTimedOut(now time.Time) []*queuedRequest {
	q.mu.Lock()
	defer q.mu.Unlock()
	var timedOut []*queuedRequest
	overdue := 0
	for _, r := range q.open {
		if !r.overdue && !now.Before(q.deadline(r)) {
			q.setOverdue(r)
			timedOut = append(timedOut, r)
		}
		if r.overdue {
			overdue++
		}
	}

	if overdue < len(q.open) {
		q.sweeper.Reset(sweepInterval)
	} else {
		q.sweeper = nil
	}
	q.forgetOverdue(overdue - maxOverdue)
	return timedOut
}

// deadline returns when a request times out. Its time does not run while the node is
// answering earlier ones, so a long queue is no fault. The caller holds the lock.
func (q *requestQueue) deadline(r *queuedRequest) time.Time {
	if r.number > q.reached && q.heard.After(r.queued) {
		return q.heard.Add(r.patience)
	}
	return r.queued.Add(r.patience)
}

// forgetOverdue drops that many of the oldest overdue requests. The caller holds the lock.
func (q *requestQueue) forgetOverdue(count int) {
	q.open = slices.DeleteFunc(q.open, func(r *queuedRequest) bool {
		if count <= 0 || !r.overdue {
			return false
		}
		count--
		return true
	})
}

// close makes the queue refuse further requests, and fails those that are waiting.
func (q *requestQueue) close() {
	q.reporting.Lock()
	defer q.reporting.Unlock()
	for _, r := range q.takeAll() {
		if !r.overdue {
			r.report(result{failure: namf.Gone})
		}
	}
}

func (q *requestQueue) takeAll() []*queuedRequest {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.sweeper != nil {
		q.sweeper.Stop()
	}
	open := q.open
	q.open = nil
	q.unsent = nil
	q.closed = true
	return open
}
