package gateway

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
)

// These bound how long gNBs have to answer a request about an MBS session.
const (
	defaultWait = 5 * time.Second
	maxWait     = time.Minute
)

// noAnswer is the fault of a gNB that stays silent or goes away.
const noAnswer = "no answer"

// An outcome is what has come of one request to one gNB.
type outcome struct {
	gnb   *node
	fault string // empty if the gNB has accepted
}

// A tally sums up the outcomes at several gNBs.
type tally struct {
	accepted int
	faults   []string
}

func (t *tally) add(o outcome) {
	if o.fault == "" {
		t.accepted++
		return
	}
	t.faults = append(t.faults, fmt.Sprintf("%s: %s", o.gnb.id, o.fault))
}

// A requestChooser returns the request for a node, or nil if it is to get none.
// It is called under the context's lock.
type requestChooser func(n *node) free5gc.Message

// askGNBs sends each node the request that is chosen for it, and waits for the answers.
func (g *Gateway) askGNBs(ctx context.Context, c *mbsContext, wait time.Duration, choose requestChooser) tally {
	c.mu.Lock()
	asked, outcomes := g.send(c, g.nodes.all(), choose)
	c.mu.Unlock()

	if wait <= 0 {
		wait = defaultWait
	}
	ctx, cancel := context.WithTimeout(ctx, min(wait, maxWait))
	defer cancel()
	return collectOutcomes(ctx, asked, outcomes)
}

// collectOutcomes waits until each pending gNB has an outcome, or the context ends.
func collectOutcomes(ctx context.Context, pending map[*node]bool, outcomes <-chan outcome) tally {
	var answers tally
	for len(pending) > 0 && ctx.Err() == nil {
		select {
		case o := <-outcomes:
			delete(pending, o.gnb)
			answers.add(o)
		case <-ctx.Done():
		}
	}
	for gnb := range pending {
		answers.add(outcome{gnb: gnb, fault: noAnswer})
	}
	slices.Sort(answers.faults)
	return answers
}

// A sessionRequest is a request about a session, on its way to one gNB.
type sessionRequest struct {
	to      *node
	message free5gc.Message
	// holder is nil for a release to a gNB that is not known to have the session.
	holder *holder
	number int // among the holder's requests
	// isFirst says that the gNB was no holder before, and so is none if it refuses.
	isFirst  bool
	wasOnAir bool
}

// send queues for each node the request that is chosen for it, and returns the nodes that have one.
// Each of them gives one outcome. The caller holds the context's lock.
func (g *Gateway) send(c *mbsContext, nodes []*node, choose requestChooser) (map[*node]bool, <-chan outcome) {
	var requests []sessionRequest
	for _, n := range nodes {
		if message := choose(n); message != nil {
			requests = append(requests, c.noteRequest(n, message))
		}
	}
	g.contexts.saveOrWarn(c) // first, so that after a crash no gNB has a session that we do not know of

	asked := make(map[*node]bool)
	outcomes := make(chan outcome, len(requests))
	for _, request := range requests {
		asked[request.to] = true
		onAnswer := func(answer free5gc.Message, _ []byte) {
			c.mu.Lock()
			defer c.mu.Unlock()
			outcomes <- c.noteAnswer(request, answer)
		}
		pdu, _ := free5gc.Marshal(request.message) // a session is checked when it is established or read
		if queued := request.to.enqueue(pdu, request.message, onAnswer); !queued {
			outcomes <- c.noteAnswer(request, nil)
		}
	}
	return asked, outcomes
}

func (r sessionRequest) isRelease() bool {
	_, isRelease := r.message.(*free5gc.BroadcastSessionReleaseRequest)
	return isRelease
}

// noteRequest counts a gNB as having the session until an answer shows that it has not.
func (c *mbsContext) noteRequest(n *node, message free5gc.Message) sessionRequest {
	request := sessionRequest{to: n, message: message, holder: c.holderAt(n)}
	if request.holder == nil && !request.isRelease() {
		request.holder = newHolder(n)
		request.isFirst = true
		c.holders = append(c.holders, request.holder)
	}
	if h := request.holder; h != nil {
		h.requests++
		request.wasOnAir = h.onAir
		h.onAir = false
		h.hasRefused = false
		request.number = h.requests
	}
	return request
}

func (c *mbsContext) noteAnswer(request sessionRequest, answer free5gc.Message) outcome {
	result := outcome{gnb: request.to, fault: faultOf(answer)}
	h := request.holder
	if h == nil || request.number != h.requests || answer == nil {
		return result
	}

	accepted := result.fault == ""
	if (accepted && request.isRelease()) || (!accepted && request.isFirst) {
		c.removeHolder(h)
	}
	h.onAir = accepted
	h.hasRefused = !accepted && request.wasOnAir
	return result
}

// faultOf says why an answer is not an acceptance. It is empty for one that is.
func faultOf(answer free5gc.Message) string {
	response, isSessionAnswer := answer.(free5gc.SessionAnswer)
	switch {
	case answer == nil:
		return noAnswer
	case !isSessionAnswer: // an Error Indication
		return "it does not take the request"
	case response.Header().Role != free5gc.Successful:
		return response.Outcome().Cause.String()
	}
	return ""
}
