package free5gc

import (
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A Handler gives a node the NGAP requests that are about broadcasts. Like the
// node, it is not safe for concurrent use.
type Handler struct {
	node *plugin.Node
	// OnError, if set, is told why a request is refused.
	OnError func(error)
}

// NewHandler returns a handler for the node.
func NewHandler(node *plugin.Node) *Handler { return &Handler{node: node} }

// Handle takes any NGAP PDU. If it is a request for the node, Handle carries it
// out and returns the PDU to send back, which for a faulty request is a failure
// or an Error Indication. Any other PDU is not handled, and stays the host's.
func (h *Handler) Handle(now rrc.Slot, pdu []byte) (reply []byte, handled bool) {
	header, err := ParseHeader(pdu)
	if err != nil || !header.isBroadcastRequest() {
		return nil, false
	}

	request, notify, fault := parse(pdu)
	if fault != nil {
		return h.refuseRequest(request, fault), true
	}

	response := h.execute(now, request, notify)
	return h.marshalResponse(header, response), true
}

// marshalResponse encodes the response to a request, or else an Error Indication.
func (h *Handler) marshalResponse(request Header, response Message) []byte {
	reply, err := Marshal(response)
	if err != nil {
		return h.refuse(protocolError(UnspecifiedFailure, request, nil, err))
	}
	return reply
}

// execute carries out a request and returns the answer, which includes notify.
func (h *Handler) execute(now rrc.Slot, request Message, notify *Diagnostics) Message {
	switch request := request.(type) {
	case *WriteReplaceWarningRequest:
		completed := h.node.WriteReplace(now, request.WriteReplace)
		return &WriteReplaceWarningResponse{Key: request.Key, Completed: completed, Diagnostics: notify}
	case *PWSCancelRequest:
		cancelled := h.node.Cancel(now, request.Cancel)
		return &PWSCancelResponse{Key: request.Key, Cancelled: cancelled, Diagnostics: notify}
	}

	response, err := h.executeSession(now, request, notify)
	if err != nil {
		h.report(err)
		return failureOf(request, causeOf(err), notify)
	}
	return response
}

// Answer is Handle for a node that has no other procedures. It acknowledges NG
// Reset and AMF Configuration Update, and treats any other PDU as [Decline] does.
func (h *Handler) Answer(now rrc.Slot, pdu []byte) []byte {
	if reply, handled := h.Handle(now, pdu); handled {
		return reply
	}
	return h.answerOther(pdu)
}

// answerOther answers a PDU that is no request about a broadcast.
func (h *Handler) answerOther(pdu []byte) []byte {
	request, notify, fault := parse(pdu)
	if fault != nil {
		return h.decline(pdu)
	}
	switch request := request.(type) {
	case *NGReset:
		return marshalEcho(&NGResetAcknowledge{Connections: request.Connections, Diagnostics: notify})
	case *AMFConfigurationUpdate:
		return marshalEcho(&AMFConfigurationUpdateAcknowledge{Diagnostics: notify})
	}
	return h.decline(pdu)
}

// marshalEcho encodes an answer that holds only constants and values read from the
// request. All of those are within their ranges, so it cannot fail.
func marshalEcho(answer Message) []byte {
	reply, _ := Marshal(answer)
	return reply
}

// Decline answers a PDU that its receiver has no procedure for: with an Error
// Indication, or with nil where §10 asks for silence.
//
// Deprecated: Only nrcast's own gateway needs it.
func Decline(pdu []byte) []byte { return new(Handler).decline(pdu) }

func (h *Handler) decline(pdu []byte) []byte {
	header, fault := parseHeader(pdu)
	if fault != nil {
		return h.refuse(fault)
	}
	if isDeclinedSilently(header) {
		return nil
	}

	_, _, fault = parse(pdu)
	if fault != nil {
		return h.refuse(fault)
	}
	return h.refuse(unsupportedProcedure(header))
}

// isDeclinedSilently reports whether an unexpected PDU gets no Error Indication.
func isDeclinedSilently(header Header) bool {
	markedIgnore := header.Criticality == Ignore                                // §10.3.4.1
	errorIndication := header.Is(new(ErrorIndication))                          // §10.5
	unsolicitedAnswer := header.Role != Initiating && newMessage(header) != nil // §10.4
	return markedIgnore || errorIndication || unsolicitedAnswer
}

// refuseRequest answers a faulty request with its procedure's failure message. If
// there is none, or the request lacks what that has to echo, the answer is an Error
// Indication (§10.3.4.2).
func (h *Handler) refuseRequest(request Message, fault *ProtocolError) []byte {
	failure := failureOf(request, fault.Cause, fault.Diagnostics)
	if failure == nil {
		return h.refuse(fault)
	}
	reply, err := Marshal(failure)
	if err != nil {
		return h.refuse(fault)
	}
	h.report(fault)
	return reply
}

// refuse returns the Error Indication for a fault.
func (h *Handler) refuse(fault *ProtocolError) []byte {
	h.report(fault)
	return marshalEcho(fault.indication())
}

func (h *Handler) report(err error) {
	if h.OnError != nil {
		h.OnError(err)
	}
}
