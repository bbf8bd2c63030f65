// Package ngaptype gives warnings to a node in a host that is on the ngapType API
// of github.com/free5gc/ngap, v1.0.8 to v1.1.3. Such a host has to pin its
// libraries; docs/embedding.md has the lines.
//
// Most users need one name: [NGAP], for package live. With a node on their own clock,
// they give each PDU to a [Handler].
//
// That API has no MBS, and drops the values of unknown IEs before they get here. This
// package serves NR cells only. Its clause numbers are those of TS 38.413.
package ngaptype

import (
	"github.com/free5gc/ngap"
	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A Handler gives a node the warning requests. Like the node, it is not safe for
// concurrent use.
type Handler struct{ node *plugin.Node }

// NewHandler returns a handler for the node.
func NewHandler(node *plugin.Node) *Handler { return &Handler{node: node} }

// Handle takes any PDU that the host has decoded. If it is a Write-Replace Warning
// Request or a PWS Cancel Request, Handle carries it out and returns the encoded
// answer, which for a faulty request is an Error Indication.
func (h *Handler) Handle(now rrc.Slot, pdu *ngapType.NGAPPDU) (reply []byte, handled bool) {
	if pdu == nil || pdu.InitiatingMessage == nil {
		return nil, false
	}

	message := pdu.InitiatingMessage.Value
	procedure := pdu.InitiatingMessage.ProcedureCode
	switch {
	case message.WriteReplaceWarningRequest != nil:
		request, fault := readWriteReplace(message.WriteReplaceWarningRequest)
		if fault != nil {
			return errorIndication(procedure, fault), true
		}
		completed := h.node.WriteReplace(now, request)
		return successfulOutcome(procedure, writeReplaceResponse(request.Key, completed)), true

	case message.PWSCancelRequest != nil:
		request, fault := readCancel(message.PWSCancelRequest)
		if fault != nil {
			return errorIndication(procedure, fault), true
		}
		cancelled := h.node.Cancel(now, request)
		return successfulOutcome(procedure, cancelResponse(request.Key, cancelled)), true
	}
	return nil, false
}

// successfulOutcome encodes a response. If the library cannot, it returns an Error Indication.
func successfulOutcome(procedure ngapType.ProcedureCode, response ngapType.SuccessfulOutcomeValue) []byte {
	reply, err := ngap.Encoder(ngapType.NGAPPDU{
		Present: ngapType.NGAPPDUPresentSuccessfulOutcome,
		SuccessfulOutcome: &ngapType.SuccessfulOutcome{
			ProcedureCode: procedure,
			Criticality:   reject,
			Value:         response,
		},
	})
	if err != nil {
		return errorIndication(procedure, &unspecified)
	}
	return reply
}
