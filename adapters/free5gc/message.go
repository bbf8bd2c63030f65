// Package free5gc connects a node to a core, such as free5gc's, over NGAP. Clause
// numbers in this package are those of TS 38.413.
//
// Most users need one of these:
//
//   - [NGAP], to give to package live.
//   - A [Handler] from [NewHandler], which takes each PDU of the host's own N2 association.
//   - An [Association], in a host that has none.
//   - [Marshal] and [Parse], which serve both ends, so that a test can play the AMF.
//
// The message types of github.com/free5gc/ngap cannot serve here: they refuse lists
// of 16,384 entries or more, drop IEs marked notify unseen, and check neither the
// order of IEs nor the ranges of lengths.
package free5gc

import "github.com/nrcast/nrcast/internal/asn1/aper"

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

var registry = aper.NewRegistry(ngapPDU, headerOf, Message.ies, knownMessages)

func headerOf(m Message) aper.Header { return m.Header().toAPER() }

// newMessage returns an empty message for a header, or nil if this package has none.
func newMessage(header Header) Message { return registry.New(header.toAPER()) }

// Name returns the name of a message's type, as in the ASN.1.
func Name(m Message) string { return registry.NameOf(m) }

// Marshal returns a message as a whole NGAP PDU.
func Marshal(m Message) ([]byte, error) { return registry.Write(m) }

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
	read := registry.Read(pdu)
	header := headerFromAPER(read.Header)
	faultyIEs := ieErrorsFromAPER(read.IEs)
	switch read.Verdict {
	case aper.Accepted:
	case aper.Unreadable:
		return nil, nil, &ProtocolError{Cause: TransferSyntaxError, err: read.Err}
	case aper.UnknownMessage:
		return nil, nil, unsupportedProcedure(header)
	case aper.TransferSyntaxError:
		return nil, nil, protocolError(TransferSyntaxError, header, nil, read.Err)
	case aper.FalselyConstructed:
		return read.Message, nil, protocolError(FalselyConstructedMessage, header, nil, read.Err)
	case aper.Rejected:
		return read.Message, nil, protocolError(AbstractSyntaxErrorReject, header, faultyIEs, read.Err)
	}
	if len(faultyIEs) > 0 {
		notify = &Diagnostics{IEs: faultyIEs}
	}
	return read.Message, notify, nil
}
