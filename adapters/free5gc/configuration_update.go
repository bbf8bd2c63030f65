package free5gc

import (
	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"
)

// AMFConfigurationUpdate has what has changed at an AMF (§9.2.6.7). Of that,
// broadcasting needs nothing, and the name is read for the log.
type AMFConfigurationUpdate struct {
	Name string `json:"amfName,omitzero"`
}

// RANConfigurationUpdate has what has changed at a node (§9.2.6.4).
type RANConfigurationUpdate struct {
	Name          string         `json:"name,omitzero"`
	TrackingAreas []TrackingArea `json:"supportedTAList,omitzero"`
	Node          NodeID         `json:"node,omitzero"`
}

// AMFConfigurationUpdateAcknowledge accepts the update (§9.2.6.8).
type AMFConfigurationUpdateAcknowledge struct {
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// RANConfigurationUpdateAcknowledge accepts the update (§9.2.6.5).
type RANConfigurationUpdateAcknowledge struct {
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// Header returns the message's header.
func (*AMFConfigurationUpdate) Header() Header {
	return Header{Initiating, message.ProcedureCodeAMFConfigurationUpdate, Reject}
}

// Header returns the message's header.
func (*AMFConfigurationUpdateAcknowledge) Header() Header {
	return Header{Successful, message.ProcedureCodeAMFConfigurationUpdate, Reject}
}

// Header returns the message's header.
func (*RANConfigurationUpdate) Header() Header {
	return Header{Initiating, message.ProcedureCodeRANConfigurationUpdate, Reject}
}

// Header returns the message's header.
func (*RANConfigurationUpdateAcknowledge) Header() Header {
	return Header{Successful, message.ProcedureCodeRANConfigurationUpdate, Reject}
}

func (m *AMFConfigurationUpdate) fields() []field {
	return []field{
		optional(ie.ProtocolIEIDAMFName, Reject, m.Name != "", func(c *codec) { c.name(&m.Name) }),
		unused(ie.ProtocolIEIDServedGUAMIList),
		unused(ie.ProtocolIEIDPLMNSupportList),
	}
}

func (m *RANConfigurationUpdate) fields() []field {
	return []field{
		optional(ie.ProtocolIEIDRANNodeName, Ignore, m.Name != "", func(c *codec) { c.name(&m.Name) }),
		optional(ie.ProtocolIEIDSupportedTAList, Reject, m.TrackingAreas != nil, func(c *codec) { list(c, &m.TrackingAreas, maxTACs, codeTrackingArea) }),
		optional(ie.ProtocolIEIDGlobalRANNodeID, Ignore, m.Node != NodeID{}, m.Node.code),
		unused(ie.ProtocolIEIDNGRANTNLAssociationToRemoveList),
	}
}

func (m *AMFConfigurationUpdateAcknowledge) fields() []field {
	return []field{diagnosticsField(&m.Diagnostics)}
}

func (m *RANConfigurationUpdateAcknowledge) fields() []field {
	return []field{diagnosticsField(&m.Diagnostics)}
}
