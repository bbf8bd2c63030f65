// Package free5gc connects a node to a core over NGAP (TS 38.413), with the
// aligned PER and the constants of github.com/free5gc/ngap.
//
// A host that has its own N2 association passes each PDU to a [Handler]. One
// that has not uses an [Association]. [Marshal] and [Parse] serve both ends, so
// a test can play the AMF.
package free5gc

import (
	"errors"
	"fmt"
	"slices"

	"github.com/free5gc/ngap/message"
)

// A Message is a pointer to one of the message structs of this package.
type Message interface {
	Header() Header
	fields() []field
}

// knownMessages makes an empty value of each.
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

// A Role is a message's part in its procedure.
type Role uint8

// The three types of message.
const (
	Initiating Role = iota
	Successful
	Unsuccessful
)

func (r Role) String() string {
	return [...]string{"initiating message", "successful outcome", "unsuccessful outcome"}[min(r, Unsuccessful)]
}

// MarshalText returns the role's name.
func (r Role) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// A Criticality says what to do with what is not comprehended (§10.3.2).
type Criticality uint8

// The three criticalities.
const (
	Reject Criticality = iota
	Ignore
	Notify
)

func (c Criticality) String() string {
	return [...]string{"reject", "ignore", "notify"}[min(c, Notify)]
}

// MarshalText returns the criticality's name.
func (c Criticality) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// A Header is the start of every NGAP PDU.
type Header struct {
	Role        Role        `json:"type"`
	Procedure   int64       `json:"procedureCode"`
	Criticality Criticality `json:"criticality"`
}

// Is reports whether the header is that of m's kind of message.
func (h Header) Is(m Message) bool {
	other := m.Header()
	return h.Role == other.Role && h.Procedure == other.Procedure
}

// isBroadcastRequest reports whether the PDU asks a node to start, change or stop
// a warning or an MBS broadcast session.
func (h Header) isBroadcastRequest() bool { return h.Role == Initiating && h.IsBroadcastProcedure() }

// IsBroadcastProcedure is true of those requests, and of their answers.
func (h Header) IsBroadcastProcedure() bool {
	switch h.Procedure {
	case message.ProcedureCodeWriteReplaceWarning, message.ProcedureCodePWSCancel, message.ProcedureCodeBroadcastSessionSetup,
		message.ProcedureCodeBroadcastSessionModification, message.ProcedureCodeBroadcastSessionRelease:
		return true
	}
	return false
}

// headerSize is one octet for each of the three fields, which are aligned.
const headerSize = 3

// ParseHeader tells what a PDU is without reading the rest of it.
func ParseHeader(pdu []byte) (Header, error) {
	header, fault := parseHeader(pdu)
	if fault != nil {
		return Header{}, fault
	}
	return header, nil
}

func parseHeader(pdu []byte) (Header, *ProtocolError) {
	if len(pdu) < headerSize || Role(pdu[0]>>5) > Unsuccessful || Criticality(pdu[2]>>6) > Notify {
		return Header{}, &ProtocolError{Cause: TransferSyntaxError, err: fmt.Errorf("%.3x is not the start of an NGAP PDU", pdu)}
	}
	return Header{Role(pdu[0] >> 5), int64(pdu[1]), Criticality(pdu[2] >> 6)}, nil
}

// Marshal returns a message as a whole NGAP PDU.
func Marshal(m Message) ([]byte, error) {
	body, err := encode(func(c *codec) { c.container(m.fields()) })
	if err == nil {
		body, err = encode(func(c *codec) { c.openType(&body) })
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Name(m), err)
	}
	header := m.Header()
	return slices.Concat([]byte{byte(header.Role) << 5, byte(header.Procedure), byte(header.Criticality) << 6}, body), nil
}

// Parse reads an NGAP PDU. Its error is a *[ProtocolError].
func Parse(pdu []byte) (Message, error) {
	m, _, err := parse(pdu)
	if err != nil {
		return nil, err
	}
	return m, nil
}

// parse also returns the diagnostics for IEs that were left out and are marked notify.
// With an abstract syntax error, m has what could be read, for a failure message.
func parse(pdu []byte) (m Message, notify *Diagnostics, fault *ProtocolError) {
	defer func() {
		if cause := recover(); cause != nil { // a bad PDU must cost no more than itself
			m, notify, fault = nil, nil, &ProtocolError{Cause: TransferSyntaxError, err: fmt.Errorf("the decoder gave up: %v", cause)}
		}
	}()
	header, fault := parseHeader(pdu)
	if fault != nil {
		return nil, nil, fault
	}
	c := decoder(pdu[headerSize:])
	if m = newMessage(header); m == nil {
		return nil, nil, unsupportedProcedure(header)
	}
	var body []byte
	if c.openType(&body); c.err == nil {
		c = decoder(body)
		c.container(m.fields())
	}

	rejected := slices.ContainsFunc(c.unknown, func(e IEError) bool { return e.Criticality == Reject })
	reported := slices.DeleteFunc(c.unknown, func(e IEError) bool { return e.Criticality == Ignore })
	reported = reported[:min(len(reported), maxErrors)]
	switch {
	case errors.Is(c.err, errFalselyConstructed):
		return m, nil, &ProtocolError{FalselyConstructedMessage, diagnose(header, nil), c.err}
	case c.err != nil:
		return nil, nil, &ProtocolError{TransferSyntaxError, diagnose(header, nil), c.err}
	case rejected:
		return m, nil, &ProtocolError{AbstractSyntaxErrorReject, diagnose(header, reported), fmt.Errorf("%v", reported)}
	case len(reported) > 0:
		notify = &Diagnostics{IEs: reported}
	}
	return m, notify, nil
}

var emptyMessages = func() map[Header]func() Message {
	byHeader := make(map[Header]func() Message)
	for _, empty := range knownMessages {
		byHeader[Header{Role: empty().Header().Role, Procedure: empty().Header().Procedure}] = empty
	}
	return byHeader
}()

func newMessage(header Header) Message {
	if empty := emptyMessages[Header{Role: header.Role, Procedure: header.Procedure}]; empty != nil {
		return empty()
	}
	return nil
}

// Name returns the name of a message's type, as in the ASN.1.
func Name(m Message) string { return fmt.Sprintf("%T", m)[len("*free5gc."):] }
