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
		return h.refuseWith(failureOf(request, fault.Cause, fault.Diagnostics), fault), true
	}
	if reply, err = Marshal(h.execute(now, request, notify)); err != nil {
		return h.refuse(&ProtocolError{Cause: UnspecifiedFailure, Diagnostics: diagnose(header, nil), err: err}), true
	}
	return reply, true
}

func (h *Handler) execute(now rrc.Slot, request Message, notify *Diagnostics) (response Message) {
	switch request := request.(type) {
	case *WriteReplaceWarningRequest:
		response = &WriteReplaceWarningResponse{request.Key, h.node.WriteReplace(now, request.WriteReplace), notify}
	case *PWSCancelRequest:
		response = &PWSCancelResponse{request.Key, h.node.Cancel(now, request.Cancel), notify}
	default:
		response = h.executeSession(now, request, notify)
	}
	return response
}

// Answer is Handle for a node that has no other procedures. It acknowledges NG
// Reset and AMF Configuration Update, and treats any other PDU as [Decline] does.
func (h *Handler) Answer(now rrc.Slot, pdu []byte) []byte {
	if reply, handled := h.Handle(now, pdu); handled {
		return reply
	}
	var acknowledgement Message
	request, notify, fault := parse(pdu)
	switch request := request.(type) {
	case *NGReset:
		acknowledgement = &NGResetAcknowledge{request.Connections, notify}
	case *AMFConfigurationUpdate:
		acknowledgement = &AMFConfigurationUpdateAcknowledge{notify}
	}
	if acknowledgement == nil || fault != nil {
		return h.decline(pdu)
	}
	reply, _ := Marshal(acknowledgement) // every value in it was read within its range
	return reply
}

// Decline answers a PDU that its receiver has no procedure for: with an Error
// Indication, or with nil where §10 asks for silence.
func Decline(pdu []byte) []byte { return new(Handler).decline(pdu) }

func (h *Handler) decline(pdu []byte) []byte {
	if fault := faultOfStray(pdu); fault != nil {
		return h.refuse(fault)
	}
	return nil
}

func faultOfStray(pdu []byte) *ProtocolError {
	header, fault := parseHeader(pdu)
	switch {
	case fault != nil:
		return fault
	case header.Criticality == Ignore, header.Is(new(ErrorIndication)): // §10.3.4.1, §10.5
		return nil
	case header.Role != Initiating && newMessage(header) != nil: // §10.4: an answer to nothing
		return nil
	}
	if _, _, fault := parse(pdu); fault != nil {
		return fault
	}
	return unsupportedProcedure(header)
}

func (h *Handler) refuse(fault *ProtocolError) []byte { return h.refuseWith(nil, fault) }

// refuseWith sends an Error Indication if there is no failure message, or that
// cannot be filled in (§10.3.4.2).
func (h *Handler) refuseWith(failure Message, fault *ProtocolError) []byte {
	h.report(fault)
	if failure != nil {
		if reply, err := Marshal(failure); err == nil {
			return reply
		}
	}
	reply, _ := Marshal(fault.indication()) // every value in it was read within its range
	return reply
}

func (h *Handler) report(err error) {
	if h.OnError != nil {
		h.OnError(err)
	}
}
