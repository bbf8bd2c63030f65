package free5gc

import (
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// A Role is a message's part in its procedure.
type Role uint8

// The three types of message.
const (
	Initiating Role = iota
	Successful
	Unsuccessful
)

func (r Role) String() string { return aper.MessageType(r).String() }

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

func (c Criticality) String() string { return aper.Criticality(c).String() }

// MarshalText returns the criticality's name.
func (c Criticality) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// A Header is the start of every NGAP PDU.
type Header struct {
	Role        Role        `json:"type"`
	Procedure   int64       `json:"procedureCode"`
	Criticality Criticality `json:"criticality"`
}

func initiatingMessage(procedure int64, criticality Criticality) Header {
	return Header{Role: Initiating, Procedure: procedure, Criticality: criticality}
}

// An outcome repeats its procedure's criticality, which is reject for every
// procedure of this package that has an outcome.

func successfulOutcome(procedure int64) Header {
	return Header{Role: Successful, Procedure: procedure, Criticality: Reject}
}

func unsuccessfulOutcome(procedure int64) Header {
	return Header{Role: Unsuccessful, Procedure: procedure, Criticality: Reject}
}

// Is reports whether the header is that of m's kind of message.
//
// Deprecated: Only nrcast's own relays need it. Use [Parse], or give each PDU to a [Handler].
func (h Header) Is(m Message) bool {
	other := m.Header()
	return h.Role == other.Role && h.Procedure == other.Procedure
}

// IsBroadcastProcedure reports whether the PDU is a request to start, change or stop
// a warning or an MBS broadcast session, or the answer to one.
//
// Deprecated: Only nrcast's own gateway needs it.
func (h Header) IsBroadcastProcedure() bool {
	switch h.Procedure {
	case message.ProcedureCodeWriteReplaceWarning,
		message.ProcedureCodePWSCancel,
		message.ProcedureCodeBroadcastSessionSetup,
		message.ProcedureCodeBroadcastSessionModification,
		message.ProcedureCodeBroadcastSessionRelease:
		return true
	}
	return false
}

func (h Header) isBroadcastRequest() bool { return h.Role == Initiating && h.IsBroadcastProcedure() }

// ParseHeader tells what a PDU is without reading the rest of it.
//
// Deprecated: Only nrcast's own relays need it. Use [Parse], or give each PDU to a [Handler].
func ParseHeader(pdu []byte) (Header, error) {
	header, fault := parseHeader(pdu)
	if fault != nil {
		return Header{}, fault
	}
	return header, nil
}

func parseHeader(pdu []byte) (Header, *ProtocolError) {
	header, err := ngapPDU.ParseHeader(pdu)
	if err != nil {
		return Header{}, &ProtocolError{Cause: TransferSyntaxError, err: err}
	}
	return headerFromAPER(header), nil
}

func headerFromAPER(header aper.Header) Header {
	return Header{Role: Role(header.Type), Procedure: header.Procedure, Criticality: Criticality(header.Criticality)}
}

func (h Header) toAPER() aper.Header {
	return aper.Header{
		Type:        aper.MessageType(h.Role),
		Procedure:   h.Procedure,
		Criticality: aper.Criticality(h.Criticality),
	}
}
