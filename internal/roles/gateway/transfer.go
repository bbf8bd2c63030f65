package gateway

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// Transfer is part of [namf.Service]. Unless it is addressed to instances, it succeeds
// only if the PDU is queued for at least one node.
func (g *Gateway) Transfer(ctx context.Context, t namf.Transfer) (namf.TransferResult, error) {
	w, err := parseWarningRequest(t)
	if err != nil {
		return namf.TransferResult{}, err
	}
	if ctx.Err() != nil && !w.isCancel {
		// The caller has given up, as when the gateway was held up. By now the count would outlast the warning.
		return namf.TransferResult{}, ctx.Err()
	}
	if t.WantAnswers {
		w.audience = g.subscribers.audienceOf(t)
	}

	result, err := g.distribute(t, w)
	if err != nil {
		return namf.TransferResult{}, err
	}
	if t.TAIs != nil {
		result.UnknownTAIs = unservedTAIs(t.TAIs, g.nodes.all())
	}
	result.NotSubscribed = t.WantAnswers && !g.subscribers.getsAnswers(t.Caller)
	return result, nil
}

// distribute queues the request for its recipients. It takes one transfer at a time, so that
// two callers cannot both find a key free, and all nodes get requests in the same order.
func (g *Gateway) distribute(t namf.Transfer, w *warningRequest) (namf.TransferResult, error) {
	g.transferMu.Lock()
	defer g.transferMu.Unlock()
	g.transfers++
	w.number = g.transfers

	keyIsAnothers := g.keys.isAnothers(w, time.Now())
	isCancelAll := w.isCancel && w.endsOthers // its key means nothing
	if t.Instances != nil && keyIsAnothers && !isCancelAll {
		return namf.TransferResult{}, httpapi.Problemf(http.StatusConflict, namf.KeyInUse,
			"another caller has a warning running as %s", w.key)
	}

	d := dispatch{gateway: g, warningRequest: w, pdu: t.PDU}
	d.harmsOthers = w.endsOthers || (w.isCancel && keyIsAnothers)
	if d.harmsOthers && g.subscribers.getsAnswers(w.caller) {
		d.spared = w.caller
	}
	if t.Instances != nil {
		return d.toInstances(t.Instances), nil
	}
	return d.toNodes(recipientsOf(t, g.nodes.all()))
}

// A dispatch is a transfer on its way into the nodes' queues.
type dispatch struct {
	*warningRequest
	gateway *Gateway
	pdu     []byte
	// harmsOthers is true if it may take other callers' warnings off the air.
	harmsOthers bool
	// spared is the caller for which that is no loss. It is empty for one without a
	// subscription, so that nodes keep no counts for callers that come and go.
	spared string
}

func (d dispatch) toInstances(instances []namf.Instance) namf.TransferResult {
	var result namf.TransferResult
	for _, instance := range slices.Compact(slices.Sorted(slices.Values(instances))) {
		n := d.gateway.nodes.find(instance)
		refusal := namf.Gone
		if n != nil {
			refusal = d.queueAt(n)
		}
		if refusal == "" {
			result.Nodes = append(result.Nodes, n.id)
		} else {
			result.Refused = append(result.Refused, namf.Refusal{Instance: instance, Reason: refusal})
		}
	}
	return result
}

// toNodes fails if there are no recipients, or if none can be sent the request.
func (d dispatch) toNodes(recipients []*node) (namf.TransferResult, error) {
	if len(recipients) == 0 {
		return namf.TransferResult{}, d.gateway.noRecipient()
	}
	var result namf.TransferResult
	var heldBack error
	anyQueued := false
	for _, n := range recipients {
		refusal := d.queueAt(n)
		switch refusal {
		case "", namf.TakesNoCancel:
			anyQueued = true
		case namf.Gone, namf.QueueFull:
		default:
			heldBack = httpapi.Problemf(http.StatusForbidden, "", "%s is not sent the request: %s", n.id, refusal)
			continue
		}
		result.Nodes = append(result.Nodes, n.id)
	}
	if result.Nodes == nil {
		return namf.TransferResult{}, heldBack
	}
	if !anyQueued {
		return namf.TransferResult{}, congested("every node for that area has too many requests unanswered")
	}
	return result, nil
}

