package gateway

import (
	"context"
	"net/http"
	"slices"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// Transfer is part of [namf.Service]. It succeeds if the PDU is queued for at least one node.
func (g *Gateway) Transfer(_ context.Context, t namf.Transfer) (namf.TransferResult, error) {
	request, err := parseWarningRequest(t.PDU)
	if err != nil {
		return namf.TransferResult{}, err
	}

	nodes := g.nodes.all()
	recipients := recipientsOf(t, nodes)
	if len(recipients) == 0 {
		return namf.TransferResult{}, noMatchingNode()
	}
	if err := g.distribute(t, request, recipients); err != nil {
		return namf.TransferResult{}, err
	}

	result := namf.TransferResult{
		UnknownTAIs:   unservedTAIs(t.TAIs, nodes),
		NotSubscribed: t.WantAnswers && !g.subscribers.getsAnswers(t.Caller),
	}
	for _, n := range recipients {
		result.Nodes = append(result.Nodes, n.id)
	}
	return result, nil
}

// parseWarningRequest refuses every PDU but the two that a CBC may send to a node.
func parseWarningRequest(pdu []byte) (free5gc.Message, error) {
	message, err := free5gc.Parse(pdu)
	_, isWriteReplace := message.(*free5gc.WriteReplaceWarningRequest)
	_, isCancel := message.(*free5gc.PWSCancelRequest)
	if err != nil || (!isWriteReplace && !isCancel) {
		return nil, httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT",
			"the NGAP part is not a Write-Replace Warning Request or a PWS Cancel Request")
	}
	return message, nil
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

// distribute queues the request for each recipient. It fails if all their queues are full.
func (g *Gateway) distribute(t namf.Transfer, request free5gc.Message, recipients []*node) error {
	anyQueued := false
	for _, n := range recipients {
		queued := n.enqueue(t.PDU, request, func(answer free5gc.Message, pdu []byte) {
			if t.WantAnswers && isResponse(answer) {
				g.subscribers.notify(namf.Notification{Node: n.id, Message: answer, PDU: pdu})
			}
		})
		anyQueued = anyQueued || queued
	}
	if !anyQueued {
		return congested("every node for that area has %d requests unanswered", maxUnanswered)
	}
	return nil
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

func noMatchingNode() error {
	return httpapi.Problemf(http.StatusNotFound, namf.NoMatchingNode,
		"no node that takes broadcasts is connected for that area")
}

// congested returns the error for a request that may succeed later.
func congested(format string, args ...any) error {
	return httpapi.Problemf(http.StatusServiceUnavailable, "NF_CONGESTION", format, args...)
}
