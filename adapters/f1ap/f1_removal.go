package f1ap

import "github.com/nrcast/nrcast/internal/asn1/aper"

// F1RemovalRequest ends the interface in good order. Either end may send it (§9.2.1.16).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type F1RemovalRequest struct{ Transaction TransactionID }

// F1RemovalResponse agrees (§9.2.1.17).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type F1RemovalResponse struct {
	Transaction TransactionID
	Diagnostics *Diagnostics
}

// F1RemovalFailure refuses (§9.2.1.18).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type F1RemovalFailure struct {
	Transaction TransactionID
	Cause       Cause
	Diagnostics *Diagnostics
}

// Header returns the message's header.
func (*F1RemovalRequest) Header() Header { return request(ProcedureF1Removal) }

// Header returns the message's header.
func (*F1RemovalResponse) Header() Header { return success(ProcedureF1Removal) }

// Header returns the message's header.
func (*F1RemovalFailure) Header() Header { return failure(ProcedureF1Removal) }

func (m *F1RemovalRequest) ies() []aper.IE { return []aper.IE{m.Transaction.ie()} }

func (m *F1RemovalResponse) ies() []aper.IE {
	return []aper.IE{m.Transaction.ie(), diagnosticsIE(&m.Diagnostics)}
}

func (m *F1RemovalFailure) ies() []aper.IE {
	return []aper.IE{m.Transaction.ie(), m.Cause.ie(), diagnosticsIE(&m.Diagnostics)}
}