// queueAt returns why the request cannot be queued for a node, or else nothing.
func (d dispatch) queueAt(n *node) namf.Reason {
	g := d.gateway
	w := d.warningRequest
	pdu := d.pdu
	if n.ocudu.Present {
		var refusal namf.Reason
		pdu, refusal = n.fitToOCUDU(pdu)
		if refusal != "" {
			n.warnOnce("OCUDU is not sent a request: "+string(refusal), "")
			return refusal
		}
	}
	refusal := n.submit(request{
		pdu:      pdu,
		subject:  w.subject,
		digest:   w.digest,
		patience: namf.AnswerTimeout,
		report:   func(r result) { g.takeResult(w, n, r) },
	})
	if refusal != "" {
		return refusal
	}

	if !w.isCancel {
		g.keys.hold(w, n, time.Now())
	}
	if d.harmsOthers {
		// What the others send once they see this is queued behind it.
		g.nodes.changeAir(n.instance, func(a *air) bool { return a.noteLoss(d.spared) })
	}
	return ""
}

// takeResult notes what has come of a request at a node, and tells the caller.
func (g *Gateway) takeResult(w *warningRequest, n *node, r result) {
	n.logFailure(r)
	switch response := r.message.(type) {
	case *free5gc.WriteReplaceWarningResponse:
		if w.isETWS || w.endsOthers {
			cells := cellsOf(response.Completed)
			g.nodes.changeAir(n.instance, func(a *air) bool { return a.noteStarted(w, cells, time.Now()) })
		}
	case *free5gc.PWSCancelResponse:
		cells := cellsOf(response.Cancelled)
		g.nodes.changeAir(n.instance, func(a *air) bool { return a.noteCancelled(w, cells) })
		g.keys.release(w, n)
	}
	if w.isETWS && r.failure == namf.TimedOut {
		g.nodes.changeAir(n.instance, func(a *air) bool { return a.noteUnanswered(w) })
	}
	if w.audience != nil {
		g.subscribers.notify(w.notification(n, r), w.audience)
	}
}

func recipientsOf(t namf.Transfer, nodes []*node) []*node {
	var recipients []*node
	for _, n := range nodes {
		if n.isRecipient(t) {
			recipients = append(recipients, n)
		}
	}
	return recipients
}

// isRecipient reports whether a transfer is for this node. A list of nodes
// overrides the tracking areas and the RAT.
func (n *node) isRecipient(t namf.Transfer) bool {
	if t.Nodes != nil {
		return slices.Contains(t.Nodes, n.id)
	}
	if t.RAT.Present && t.RAT.Value != n.id.RAT() {
		return false
	}
	return n.servesAny(t.TAIs)
}

// unservedTAIs returns those of the tracking areas that none of the nodes serves.
func unservedTAIs(tais []rrc.TAI, nodes []*node) []rrc.TAI {
	served := make(map[rrc.TAI]bool)
	for _, n := range nodes {
		for tai := range n.tais {
			served[tai] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(tais), func(tai rrc.TAI) bool { return served[tai] })
}

// noRecipient names the AMF if it is down, as that keeps nodes away.
func (g *Gateway) noRecipient() error {
	if err := g.Health(); err != nil {
		return httpapi.Problemf(http.StatusNotFound, namf.NoMatchingNode, "%v, and %v", noMatchingNode(), err)
	}
	return noMatchingNode()
}

func noMatchingNode() error {
	return httpapi.Problemf(http.StatusNotFound, namf.NoMatchingNode,
		"no node that takes broadcasts is connected for that area")
}

// congested returns the error for a request that may succeed later.
func congested(format string, args ...any) error {
	return httpapi.Problemf(http.StatusServiceUnavailable, "NF_CONGESTION", format, args...)
}
