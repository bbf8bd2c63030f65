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
	gnb   free5gc.NodeID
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
	t.faults = append(t.faults, fmt.Sprintf("%s: %s", o.gnb, o.fault))
}

// A requestChooser returns the request for a node, or nil if it is to get none.
type requestChooser func(n *node, hasSession bool) free5gc.Message

// askGNBs sends each node the request that is chosen for it, and waits for the answers.
func (g *Gateway) askGNBs(ctx context.Context, c *mbsContext, wait time.Duration, choose requestChooser) tally {
	nodes := g.nodes.all()
	hasSession := g.contexts.gnbsOf(c)
	outcomes := make(chan outcome, len(nodes))
	asked := make(map[free5gc.NodeID]bool)
	for _, n := range nodes {
		if request := choose(n, hasSession[n.id]); request != nil {
			asked[n.id] = true
			g.askGNB(c, n, request, outcomes)
		}
	}

	if wait <= 0 {
		wait = defaultWait
	}
	ctx, cancel := context.WithTimeout(ctx, min(wait, maxWait))
	defer cancel()
	return collectOutcomes(ctx, asked, outcomes)
}

// collectOutcomes waits until each pending gNB has an outcome, or the context ends.
func collectOutcomes(ctx context.Context, pending map[free5gc.NodeID]bool, outcomes <-chan outcome) tally {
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

// askGNB sends a gNB a request about a session without waiting. The outcome goes
// to outcomes, which must have room for it. The gNB counts as having the session
// until an answer shows that it has not.
func (g *Gateway) askGNB(c *mbsContext, n *node, request free5gc.Message, outcomes chan<- outcome) {
	_, isRelease := request.(*free5gc.BroadcastSessionReleaseRequest)
	hadSession := g.contexts.addGNB(c, n.id)

	onAnswer := func(answer free5gc.Message, _ []byte) {
		fault := faultOf(answer)
		setupFailed := fault != "" && !hadSession
		if answer != nil && (isRelease || setupFailed) {
			g.contexts.removeGNB(c, n.id)
		}
		outcomes <- outcome{gnb: n.id, fault: fault}
	}

	pdu, _ := free5gc.Marshal(request) // establish has checked that the session can be encoded
	if queued := n.enqueue(pdu, request, onAnswer); !queued {
		onAnswer(nil, nil)
	}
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
