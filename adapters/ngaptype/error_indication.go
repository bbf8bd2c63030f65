package ngaptype

import (
	"github.com/free5gc/ngap"
	"github.com/free5gc/ngap/ngapType"
)

var (
	reject = ngapType.Criticality{Value: ngapType.CriticalityPresentReject}
	ignore = ngapType.Criticality{Value: ngapType.CriticalityPresentIgnore}
)

// The causes for which a request is refused (§10.3).
var (
	transferSyntaxError = ngapType.CauseProtocol{Value: ngapType.CauseProtocolPresentTransferSyntaxError}
	abstractSyntaxError = ngapType.CauseProtocol{Value: ngapType.CauseProtocolPresentAbstractSyntaxErrorReject}
	falselyConstructed  = ngapType.CauseProtocol{
		Value: ngapType.CauseProtocolPresentAbstractSyntaxErrorFalselyConstructedMessage,
	}
	unspecified = ngapType.CauseProtocol{Value: ngapType.CauseProtocolPresentUnspecified}
)

// An ieCheck finds the IEs of a request that are repeated, not understood or missing.
type ieCheck struct {
	seen  map[int64]bool
	fault *ngapType.CauseProtocol
}

func newIECheck() *ieCheck { return &ieCheck{seen: make(map[int64]bool)} }

// add takes the request's next IE.
func (c *ieCheck) add(id ngapType.ProtocolIEID, criticality ngapType.Criticality, understood bool) {
	switch {
	case c.seen[id.Value]:
		c.fault = &falselyConstructed
	case !understood && criticality == reject:
		c.fault = &abstractSyntaxError
	}
	c.seen[id.Value] = true
}

// finish returns the cause for which to refuse the request, or nil if there is none.
func (c *ieCheck) finish(mandatory ...int64) *ngapType.CauseProtocol {
	if c.fault != nil {
		return c.fault
	}
	for _, id := range mandatory {
		if !c.seen[id] {
			return &abstractSyntaxError
		}
	}
	return nil
}

// errorIndication encodes the Error Indication for a faulty request (§9.2.6.13).
func errorIndication(procedure ngapType.ProcedureCode, cause *ngapType.CauseProtocol) []byte {
	var indication ngapType.ErrorIndication
	indication.ProtocolIEs.List = []ngapType.ErrorIndicationIEs{causeIE(cause), diagnosticsIE(procedure)}

	// It holds only constants and a code that the library has read, so there is no error.
	reply, _ := ngap.Encoder(ngapType.NGAPPDU{
		Present: ngapType.NGAPPDUPresentInitiatingMessage,
		InitiatingMessage: &ngapType.InitiatingMessage{
			ProcedureCode: ngapType.ProcedureCode{Value: ngapType.ProcedureCodeErrorIndication},
			Criticality:   ignore,
			Value: ngapType.InitiatingMessageValue{
				Present:         ngapType.InitiatingMessagePresentErrorIndication,
				ErrorIndication: &indication,
			},
		},
	})
	return reply
}

func causeIE(cause *ngapType.CauseProtocol) ngapType.ErrorIndicationIEs {
	return ngapType.ErrorIndicationIEs{
		Id:          ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDCause},
		Criticality: ignore,
		Value: ngapType.ErrorIndicationIEsValue{
			Present: ngapType.ErrorIndicationIEsPresentCause,
			Cause:   &ngapType.Cause{Present: ngapType.CausePresentProtocol, Protocol: cause},
		},
	}
}

func diagnosticsIE(procedure ngapType.ProcedureCode) ngapType.ErrorIndicationIEs {
	trigger := ngapType.TriggeringMessage{Value: ngapType.TriggeringMessagePresentInitiatingMessage}
	return ngapType.ErrorIndicationIEs{
		Id:          ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDCriticalityDiagnostics},
		Criticality: ignore,
		Value: ngapType.ErrorIndicationIEsValue{
			Present: ngapType.ErrorIndicationIEsPresentCriticalityDiagnostics,
			CriticalityDiagnostics: &ngapType.CriticalityDiagnostics{
				ProcedureCode:     &procedure,
				TriggeringMessage: &trigger,
			},
		},
	}
}
