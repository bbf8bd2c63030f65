// Package ngaptype gives warnings to a node in a host that is on the ngapType API
// of github.com/free5gc/ngap, v1.0.8 to v1.1.3. Such a host has to pin its
// libraries; docs/embedding.md has the lines.
//
// That API has no MBS, and drops unknown IEs before they get here. This package
// is for NR cells.
package ngaptype

import (
	"github.com/free5gc/aper"
	"github.com/free5gc/ngap"
	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A Handler gives a node the warning requests. Like the node, it is not safe for
// concurrent use.
type Handler struct{ node *plugin.Node }

// NewHandler returns a handler for the node.
func NewHandler(node *plugin.Node) *Handler { return &Handler{node} }

// Handle takes any PDU that the host has decoded. If it is a Write-Replace Warning
// Request or a PWS Cancel Request, Handle carries it out and returns the encoded
// answer, which for a faulty request is an Error Indication.
func (h *Handler) Handle(now rrc.Slot, pdu *ngapType.NGAPPDU) (reply []byte, handled bool) {
	if pdu == nil || pdu.InitiatingMessage == nil {
		return nil, false
	}
	var outcome *ngapType.SuccessfulOutcome
	var fault *fault
	switch request := pdu.InitiatingMessage.Value; {
	case request.WriteReplaceWarningRequest != nil:
		outcome, fault = h.writeReplace(now, request.WriteReplaceWarningRequest)
	case request.PWSCancelRequest != nil:
		outcome, fault = h.cancel(now, request.PWSCancelRequest)
	default:
		return nil, false
	}
	if fault == nil {
		outcome.ProcedureCode = pdu.InitiatingMessage.ProcedureCode
		reply, err := ngap.Encoder(ngapType.NGAPPDU{Present: ngapType.NGAPPDUPresentSuccessfulOutcome, SuccessfulOutcome: outcome})
		if err == nil {
			return reply, true
		}
		fault = &unspecified
	}
	reply, _ = ngap.Encoder(fault.indication(pdu.InitiatingMessage.ProcedureCode)) // it has only constants
	return reply, true
}

var (
	reject = ngapType.Criticality{Value: ngapType.CriticalityPresentReject}
	ignore = ngapType.Criticality{Value: ngapType.CriticalityPresentIgnore}
)

// A fault is a protocol cause (TS 38.413 §10.3).
type fault aper.Enumerated

var (
	incomplete         = fault(ngapType.CauseProtocolPresentAbstractSyntaxErrorReject)
	falselyConstructed = fault(ngapType.CauseProtocolPresentAbstractSyntaxErrorFalselyConstructedMessage)
	unspecified        = fault(ngapType.CauseProtocolPresentUnspecified)
)

// A check collects the ids of a request's IEs.
type check struct {
	seen  map[int64]bool
	fault *fault
}

// note reports whether the IE is one to read.
func (c *check) note(id ngapType.ProtocolIEID, criticality ngapType.Criticality, understood bool) bool {
	if c.seen == nil {
		c.seen = make(map[int64]bool)
	}
	if c.seen[id.Value] {
		c.fault = &falselyConstructed
	} else if !understood && criticality.Value == ngapType.CriticalityPresentReject {
		c.fault = &incomplete
	}
	c.seen[id.Value] = true
	return understood
}

func (c *check) require(ids ...int64) *fault {
	for _, id := range ids {
		if !c.seen[id] && c.fault == nil {
			return &incomplete
		}
	}
	return c.fault
}

func (f fault) indication(procedure ngapType.ProcedureCode) ngapType.NGAPPDU {
	var message ngapType.ErrorIndication
	message.ProtocolIEs.List = []ngapType.ErrorIndicationIEs{{
		Id: ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDCause}, Criticality: ignore,
		Value: ngapType.ErrorIndicationIEsValue{
			Present: ngapType.ErrorIndicationIEsPresentCause,
			Cause:   &ngapType.Cause{Present: ngapType.CausePresentProtocol, Protocol: &ngapType.CauseProtocol{Value: aper.Enumerated(f)}},
		},
	}, {
		Id: ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDCriticalityDiagnostics}, Criticality: ignore,
		Value: ngapType.ErrorIndicationIEsValue{
			Present:                ngapType.ErrorIndicationIEsPresentCriticalityDiagnostics,
			CriticalityDiagnostics: &ngapType.CriticalityDiagnostics{ProcedureCode: &procedure, TriggeringMessage: new(ngapType.TriggeringMessage)},
		},
	}}
	return ngapType.NGAPPDU{Present: ngapType.NGAPPDUPresentInitiatingMessage, InitiatingMessage: &ngapType.InitiatingMessage{
		ProcedureCode: ngapType.ProcedureCode{Value: ngapType.ProcedureCodeErrorIndication}, Criticality: ignore,
		Value: ngapType.InitiatingMessageValue{Present: ngapType.InitiatingMessagePresentErrorIndication, ErrorIndication: &message},
	}}
}
