package free5gc

import (
	"errors"
	"fmt"

	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// ErrUnsupportedProcedure is in the [ProtocolError] for a message that this
// package does not have.
var ErrUnsupportedProcedure = errors.New("unsupported procedure")

// ErrorIndication reports a fault that no failure message can (§9.2.6.13).
type ErrorIndication struct {
	Cause       Cause        `json:"cause,omitzero"`
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// Header returns the message's header.
func (*ErrorIndication) Header() Header {
	return initiatingMessage(message.ProcedureCodeErrorIndication, Ignore)
}

func (m *ErrorIndication) ies() []aper.IE {
	return []aper.IE{
		aper.Skipped(idAMFUENGAPID),
		aper.Skipped(idRANUENGAPID),
		aper.Optional(idCause, aper.Ignore, m.Cause != Cause{}, m.Cause.code),
		diagnosticsIE(&m.Diagnostics),
		aper.Skipped(idFiveGSTMSI),
	}
}

// A ProtocolError is a PDU that cannot be acted on, with what §10 has the
// receiver tell the sender.
type ProtocolError struct {
	Cause       Cause
	Diagnostics *Diagnostics
	err         error
}

func (e *ProtocolError) Error() string { return fmt.Sprintf("NGAP %s: %v", e.Cause, e.err) }

func (e *ProtocolError) Unwrap() error { return e.err }

func protocolError(cause Cause, header Header, faultyIEs []IEError, err error) *ProtocolError {
	return &ProtocolError{Cause: cause, Diagnostics: diagnose(header, faultyIEs), err: err}
}

// unsupportedProcedure returns the error for a procedure that is not understood.
// Its cause follows the procedure's criticality (§10.3.4.1).
func unsupportedProcedure(header Header) *ProtocolError {
	cause := AbstractSyntaxErrorNotify
	if header.Criticality == Reject {
		cause = AbstractSyntaxErrorReject
	}

	err := fmt.Errorf("%w: the %s of procedure %d", ErrUnsupportedProcedure, header.Role, header.Procedure)
	fault := protocolError(cause, header, nil, err)
	fault.Diagnostics.Criticality = rrc.Some(header.Criticality)
	return fault
}

func (e *ProtocolError) indication() *ErrorIndication {
	return &ErrorIndication{Cause: e.Cause, Diagnostics: e.Diagnostics}
}
