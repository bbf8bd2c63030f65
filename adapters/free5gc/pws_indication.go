package free5gc

import (
	"slices"

	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxRestartTAIs           = 2048
	maxRestartEmergencyAreas = 256
)

// PWSRestartIndication says that cells work and hold no warnings (§9.2.8.5).
type PWSRestartIndication struct {
	Cells          []rrc.CGI             `json:"cells"`
	Node           NodeID                `json:"node"`
	TAIs           []rrc.TAI             `json:"trackingAreas"`
	EmergencyAreas []pws.EmergencyAreaID `json:"emergencyAreas,omitzero"`
}

// PWSFailureIndication says that cells cannot broadcast warnings (§9.2.8.6).
type PWSFailureIndication struct {
	Cells []rrc.CGI `json:"cells"`
	Node  NodeID    `json:"node"`
}

// Header returns the message's header.
func (*PWSRestartIndication) Header() Header {
	return initiatingMessage(message.ProcedureCodePWSRestartIndication, Ignore)
}

// Header returns the message's header.
func (*PWSFailureIndication) Header() Header {
	return initiatingMessage(message.ProcedureCodePWSFailureIndication, Ignore)
}

func (m *PWSRestartIndication) ies() []aper.IE {
	return []aper.IE{
		aper.Mandatory(idCellIDListForRestart, aper.Reject, func(c *aper.Codec) {
			codeNodeCells(c, &m.Cells, []string{"eUTRA-CGIListforRestart", "nR-CGIListforRestart"})
		}),
		aper.Mandatory(idGlobalRANNodeID, aper.Reject, m.Node.code),
		aper.Mandatory(idTAIListForRestart, aper.Reject, func(c *aper.Codec) {
			aper.List(c, &m.TAIs, 1, maxRestartTAIs, codeTAI)
		}),
		aper.Optional(idEmergencyAreaIDListForRestart, aper.Reject, len(m.EmergencyAreas) > 0, func(c *aper.Codec) {
			aper.List(c, &m.EmergencyAreas, 1, maxRestartEmergencyAreas, codeEmergencyAreaID)
		}),
	}
}

func (m *PWSFailureIndication) ies() []aper.IE {
	return []aper.IE{
		aper.Mandatory(idPWSFailedCellIDList, aper.Reject, func(c *aper.Codec) {
			codeNodeCells(c, &m.Cells, []string{"eUTRA-CGI-PWSFailedList", "nR-CGI-PWSFailedList"})
		}),
		aper.Mandatory(idGlobalRANNodeID, aper.Reject, m.Node.code),
	}
}

// codeNodeCells codes a choice between the cells of an ng-eNB and those of a gNB.
func codeNodeCells(c *aper.Codec, cells *[]rrc.CGI, alternatives []string) {
	index := eutraCells
	if len(*cells) > 0 && (*cells)[0].RAT != rrc.EUTRA {
		index = nrCells
	}

	aper.Choice(c, &index, alternatives, func() {
		if index == eutraCells {
			aper.List(c, cells, 1, plugin.MaxLTECells, codeEUTRACGI)
		} else {
			aper.List(c, cells, 1, plugin.MaxCells, codeNRCGI)
		}
	})
}

// FailureIndication returns the message for failed cells of a node.
func FailureIndication(node plugin.Identity, cells ...plugin.CellIdentity) *PWSFailureIndication {
	m := &PWSFailureIndication{Node: nodeIDOf(node)}
	for _, cell := range cells {
		m.Cells = append(m.Cells, cell.CGI)
	}
	return m
}

// RestartIndications returns the messages for restarted cells of a node. It
// takes more than one only where the cells have more areas than one can list.
func RestartIndications(node plugin.Identity, cells ...plugin.CellIdentity) []*PWSRestartIndication {
	var messages []*PWSRestartIndication
	var current *PWSRestartIndication
	for _, cell := range cells {
		if current == nil || !current.hasRoomFor(cell) {
			current = &PWSRestartIndication{Node: nodeIDOf(node)}
			messages = append(messages, current)
		}
		current.add(cell)
	}
	return messages
}

func (m *PWSRestartIndication) hasRoomFor(cell plugin.CellIdentity) bool {
	tais := union(m.TAIs, taiOf(cell))
	emergencyAreas := union(m.EmergencyAreas, cell.EmergencyAreas...)
	return len(tais) <= maxRestartTAIs && len(emergencyAreas) <= maxRestartEmergencyAreas
}

func (m *PWSRestartIndication) add(cell plugin.CellIdentity) {
	m.Cells = append(m.Cells, cell.CGI)
	m.TAIs = union(m.TAIs, taiOf(cell))
	m.EmergencyAreas = union(m.EmergencyAreas, cell.EmergencyAreas...)
}

func taiOf(cell plugin.CellIdentity) rrc.TAI { return rrc.TAI{PLMN: cell.CGI.PLMN, TAC: cell.TAC} }

// union appends to a set the items that it does not have yet.
func union[T comparable](set []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(set, item) {
			set = append(set, item)
		}
	}
	return set
}
