package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// Diagnostics is Criticality Diagnostics (§9.3.1.3). Only in an Error Indication does it
// have more than the IEs.
type Diagnostics struct {
	Procedure   rrc.Optional[int64]
	Trigger     rrc.Optional[MessageType]
	Criticality rrc.Optional[Criticality]
	// Transaction is that of the message at fault.
	Transaction rrc.Optional[TransactionID]
	IEs         []IEError
}

// An IEError is an IE that was missing or not understood. It has the fields ID,
// Criticality and Missing.
type IEError = aper.IEError

func diagnosticsIE(d **Diagnostics) aper.IE {
	return aper.OptionalPointer(idCriticalityDiagnostics, Ignore, d, (*Diagnostics).code)
}

func (d *Diagnostics) code(c *aper.Codec) {
	const maxProcedureCode = 255
	hasIEs := len(d.IEs) > 0
	c.Sequence(func() {
		if d.Procedure.Present {
			aper.Integer(c.Component("procedureCode"), &d.Procedure.Value, 0, maxProcedureCode)
		}
		if d.Trigger.Present {
			aper.Integer(c.Component("triggeringMessage"), &d.Trigger.Value, 0, int64(Unsuccessful))
		}
		if d.Criticality.Present {
			d.Criticality.Value.Code(c.Component("procedureCriticality"))
		}
		if d.Transaction.Present {
			d.Transaction.Value.code(c.Component("transactionID"))
		}
		if hasIEs {
			aper.IEErrors(c.Component("iEsCriticalityDiagnostics"), &d.IEs)
		}
	}, &d.Procedure.Present, &d.Trigger.Present, &d.Criticality.Present, &d.Transaction.Present, &hasIEs)
}
