// Package f1ap reads and writes the F1AP messages by which a gNB-CU sets up a gNB-DU
// and has it broadcast warnings. Clause numbers in this package are those of TS 38.473.
//
// [Marshal] and [Parse] serve both ends. A relay needs less, and needs it for every
// PDU, known to this package or not: [ParseHeader], [TransactionOf] and [WithTransaction].
//
// A struct has only the IEs that a broadcast needs. The others that the standard
// defines are passed over, so a PDU that is parsed and marshalled may lose some.
package f1ap

import (
	"errors"
	"reflect"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// f1apPDU is the outermost type of F1AP (§9.4.3).
var f1apPDU = aper.Envelope{Name: "F1AP-PDU"}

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
	func() Message { return new(F1SetupRequest) },
	func() Message { return new(F1SetupResponse) },
	func() Message { return new(F1SetupFailure) },
	func() Message { return new(DUConfigurationUpdate) },
	func() Message { return new(DUConfigurationUpdateAcknowledge) },
	func() Message { return new(DUConfigurationUpdateFailure) },
	func() Message { return new(CUConfigurationUpdate) },
	func() Message { return new(CUConfigurationUpdateAcknowledge) },
	func() Message { return new(CUConfigurationUpdateFailure) },
	func() Message { return new(F1RemovalRequest) },
	func() Message { return new(F1RemovalResponse) },
	func() Message { return new(F1RemovalFailure) },
	func() Message { return new(Reset) },
	func() Message { return new(ResetAcknowledge) },
	func() Message { return new(ErrorIndication) },
}

// newMessage returns an empty message for a header, or nil if this package has none.
func newMessage(header Header) Message {
	for _, empty := range knownMessages {
		if m := empty(); header.Is(m) {
			return m
		}
	}
	return nil
}

// Name returns the name of a message's type.
func Name(m Message) string { return reflect.TypeOf(m).Elem().Name() }

// Marshal returns a message as a whole F1AP PDU.
func Marshal(m Message) ([]byte, error) {
	return f1apPDU.Marshal(aper.Header(m.Header()), Name(m), m.ies())
}

// Parse reads an F1AP PDU. Its error is a *[ProtocolError], whose text names the
// field at fault and the bit at which it starts, counted from 0.
func Parse(pdu []byte) (Message, error) {
	m, _, err := ParseWithDiagnostics(pdu)
	return m, err
}

// ParseWithDiagnostics is [Parse] for a receiver that answers. The diagnostics name the
// IEs marked notify that were left out, and are nil if there are none. They go into the
// response, or into an Error Indication if the procedure has no response (§10.3.4.2).
func ParseWithDiagnostics(pdu []byte) (Message, *Diagnostics, error) {
	header, err := ParseHeader(pdu)
	if err != nil {
		return nil, nil, err
	}
	m := newMessage(header)
	if m == nil {
		return nil, nil, unsupportedProcedure(pdu, header)
	}

	diagnosis, err := f1apPDU.Parse(pdu, Name(m), m.ies())
	faultyIEs := diagnosis.IEs()
	switch {
	case errors.Is(err, aper.ErrFalselyConstructed):
		return nil, nil, protocolError(FalselyConstructedMessage, pdu, header, nil, err)
	case err != nil:
		return nil, nil, protocolError(TransferSyntaxError, pdu, header, nil, err)
	case diagnosis.Rejected:
		err = errors.New(diagnosis.String())
		return nil, nil, protocolError(AbstractSyntaxErrorReject, pdu, header, faultyIEs, err)
	case len(faultyIEs) > 0:
		return m, &Diagnostics{IEs: faultyIEs}, nil
	}
	return m, nil, nil
}
