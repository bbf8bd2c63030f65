package gateway

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// A request is one of the gateway's own, for a node.
type request struct {
	pdu     []byte
	subject subject
	// digest is the same in requests by which one sender asks for the same thing.
	digest [sha256.Size]byte
	// patience is how long the node has to answer.
	patience time.Duration
	// report is called with the result, and again if an answer follows a time-out. It must not wait.
	report func(result)
}

// A result is what has come of a request at one node.
type result struct {
	// message is the node's response or its Error Indication, or nil if it has sent neither.
	message free5gc.Message
	pdu     []byte
	// failure is empty if message is a response.
	failure namf.Reason
}

// detail returns the cause of an Error Indication, and nothing for any other result.
func (r result) detail() string {
	if indication, ok := r.message.(*free5gc.ErrorIndication); ok {
		return indication.Cause.String()
	}
	return ""
}

// sessionRequest returns the request for a message about an MBS session.
func sessionRequest(message free5gc.Message, report func(result)) request {
	pdu, _ := free5gc.Marshal(message) // a session is checked when it is admitted or read
	return request{
		pdu:      pdu,
		subject:  subjectOf(message),
		digest:   sha256.Sum256(pdu),
		patience: namf.AnswerTimeout,
		report:   report,
	}
}

// submit queues a request for the node without waiting. It returns why it cannot, or else nothing.
func (a *association) submit(r request) namf.Reason {
	refusal := a.requests.add(r)
	if refusal == "" {
		a.gateway.requestCount.WithLabelValues("queued").Inc()
	} else {
		a.gateway.requestCount.WithLabelValues("dropped").Inc()
	}
	return refusal
}

// sendRequests sends the queued requests to the node, until that fails or the context ends.
func (a *association) sendRequests(ctx context.Context) error {
	for {
		select {
		case <-a.requests.hasUnsent:
			if err := a.sendUnsent(ctx); err != nil {
				return fmt.Errorf("the node: %w", err)
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// sendUnsent empties the queue. A request that is too large for the socket fails alone.
func (a *association) sendUnsent(ctx context.Context) error {
	for {
		r, pdu := a.requests.takeUnsent()
		if r == nil {
			return nil
		}
		a.gateway.Record(pdu)
		err := a.sendRequest(ctx, pdu)
		if errors.Is(err, sctp.ErrMessageSize) {
			a.warnOnce("a request is too large to be sent to a node", err.Error())
			a.requests.fail(r, namf.TooLarge)
		} else if err != nil {
			return err
		}
	}
}

// sendRequest sends a request to the node, or has its stand-in answer it.
func (a *association) sendRequest(ctx context.Context, pdu []byte) error {
	if answer, handled := a.askStandIn(pdu); handled {
		return a.fromNode(ctx, sctp.Message{Data: answer})
	}
	return a.toNode.Send(ctx, pdu)
}

// takeAnswer reports whether a message answers one of the gateway's own requests, and passes it on if so.
func (a *association) takeAnswer(message free5gc.Message, pdu []byte) bool {
	if a.requests.answer(message, pdu) {
		return true
	}
	// A response can be so late that its request is forgotten. An AMF that has made none is not sent it.
	return isResponse(message) && message.Header().IsBroadcastProcedure() && !a.amfBroadcasts.Load()
}

func (a *association) logFailure(r result) {
	if r.failure == namf.Rejected {
		a.warnOnce("a node has refused a request", r.detail())
	}
	if r.failure == namf.TimedOut {
		a.warnOnce("a node has left a request unanswered", "")
	}
}

// warnOnce logs a warning unless the association has had it before, as requests are repeated.
func (a *association) warnOnce(warning, detail string) {
	if _, logged := a.warned.LoadOrStore(warning, true); logged {
		return
	}
	if detail != "" {
		warning += " (" + detail + ")"
	}
	a.log.Warn(warning)
}
