package free5gc

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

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

func (e IEError) String() string { return e.toAPER().String() }

func (e IEError) toAPER() aper.IEError {
	return aper.IEError{ID: e.ID, Criticality: aper.Criticality(e.Criticality), Missing: e.Missing}
}

func ieErrorsFromAPER(list []aper.IEError) []IEError {
	var converted []IEError
	for _, e := range list {
		converted = append(converted, IEError{ID: e.ID, Criticality: Criticality(e.Criticality), Missing: e.Missing})
	}
	return converted
}

// diagnose returns the diagnostics that name a faulty message. The procedure's
// criticality is included only where IEs are at fault.
func diagnose(header Header, ies []IEError) *Diagnostics {
	d := &Diagnostics{Procedure: rrc.Some(header.Procedure), Trigger: rrc.Some(header.Role), IEs: ies}
	if ies != nil {
		d.Criticality = rrc.Some(header.Criticality)
	}
	return d
}

// onlyIEs returns the diagnostics for a response or a failure, which do not name the
// procedure as an Error Indication does (§9.3.1.3). It returns nil if no IE is at fault.
func (d *Diagnostics) onlyIEs() *Diagnostics {
	if d == nil || d.IEs == nil {
		return nil
	}
	return &Diagnostics{IEs: d.IEs}
}

func diagnosticsIE(d **Diagnostics) aper.IE {
	return aper.OptionalPointer(idCriticalityDiagnostics, aper.Ignore, d, (*Diagnostics).code)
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
			aper.Integer(c.Component("procedureCriticality"), &d.Criticality.Value, 0, int64(Notify))
		}
		if hasIEs {
			codeIEErrors(c.Component("iEsCriticalityDiagnostics"), &d.IEs)
		}
	}, &d.Procedure.Present, &d.Trigger.Present, &d.Criticality.Present, &hasIEs)
}

func codeIEErrors(c *aper.Codec, list *[]IEError) {
	var converted []aper.IEError
	for _, e := range *list {
		converted = append(converted, e.toAPER())
	}

	aper.IEErrors(c, &converted)
	if c.Reading() {
		*list = ieErrorsFromAPER(converted)
	}
}
