// Package f1ap reads and writes the F1AP messages by which a gNB-CU sets up a gNB-DU
// and has it broadcast warnings. Clause numbers in this package are those of TS 38.473.
//
// Most users need [WriteReplaceWarningRequest] and [PWSCancelRequest] with their responses,
// and [Marshal] and [Parse], which serve both ends.
//
// A struct has only the IEs that a broadcast needs. The others that the standard
// defines are passed over, so a PDU that is parsed and marshalled may lose some.
package f1ap

import "github.com/nrcast/nrcast/internal/asn1/aper"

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
	func() Message { return new(ReferenceTimeInformationReportingControl) },
	func() Message { return new(ReferenceTimeInformationReport) },
}

var registry = aper.NewRegistry(f1apPDU, headerOf, Message.ies, knownMessages)

func headerOf(m Message) aper.Header { return aper.Header(m.Header()) }

// Name returns the name of a message's type.
func Name(m Message) string { return registry.NameOf(m) }

// Marshal returns a message as a whole F1AP PDU.
func Marshal(m Message) ([]byte, error) { return registry.Write(m) }

// Parse reads an F1AP PDU. Its error is a *[ProtocolError], whose text names the
// field at fault and the bit at which it starts, counted from 0.
func Parse(pdu []byte) (Message, error) {
	m, _, err := ParseWithDiagnostics(pdu)
	return m, err
}

// ParseWithDiagnostics is [Parse] for a receiver that answers. The diagnostics name the
// IEs marked notify that were left out, and are nil if there are none. They go into the
// response, or into an Error Indication if the procedure has no response (§10.3.4.2).
//
// Deprecated: Only nrcast's own gNB-CU needs it. Use [Parse] and [Marshal].
func ParseWithDiagnostics(pdu []byte) (Message, *Diagnostics, error) {
	read := registry.Read(pdu)
	header := Header(read.Header)
	switch read.Verdict {
	case aper.Accepted:
	case aper.Unreadable:
		return nil, nil, &ProtocolError{Cause: TransferSyntaxError, err: read.Err}
	case aper.UnknownMessage:
		return nil, nil, unsupportedProcedure(pdu, header)
	case aper.TransferSyntaxError:
		return nil, nil, protocolError(TransferSyntaxError, pdu, header, nil, read.Err)
	case aper.FalselyConstructed:
		return nil, nil, protocolError(FalselyConstructedMessage, pdu, header, nil, read.Err)
	case aper.Rejected:
		return nil, nil, protocolError(AbstractSyntaxErrorReject, pdu, header, read.IEs, read.Err)
	}
	if len(read.IEs) > 0 {
		return read.Message, &Diagnostics{IEs: read.IEs}, nil
	}
	return read.Message, nil, nil
}
