package free5gc

import (
	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"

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
	return Header{Initiating, message.ProcedureCodePWSCancel, Reject}
}

// Header returns the message's header.
func (*PWSCancelResponse) Header() Header {
	return Header{Successful, message.ProcedureCodePWSCancel, Reject}
}

func (m *PWSCancelRequest) fields() []field {
	return keyFields(&m.Key, areaField(&m.Area), indicator(ie.ProtocolIEIDCancelAllWarningMessages, &m.All))
}

func (m *PWSCancelResponse) fields() []field {
	return keyFields(&m.Key, reportField(ie.ProtocolIEIDBroadcastCancelledAreaList, &m.Cancelled), diagnosticsField(&m.Diagnostics))
}
