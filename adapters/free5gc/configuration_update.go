package free5gc

import (
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// AMFConfigurationUpdate tells a node what has changed at an AMF (§9.2.6.7).
// Broadcasting needs none of it, so only the name is read, for the log.
//
// Deprecated: Only nrcast's own servers need it. A host has this procedure in its own NGAP.
type AMFConfigurationUpdate struct {
	Name string `json:"amfName,omitzero"`
}

// RANConfigurationUpdate tells an AMF what has changed at a node (§9.2.6.4).
//
// Deprecated: Only nrcast's own servers need it. A host has this procedure in its own NGAP.
type RANConfigurationUpdate struct {
	Name          string         `json:"name,omitzero"`
	TrackingAreas []TrackingArea `json:"supportedTAList,omitzero"`
	Node          NodeID         `json:"node,omitzero"`
}

// AMFConfigurationUpdateAcknowledge accepts the update (§9.2.6.8).
//
// Deprecated: Only nrcast's own servers need it. A host has this procedure in its own NGAP.
type AMFConfigurationUpdateAcknowledge struct {
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// RANConfigurationUpdateAcknowledge accepts the update (§9.2.6.5).
//
// Deprecated: Only nrcast's own servers need it. A host has this procedure in its own NGAP.
type RANConfigurationUpdateAcknowledge struct {
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// Header returns the message's header.
func (*AMFConfigurationUpdate) Header() Header {
	return initiatingMessage(message.ProcedureCodeAMFConfigurationUpdate, Reject)
}

// Header returns the message's header.
func (*AMFConfigurationUpdateAcknowledge) Header() Header {
	return successfulOutcome(message.ProcedureCodeAMFConfigurationUpdate)
}

// Header returns the message's header.
func (*RANConfigurationUpdate) Header() Header {
	return initiatingMessage(message.ProcedureCodeRANConfigurationUpdate, Reject)
}

// Header returns the message's header.
func (*RANConfigurationUpdateAcknowledge) Header() Header {
	return successfulOutcome(message.ProcedureCodeRANConfigurationUpdate)
}

func (m *AMFConfigurationUpdate) ies() []aper.IE {
	return []aper.IE{
		aper.Optional(idAMFName, aper.Reject, m.Name != "", func(c *aper.Codec) { aper.NodeName(c, &m.Name) }),
		aper.Skipped(idServedGUAMIList),
		aper.Skipped(idPLMNSupportList),
	}
}

func (m *RANConfigurationUpdate) ies() []aper.IE {
	return []aper.IE{
		aper.Optional(idRANNodeName, aper.Ignore, m.Name != "", func(c *aper.Codec) { aper.NodeName(c, &m.Name) }),
		aper.Optional(idSupportedTAList, aper.Reject, m.TrackingAreas != nil, func(c *aper.Codec) {
			aper.List(c, &m.TrackingAreas, 1, maxTACs, codeSupportedTA)
		}),
		aper.Optional(idGlobalRANNodeID, aper.Ignore, m.Node != NodeID{}, m.Node.code),
		aper.Skipped(idNGRANTNLAssociationToRemoveList),
	}
}

func (m *AMFConfigurationUpdateAcknowledge) ies() []aper.IE {
	return []aper.IE{diagnosticsIE(&m.Diagnostics)}
}

func (m *RANConfigurationUpdateAcknowledge) ies() []aper.IE {
	return []aper.IE{diagnosticsIE(&m.Diagnostics)}
}
