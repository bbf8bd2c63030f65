// Package free5gc connects a node to a core, such as free5gc's, over NGAP. Clause
// numbers in this package are those of TS 38.413.
//
// A host that has its own N2 association passes each PDU to a [Handler]. One
// that has not uses an [Association]. [Marshal] and [Parse] serve both ends, so
// a test can play the AMF.
//
// The message types of github.com/free5gc/ngap cannot serve here: they refuse lists
// of 16,384 entries or more, drop IEs marked notify unseen, and check neither the
// order of IEs nor the ranges of lengths.
package free5gc

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// ngapPDU is the outermost type of NGAP (§9.4.3).
var ngapPDU = aper.Envelope{Name: "NGAP-PDU", Extensible: true}

// A Message is a pointer to one of the message structs of this package.
type Message interface {
	Header() Header
	// ies returns the message's table of IEs, bound to its fields. The one table
	// serves both Marshal and Parse.
	ies() []aper.IE
}

// knownMessages has a function for each type of message that returns an empty one.
var knownMessages = []func() Message{
	func() Message { return new(WriteReplaceWarningRequest) },
	func() Message { return new(WriteReplaceWarningResponse) },
	func() Message { return new(PWSCancelRequest) },
	func() Message { return new(PWSCancelResponse) },
	func() Message { return new(PWSRestartIndication) },
	func() Message { return new(PWSFailureIndication) },
	func() Message { return new(BroadcastSessionSetupRequest) },
	func() Message { return new(BroadcastSessionSetupResponse) },
	func() Message { return new(BroadcastSessionSetupFailure) },
	func() Message { return new(BroadcastSessionModificationRequest) },
	func() Message { return new(BroadcastSessionModificationResponse) },
	func() Message { return new(BroadcastSessionModificationFailure) },
	func() Message { return new(BroadcastSessionReleaseRequest) },
	func() Message { return new(BroadcastSessionReleaseResponse) },
	func() Message { return new(NGSetupRequest) },
	func() Message { return new(NGSetupResponse) },
	func() Message { return new(NGSetupFailure) },
	func() Message { return new(NGReset) },
	func() Message { return new(NGResetAcknowledge) },
	func() Message { return new(AMFConfigurationUpdate) },
	func() Message { return new(AMFConfigurationUpdateAcknowledge) },
	func() Message { return new(RANConfigurationUpdate) },
	func() Message { return new(RANConfigurationUpdateAcknowledge) },
	func() Message { return new(ErrorIndication) },
}

// messagesByKind is an index of knownMessages.
var messagesByKind = indexMessages()

func indexMessages() map[messageKind]func() Message {
	byKind := make(map[messageKind]func() Message)
	for _, empty := range knownMessages {
		byKind[empty().Header().kind()] = empty
	}
	return byKind
}

// newMessage returns an empty message for a header, or nil if this package has none.
func newMessage(header Header) Message {
	empty, ok := messagesByKind[header.kind()]
	if !ok {
		return nil
	}
	return empty()
}

// Name returns the name of a message's type, as in the ASN.1.
func Name(m Message) string { return strings.TrimPrefix(reflect.TypeOf(m).String(), "*free5gc.") }

// Marshal returns a message as a whole NGAP PDU.
func Marshal(m Message) ([]byte, error) {
	return ngapPDU.Marshal(m.Header().toAPER(), Name(m), m.ies())
}

// Parse reads an NGAP PDU. Its error is a *[ProtocolError], whose text names the
// field at fault and the bit at which it starts, counted from 0.
func Parse(pdu []byte) (Message, error) {
	m, _, fault := parse(pdu)
	if fault != nil {
		return nil, fault
	}
	return m, nil
}

// parse is Parse with what a receiver needs for its answer. notify names the IEs
// marked notify that were left out. With an abstract syntax error, m has what could
// be read, for a failure message.
func parse(pdu []byte) (m Message, notify *Diagnostics, fault *ProtocolError) {
	defer func() {
		// A panic in a description must cost only this PDU, and not the host.
		if cause := recover(); cause != nil {
			fault = &ProtocolError{Cause: TransferSyntaxError, err: fmt.Errorf("the decoder gave up: %v", cause)}
			m = nil
		}
	}()

	header, fault := parseHeader(pdu)
	if fault != nil {
		return nil, nil, fault
	}
	m = newMessage(header)
	if m == nil {
		return nil, nil, unsupportedProcedure(header)
	}

	diagnosis, err := ngapPDU.Parse(pdu, Name(m), m.ies())
	faultyIEs := ieErrorsFromAPER(diagnosis.IEs())
	switch {
	case errors.Is(err, aper.ErrFalselyConstructed):
		return m, nil, protocolError(FalselyConstructedMessage, header, nil, err)
	case err != nil:
		return nil, nil, protocolError(TransferSyntaxError, header, nil, err)
	case diagnosis.Rejected:
		return m, nil, protocolError(AbstractSyntaxErrorReject, header, faultyIEs, errors.New(diagnosis.String()))
	case len(faultyIEs) > 0:
		return m, &Diagnostics{IEs: faultyIEs}, nil
	}
	return m, nil, nil
}
