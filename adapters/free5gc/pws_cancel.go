package free5gc

import (
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
)

// PWSCancelRequest stops a warning (§9.2.8.3).
type PWSCancelRequest struct{ pws.Cancel }

// PWSCancelResponse says where it was running (§9.2.8.4).
type PWSCancelResponse struct {
	cbs.Key
	Cancelled   pws.Report   `json:"broadcastCancelledAreaList,omitzero"`
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// Header returns the message's header.
func (*PWSCancelRequest) Header() Header {
	return initiatingMessage(message.ProcedureCodePWSCancel, Reject)
}

// Header returns the message's header.
func (*PWSCancelResponse) Header() Header {
	return successfulOutcome(message.ProcedureCodePWSCancel)
}

func (m *PWSCancelRequest) ies() []aper.IE {
	return []aper.IE{
		messageIdentifierIE(&m.ID),
		serialNumberIE(&m.Serial),
		warningAreaListIE(&m.Area),
		indicatorIE(idCancelAllWarningMessages, &m.All),
	}
}

func (m *PWSCancelResponse) ies() []aper.IE {
	return []aper.IE{
		messageIdentifierIE(&m.ID),
		serialNumberIE(&m.Serial),
		cancelledAreaList.ie(&m.Cancelled),
		diagnosticsIE(&m.Diagnostics),
	}
}
