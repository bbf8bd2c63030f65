package f1ap

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// ErrUnsupportedProcedure is in the [ProtocolError] for a message that this
// package does not have.
var ErrUnsupportedProcedure = errors.New("unsupported procedure")

// A ProtocolError is a PDU that cannot be acted on.
type ProtocolError struct {
	Cause Cause
	// Diagnostics name the PDU and its IEs at fault. They are nil if not even its header can be read.
	Diagnostics *Diagnostics
	err         error
}

func (e *ProtocolError) Error() string { return fmt.Sprintf("F1AP %s: %v", e.Cause, e.err) }

func (e *ProtocolError) Unwrap() error { return e.err }

func protocolError(cause Cause, pdu []byte, header Header, faultyIEs []IEError, err error) *ProtocolError {
	diagnostics := &Diagnostics{
		Procedure:   rrc.Some(header.Procedure),
		Trigger:     rrc.Some(header.Type),
		Criticality: rrc.Some(header.Criticality),
		IEs:         faultyIEs,
	}
	if id, ok := TransactionOf(pdu); ok {
		diagnostics.Transaction = rrc.Some(id)
	}
	return &ProtocolError{Cause: cause, Diagnostics: diagnostics, err: err}
}

// unsupportedProcedure returns the error for a procedure that is not understood.
// Its cause follows the procedure's criticality (§10.3.4.1).
func unsupportedProcedure(pdu []byte, header Header) *ProtocolError {
	cause := AbstractSyntaxErrorNotify
	if header.Criticality == Reject {
		cause = AbstractSyntaxErrorReject
	}
	err := fmt.Errorf("%w: the %s of procedure %d", ErrUnsupportedProcedure, header.Type, header.Procedure)
	return protocolError(cause, pdu, header, nil, err)
}

// Reply returns what §10 has the receiver send back: the procedure's failure message,
// an Error Indication, or nil for nothing.
func (e *ProtocolError) Reply() Message {
	faulty := e.Diagnostics
	if faulty == nil {
		return &ErrorIndication{Cause: e.Cause}
	}
	indication := &ErrorIndication{Transaction: faulty.Transaction.Value, Cause: e.Cause, Diagnostics: faulty}

	switch {
	case faulty.Procedure.Value == ProcedureErrorIndication:
		return nil // Two ends must not trade them for ever (§10.5).
	case errors.Is(e.err, ErrUnsupportedProcedure):
		if faulty.Criticality.Value == Ignore {
			return nil
		}
		return indication
	case e.Cause == TransferSyntaxError:
		return indication
	case faulty.Trigger.Value != Initiating:
		return nil // A faulty answer is handled locally (§10.3.4.2, §10.3.5, §10.3.6).
	}

	if refusal := e.failureMessage(); refusal != nil {
		return refusal
	}
	return indication
}

// failureMessage returns nil if the procedure has none, or the request has no transaction id to put in it.
func (e *ProtocolError) failureMessage() Message {
	if !e.Diagnostics.Transaction.Present {
		return nil
	}
	refusal := Failure{Transaction: e.Diagnostics.Transaction.Value, Cause: e.Cause}
	if len(e.Diagnostics.IEs) > 0 {
		refusal.Diagnostics = &Diagnostics{IEs: e.Diagnostics.IEs}
	}

	switch e.Diagnostics.Procedure.Value {
	case ProcedureF1Setup:
		return (*F1SetupFailure)(&refusal)
	case ProcedureDUConfigurationUpdate:
		return (*DUConfigurationUpdateFailure)(&refusal)
	case ProcedureCUConfigurationUpdate:
		return (*CUConfigurationUpdateFailure)(&refusal)
	case ProcedureF1Removal:
		return &F1RemovalFailure{Transaction: refusal.Transaction, Cause: e.Cause, Diagnostics: refusal.Diagnostics}
	}
	return nil
}
