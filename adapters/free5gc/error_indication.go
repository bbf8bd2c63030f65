package free5gc

import (
	"errors"
	"fmt"

	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/rrc"
)

// maxErrors is how many IEs one Criticality Diagnostics can name.
const maxErrors = 256

var (
	// ErrUnsupportedProcedure is in the [ProtocolError] for a message that this
	// package does not have.
	ErrUnsupportedProcedure = errors.New("unsupported procedure")

	errFalselyConstructed = errors.New("falsely constructed")
)

// ErrorIndication reports a fault that no failure message can (§9.2.6.13).
type ErrorIndication struct {
	Cause       Cause        `json:"cause,omitzero"`
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// Header returns the message's header.
func (*ErrorIndication) Header() Header {
	return Header{Initiating, message.ProcedureCodeErrorIndication, Ignore}
}

func (m *ErrorIndication) fields() []field {
	return []field{
		unused(ie.ProtocolIEIDAMFUENGAPID),
		unused(ie.ProtocolIEIDRANUENGAPID),
		optional(ie.ProtocolIEIDCause, Ignore, m.Cause != Cause{}, m.Cause.code),
		diagnosticsField(&m.Diagnostics),
		unused(ie.ProtocolIEIDFiveGSTMSI),
	}
}

// Diagnostics is Criticality Diagnostics (§9.3.1.3).
type Diagnostics struct {
	Procedure   rrc.Optional[int64]       `json:"procedureCode,omitzero"`
	Trigger     rrc.Optional[Role]        `json:"triggeringMessage,omitzero"`
	Criticality rrc.Optional[Criticality] `json:"procedureCriticality,omitzero"`
	IEs         []IEError                 `json:"iEs,omitzero"`
}

// An IEError is an IE that was missing or not understood.
type IEError struct {
	ID          int64       `json:"id"`
	Criticality Criticality `json:"criticality"`
	Missing     bool        `json:"missing"`
}

func (e IEError) String() string {
	if e.Missing {
		return fmt.Sprintf("IE %d (%s) is missing", e.ID, e.Criticality)
	}
	return fmt.Sprintf("IE %d (%s) is not understood", e.ID, e.Criticality)
}

// diagnose names the message at fault. Its criticality goes with faulty IEs.
func diagnose(header Header, ies []IEError) *Diagnostics {
	d := &Diagnostics{Procedure: rrc.Some(header.Procedure), Trigger: rrc.Some(header.Role), IEs: ies}
	if ies != nil {
		d.Criticality = rrc.Some(header.Criticality)
	}
	return d
}

func diagnosticsField(v **Diagnostics) field {
	return optional(ie.ProtocolIEIDCriticalityDiagnostics, Ignore, *v != nil, func(c *codec) {
		if c.reading {
			*v = new(Diagnostics)
		}
		(*v).code(c)
	})
}

func (d *Diagnostics) code(c *codec) {
	hasIEs := len(d.IEs) > 0
	c.sequence(func() {
		if d.Procedure.Present {
			integer(c, &d.Procedure.Value, 0, 255)
		}
		if d.Trigger.Present {
			integer(c, &d.Trigger.Value, 0, 2)
		}
		if d.Criticality.Present {
			integer(c, &d.Criticality.Value, 0, 2)
		}
		if hasIEs {
			list(c, &d.IEs, maxErrors, codeIEError)
		}
	}, &d.Procedure.Present, &d.Trigger.Present, &d.Criticality.Present, &hasIEs)
}

func codeIEError(c *codec, e *IEError) {
	c.sequence(func() {
		integer(c, &e.Criticality, 0, 2)
		integer(c, &e.ID, 0, maxIEs)
		oneOf(c, &e.Missing, false, true)
	})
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

// unsupportedProcedure follows §10.3.4.1.
func unsupportedProcedure(header Header) *ProtocolError {
	fault := &ProtocolError{
		Cause:       AbstractSyntaxErrorReject,
		Diagnostics: diagnose(header, nil),
		err:         fmt.Errorf("%w: the %s of procedure %d", ErrUnsupportedProcedure, header.Role, header.Procedure),
	}
	if fault.Diagnostics.Criticality = rrc.Some(header.Criticality); header.Criticality != Reject {
		fault.Cause = AbstractSyntaxErrorNotify
	}
	return fault
}

func (e *ProtocolError) indication() *ErrorIndication {
	return &ErrorIndication{Cause: e.Cause, Diagnostics: e.Diagnostics}
}
