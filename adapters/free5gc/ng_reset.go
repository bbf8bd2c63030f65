package free5gc

import (
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxConnections = 65536
	maxAMFUENGAPID = 1<<40 - 1
	maxRANUENGAPID = 1<<32 - 1
)

// NGReset drops UE-associated connections (§9.2.6.11). Broadcasts have none, and go on.
//
// Deprecated: Only nrcast's own servers need it. A host has this procedure in its own NGAP.
type NGReset struct {
	Cause Cause `json:"cause"`
	// Connections is nil for the whole interface.
	Connections []UEConnection `json:"connections,omitzero"`
}

// NGResetAcknowledge echoes the connections (§9.2.6.12).
//
// Deprecated: Only nrcast's own servers need it. A host has this procedure in its own NGAP.
type NGResetAcknowledge struct {
	Connections []UEConnection `json:"connections,omitzero"`
	Diagnostics *Diagnostics   `json:"criticalityDiagnostics,omitzero"`
}

// A UEConnection is the two NGAP ids of a UE.
//
// Deprecated: Only nrcast's own servers need it. A host has this procedure in its own NGAP.
type UEConnection struct {
	AMF rrc.Optional[uint64] `json:"amfUeNgapId,omitzero"`
	RAN rrc.Optional[uint32] `json:"ranUeNgapId,omitzero"`
}

// Header returns the message's header.
func (*NGReset) Header() Header { return initiatingMessage(message.ProcedureCodeNGReset, Reject) }

// Header returns the message's header.
func (*NGResetAcknowledge) Header() Header {
	return successfulOutcome(message.ProcedureCodeNGReset)
}

func (m *NGReset) ies() []aper.IE {
	return []aper.IE{
		aper.Mandatory(idCause, aper.Ignore, m.Cause.code),
		aper.Mandatory(idResetType, aper.Reject, m.codeResetType),
	}
}

func (m *NGResetAcknowledge) ies() []aper.IE {
	return []aper.IE{
		aper.Optional(idUEConnectionList, aper.Ignore, len(m.Connections) > 0, func(c *aper.Codec) {
			aper.List(c, &m.Connections, 1, maxConnections, codeUEConnection)
		}),
		diagnosticsIE(&m.Diagnostics),
	}
}

func (m *NGReset) codeResetType(c *aper.Codec) {
	const (
		wholeInterface = iota
		partOfInterface
	)
	index := wholeInterface
	if len(m.Connections) > 0 {
		index = partOfInterface
	}

	aper.Choice(c, &index, []string{"nG-Interface", "partOfNG-Interface"}, func() {
		if index == wholeInterface {
			resetAll := true
			aper.OneOf(c, &resetAll, true)
		} else {
			aper.List(c, &m.Connections, 1, maxConnections, codeUEConnection)
		}
	})
}

func codeUEConnection(c *aper.Codec, connection *UEConnection) {
	c.Sequence(func() {
		if connection.AMF.Present {
			aper.Integer(c.Component("aMF-UE-NGAP-ID"), &connection.AMF.Value, 0, maxAMFUENGAPID)
		}
		if connection.RAN.Present {
			aper.Integer(c.Component("rAN-UE-NGAP-ID"), &connection.RAN.Value, 0, maxRANUENGAPID)
		}
	}, &connection.AMF.Present, &connection.RAN.Present)
}
