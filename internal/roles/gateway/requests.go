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

// maxUnanswered is how many requests a node may owe an answer to. It gets no more
// until it has caught up.
const maxUnanswered = 256

// requests is those that the gateway has for one node. Each node has a queue and a
// sender of its own, so a slow one delays no other.
type requests struct {
	queue chan []byte

	mu         sync.Mutex
	unanswered []request
	ended      bool
}

type request struct {
	subject subject
	// done gets the answer or an Error Indication, or nil if the association has ended.
	done func(answer free5gc.Message, pdu []byte)
}

// A subject is what a request and its answer have in common.
type subject struct {
	procedure int64
	warning   cbs.Key
	session   rrc.TMGI
}

func subjectOf(message free5gc.Message) subject {
	s := subject{procedure: message.Header().Procedure, warning: namf.KeyOf(message)}
	if about, ok := message.(interface{ Session() free5gc.SessionID }); ok {
		s.session = about.Session().TMGI
	}
	return s
}

// inject never waits. Unless it reports false, done is called exactly once.
func (a *association) inject(pdu []byte, message free5gc.Message, done func(free5gc.Message, []byte)) bool {
	r := &a.requests
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.ended || len(r.unanswered) == maxUnanswered || len(r.queue) == maxUnanswered {
		a.gateway.injected.WithLabelValues("dropped").Inc()
		return false
	}
	r.unanswered = append(r.unanswered, request{subjectOf(message), done})
	r.queue <- pdu
	a.gateway.injected.WithLabelValues("queued").Inc()
	return true
}

func (a *association) sendRequests(ctx context.Context) error {
	for {
		select {
		case pdu := <-a.requests.queue:
			a.gateway.Record(pdu)
			if err := a.toNode.Send(ctx, pdu); err != nil {
				return fmt.Errorf("the node: %w", err)
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// answered reports whether the message settles a request. An Error Indication names
// only the procedure, and so settles the oldest of that.
func (a *association) answered(message free5gc.Message, pdu []byte) bool {
	about := subjectOf(message)
	matches := func(r request) bool { return r.subject == about && message.Header().Role != free5gc.Initiating }
	fault, isFault := message.(*free5gc.ErrorIndication)
	if isFault && fault.Diagnostics != nil {
		matches = func(r request) bool { return rrc.Some(r.subject.procedure) == fault.Diagnostics.Procedure }
	}
	r := &a.requests
	r.mu.Lock()
	i := slices.IndexFunc(r.unanswered, matches)
	if i < 0 {
		r.mu.Unlock()
		return false
	}
	done := r.unanswered[i].done
	r.unanswered = slices.Delete(r.unanswered, i, i+1)
	r.mu.Unlock()
	if isFault {
		a.log.Warnf("a node has refused a request (%s)", fault.Cause)
	}
	done(message, pdu)
	return true
}

func (r *requests) abandon() {
	r.mu.Lock()
	unanswered := r.unanswered
	r.unanswered, r.ended = nil, true
	r.mu.Unlock()
	for _, request := range unanswered {
		request.done(nil, nil)
	}
}
