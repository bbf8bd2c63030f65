package free5gc

import (
	"fmt"

	"github.com/nrcast/nrcast/pws"
)

// A DeferredHandler is [Handler.Answer] for a node that learns the outcome of a warning
// request later, as a gNB-CU does from its DUs. Such a node has no MBS sessions.
//
// Deprecated: Only nrcast's own gNB-CU needs it. Use [Handler].
type DeferredHandler struct {
	// WriteReplace and Cancel carry out a request, and call respond at most once, then or later.
	WriteReplace func(request pws.WriteReplace, respond func(completed pws.Report))
	Cancel       func(request pws.Cancel, respond func(cancelled pws.Report))
	// Reply sends a PDU to the AMF.
	Reply func(pdu []byte)
	// OnError, if set, is told why a request is refused.
	OnError func(error)
}

// Handle takes any NGAP PDU from the AMF.
func (d *DeferredHandler) Handle(pdu []byte) {
	h := &Handler{OnError: d.OnError}
	header, err := ParseHeader(pdu)
	if err != nil || !header.isBroadcastRequest() {
		d.reply(h.answerOther(pdu))
		return
	}
	request, notify, fault := parse(pdu)
	if fault != nil {
		d.reply(h.refuseRequest(request, fault))
		return
	}

	respond := func(response Message) { d.reply(h.marshalResponse(header, response)) }
	switch request := request.(type) {
	case *WriteReplaceWarningRequest:
		d.WriteReplace(request.WriteReplace, func(completed pws.Report) {
			respond(&WriteReplaceWarningResponse{Key: request.Key, Completed: completed, Diagnostics: notify})
		})
	case *PWSCancelRequest:
		d.Cancel(request.Cancel, func(cancelled pws.Report) {
			respond(&PWSCancelResponse{Key: request.Key, Cancelled: cancelled, Diagnostics: notify})
		})
	case *BroadcastSessionReleaseRequest: // it has no failure message, and no session is left
		outcome := SessionOutcome{SessionID: request.SessionID, Diagnostics: notify}
		respond(&BroadcastSessionReleaseResponse{SessionOutcome: outcome})
	default:
		h.report(fmt.Errorf("a %s is refused: this node's DUs are given warnings, and no MBS sessions", Name(request)))
		respond(failureOf(request, RadioResourcesNotAvailable, notify))
	}
}

func (d *DeferredHandler) reply(pdu []byte) {
	if pdu != nil {
		d.Reply(pdu)
	}
}
