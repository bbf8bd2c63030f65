package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// ErrorIndication reports a fault that no failure message can (§9.2.1.3).
type ErrorIndication struct {
	Transaction TransactionID
	// Connection is zero unless the fault concerns a phone.
	Connection  Connection
	Cause       Cause
	Diagnostics *Diagnostics
}

// Header returns the message's header.
func (*ErrorIndication) Header() Header { return indication(ProcedureErrorIndication) }

func (m *ErrorIndication) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		ueIDIE(idCUUEID, &m.Connection.CU),
		ueIDIE(idDUUEID, &m.Connection.DU),
		aper.Optional(idCause, Ignore, m.Cause != Cause{}, m.Cause.code),
		diagnosticsIE(&m.Diagnostics),
	}
}

func ueIDIE(id aper.ID, v *rrc.Optional[uint32]) aper.IE {
	return aper.Optional(id, Ignore, v.Present, func(c *aper.Codec) { codeUEID(c, markPresent(c, v)) })
}
