package f1ap

import "github.com/nrcast/nrcast/internal/asn1/aper"

// A MessageType is a message's part in its procedure.
type MessageType = aper.MessageType

// The three types of message.
const (
	Initiating   = aper.InitiatingMessage
	Successful   = aper.SuccessfulOutcome
	Unsuccessful = aper.UnsuccessfulOutcome
)

// A Criticality says what to do with what is not comprehended (§10.3.2).
type Criticality = aper.Criticality

// The three criticalities.
const (
	Reject = aper.Reject
	Ignore = aper.Ignore
	Notify = aper.Notify
)

// The codes of the procedures that this package has (§9.4.7).
const (
	ProcedureReset                 = 0
	ProcedureF1Setup               = 1
	ProcedureErrorIndication       = 2
	ProcedureDUConfigurationUpdate = 3
	ProcedureCUConfigurationUpdate = 4
	ProcedureWriteReplaceWarning   = 20
	ProcedurePWSCancel             = 21
	ProcedurePWSRestartIndication  = 22
	ProcedurePWSFailureIndication  = 23
	ProcedureF1Removal             = 26

	procedureReferenceTimeReport           = 57
	ProcedureReferenceTimeReportingControl = 58
)

// A Header is the start of every F1AP PDU.
type Header struct {
	Type        MessageType
	Procedure   int64
	Criticality Criticality
}

// Every procedure of this package that has an outcome is marked reject, and every
// other one ignore.

func request(procedure int64) Header {
	return Header{Type: Initiating, Procedure: procedure, Criticality: Reject}
}

func success(procedure int64) Header {
	return Header{Type: Successful, Procedure: procedure, Criticality: Reject}
}

func failure(procedure int64) Header {
	return Header{Type: Unsuccessful, Procedure: procedure, Criticality: Reject}
}

func indication(procedure int64) Header {
	return Header{Type: Initiating, Procedure: procedure, Criticality: Ignore}
}

// Is reports whether the header is that of m's kind of message.
//
// Deprecated: Only nrcast's own gNB-CU needs it. Use [Parse] and [Marshal].
func (h Header) Is(m Message) bool {
	other := m.Header()
	return h.Type == other.Type && h.Procedure == other.Procedure
}

// ParseHeader tells what a PDU is without reading the rest of it. Its error is a *[ProtocolError].
//
// Deprecated: Only nrcast's own gNB-CU needs it. Use [Parse] and [Marshal].
func ParseHeader(pdu []byte) (Header, error) {
	header, err := f1apPDU.ParseHeader(pdu)
	if err != nil {
		return Header{}, &ProtocolError{Cause: TransferSyntaxError, err: err}
	}
	return Header(header), nil
}
