package free5gc

import (
	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/rrc"
)

// NGReset drops UE-associated connections (§9.2.6.11). Broadcasts have none, and go on.
type NGReset struct {
	Cause Cause `json:"cause"`
	// Connections is nil for the whole interface.
	Connections []UEConnection `json:"connections,omitzero"`
}

// NGResetAcknowledge echoes the connections (§9.2.6.12).
type NGResetAcknowledge struct {
	Connections []UEConnection `json:"connections,omitzero"`
	Diagnostics *Diagnostics   `json:"criticalityDiagnostics,omitzero"`
}

// A UEConnection is the two NGAP ids of a UE.
type UEConnection struct {
	AMF rrc.Optional[uint64] `json:"amfUeNgapId,omitzero"`
	RAN rrc.Optional[uint32] `json:"ranUeNgapId,omitzero"`
}

// Header returns the message's header.
func (*NGReset) Header() Header { return Header{Initiating, message.ProcedureCodeNGReset, Reject} }

// Header returns the message's header.
func (*NGResetAcknowledge) Header() Header {
	return Header{Successful, message.ProcedureCodeNGReset, Reject}
}

func (m *NGReset) fields() []field {
	return []field{
		mandatory(ie.ProtocolIEIDCause, Ignore, m.Cause.code),
		mandatory(ie.ProtocolIEIDResetType, Reject, func(c *codec) {
			partial := min(len(m.Connections), 1)
			switch known := choice(c, &partial, 2); {
			case known && partial == 1:
				bitString(c, new(int), 6) // up to the octet on which a length starts
				longList(c, &m.Connections, codeUEConnection)
			case known:
				oneOf(c, new(true), true)
			}
		}),
	}
}

func (m *NGResetAcknowledge) fields() []field {
	return []field{
		optional(ie.ProtocolIEIDUEAssociatedLogicalNGConnectionList, Ignore, len(m.Connections) > 0, func(c *codec) {
			longList(c, &m.Connections, codeUEConnection)
		}),
		diagnosticsField(&m.Diagnostics),
	}
}

func codeUEConnection(c *codec, u *UEConnection) {
	c.sequence(func() {
		if u.AMF.Present {
			integer(c, &u.AMF.Value, 0, 1<<40-1)
		}
		if u.RAN.Present {
			integer(c, &u.RAN.Value, 0, 1<<32-1)
		}
	}, &u.AMF.Present, &u.RAN.Present)
}
