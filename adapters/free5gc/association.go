package free5gc

import (
	"context"
	"fmt"
)

// A Transport carries whole NGAP PDUs, as a Conn of package adapters/sctp does.
type Transport interface {
	Send(ctx context.Context, pdu []byte) error
	Receive(ctx context.Context) ([]byte, error)
}

// An Association is either end of the N2 interface.
type Association struct{ Transport }

// SendMessage encodes and sends a message.
func (a Association) SendMessage(ctx context.Context, m Message) error {
	pdu, err := Marshal(m)
	if err != nil {
		return err
	}
	return a.Send(ctx, pdu)
}

// ReceiveMessage receives and parses a message.
func (a Association) ReceiveMessage(ctx context.Context) (Message, error) {
	pdu, err := a.Receive(ctx)
	if err != nil {
		return nil, err
	}
	return Parse(pdu)
}

// Setup runs NG Setup from the node's end. If the AMF refuses, the error is its
// *[NGSetupFailure].
func (a Association) Setup(ctx context.Context, request *NGSetupRequest) (*NGSetupResponse, error) {
	if err := a.SendMessage(ctx, request); err != nil {
		return nil, fmt.Errorf("NG Setup: %w", err)
	}

	pdu, err := a.Receive(ctx)
	if err != nil {
		return nil, fmt.Errorf("NG Setup: %w", err)
	}
	answer, notify, fault := parse(pdu)
	if fault != nil {
		return nil, fmt.Errorf("NG Setup: %w", fault)
	}

	switch answer := answer.(type) {
	case *NGSetupResponse:
		return answer, a.reportIgnoredIEs(ctx, answer, notify)
	case *NGSetupFailure:
		return nil, answer
	case *ErrorIndication:
		return nil, fmt.Errorf("NG Setup: the AMF sent an Error Indication (%s)", answer.Cause)
	}
	return nil, fmt.Errorf("NG Setup: the AMF answered with a %s", Name(answer))
}

// reportIgnoredIEs tells the peer about the IEs marked notify in its response. As a
// response has no answer, that takes an Error Indication (§10.3.4.2).
func (a Association) reportIgnoredIEs(ctx context.Context, response Message, notify *Diagnostics) error {
	if notify == nil {
		return nil
	}
	return a.SendMessage(ctx, &ErrorIndication{
		Cause:       AbstractSyntaxErrorNotify,
		Diagnostics: diagnose(response.Header(), notify.IEs),
	})
}

// AcceptSetup runs NG Setup from the end of an AMF that welcomes every node.
func (a Association) AcceptSetup(ctx context.Context, amfName string) (*NGSetupRequest, error) {
	first, err := a.ReceiveMessage(ctx)
	if err != nil {
		return nil, fmt.Errorf("NG Setup: %w", err)
	}
	request, ok := first.(*NGSetupRequest)
	if !ok {
		return nil, fmt.Errorf("NG Setup: the node began with a %s", Name(first))
	}
	return request, a.SendMessage(ctx, request.Welcome(amfName))
}

// Serve answers PDUs until the context or the association ends. answer returns
// nil for a PDU that needs no reply.
func (a Association) Serve(ctx context.Context, answer func(pdu []byte) []byte) error {
	for {
		pdu, err := a.Receive(ctx)
		if err != nil {
			return err
		}

		reply := answer(pdu)
		if reply == nil {
			continue
		}
		if err := a.Send(ctx, reply); err != nil {
			return err
		}
	}
}
