package f1ap

import (
	"math"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

const maxConnectionsToReset = 65536

// Reset releases the contexts of phones. It leaves cells and warnings as they are (§9.2.1.1).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type Reset struct {
	Transaction TransactionID
	Cause       Cause
	// Connections are those to release. None means all.
	Connections []Connection
}

// ResetAcknowledge answers it, with the same connections (§9.2.1.2).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type ResetAcknowledge struct {
	Transaction TransactionID
	Connections []Connection
	Diagnostics *Diagnostics
}

// A Connection names a phone's context by the UE F1AP ID that either end gave it.
type Connection struct{ CU, DU rrc.Optional[uint32] }

// Header returns the message's header.
func (*Reset) Header() Header { return request(ProcedureReset) }

// Header returns the message's header.
func (*ResetAcknowledge) Header() Header { return success(ProcedureReset) }

func (m *Reset) ies() []aper.IE {
	return []aper.IE{m.Transaction.ie(), m.Cause.ie(), aper.Mandatory(idResetType, Reject, m.codeType)}
}

func (m *ResetAcknowledge) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		aper.Optional(idConnectionListResAck, Ignore, len(m.Connections) > 0, func(c *aper.Codec) {
			codeConnections(c, &m.Connections, Ignore)
		}),
		diagnosticsIE(&m.Diagnostics),
	}
}

func (m *Reset) codeType(c *aper.Codec) {
	const (
		wholeInterface = iota
		partOfInterface
	)
	resetType := wholeInterface
	if len(m.Connections) > 0 {
		resetType = partOfInterface
	}
	aper.Choice(c, &resetType, []string{"f1-Interface", "partOfF1-Interface"}, func() {
		if resetType == partOfInterface {
			codeConnections(c, &m.Connections, Reject)
			return
		}
		all := true
		aper.OneOf(c, &all, true)
	})
}

func codeConnections(c *aper.Codec, list *[]Connection, criticality Criticality) {
	aper.ListOfIEs(c, list, 1, maxConnectionsToReset, idConnectionItem, criticality, codeConnection)
}

func codeConnection(c *aper.Codec, connection *Connection) {
	c.Sequence(func() {
		if connection.CU.Present {
			codeUEID(c.Component("gNB-CU-UE-F1AP-ID"), &connection.CU.Value)
		}
		if connection.DU.Present {
			codeUEID(c.Component("gNB-DU-UE-F1AP-ID"), &connection.DU.Value)
		}
	}, &connection.CU.Present, &connection.DU.Present)
}

func codeUEID(c *aper.Codec, id *uint32) { aper.Integer(c, id, 0, math.MaxUint32) }
