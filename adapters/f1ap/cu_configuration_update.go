package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// CUConfigurationUpdate starts and stops a DU's cells (§9.2.1.10).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type CUConfigurationUpdate struct {
	Transaction TransactionID
	Activate    []rrc.CGI
	Deactivate  []rrc.CGI
}

// CUConfigurationUpdateAcknowledge accepts the update, but for the cells that did not start (§9.2.1.11).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type CUConfigurationUpdateAcknowledge struct {
	Transaction  TransactionID
	NotActivated []FailedCell
	Diagnostics  *Diagnostics
}

// A FailedCell is one that a DU could not start.
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type FailedCell struct {
	CGI   rrc.CGI
	Cause Cause
}

// CUConfigurationUpdateFailure refuses the update (§9.2.1.12).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type CUConfigurationUpdateFailure Failure

// Header returns the message's header.
func (*CUConfigurationUpdate) Header() Header { return request(ProcedureCUConfigurationUpdate) }

// Header returns the message's header.
func (*CUConfigurationUpdateAcknowledge) Header() Header {
	return success(ProcedureCUConfigurationUpdate)
}

// Header returns the message's header.
func (*CUConfigurationUpdateFailure) Header() Header { return failure(ProcedureCUConfigurationUpdate) }

func (m *CUConfigurationUpdate) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		activateIE(&m.Activate),
		deactivateIE(&m.Deactivate),
		aper.Skipped(idProtectedEUTRAResourcesList),
		aper.Skipped(idULBHNonUPTrafficMapping),
	}
}

func (m *CUConfigurationUpdateAcknowledge) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		listIE(cellsFailedToBeActivated, &m.NotActivated, codeFailedCell),
		diagnosticsIE(&m.Diagnostics),
	}
}

func (m *CUConfigurationUpdateFailure) ies() []aper.IE { return (*Failure)(m).table() }

func codeFailedCell(c *aper.Codec, cell *FailedCell) {
	c.Sequence(func() {
		codeNRCGI(c.Component("nRCGI"), &cell.CGI)
		cell.Cause.code(c.Component("cause"))
	})
}
