package free5gc

import (
	"slices"

	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"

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
	return Header{Initiating, message.ProcedureCodePWSRestartIndication, Ignore}
}

// Header returns the message's header.
func (*PWSFailureIndication) Header() Header {
	return Header{Initiating, message.ProcedureCodePWSFailureIndication, Ignore}
}

func (m *PWSRestartIndication) fields() []field {
	return []field{
		nodeCellsField(ie.ProtocolIEIDCellIDListForRestart, &m.Cells),
		mandatory(ie.ProtocolIEIDGlobalRANNodeID, Reject, m.Node.code),
		mandatory(ie.ProtocolIEIDTAIListForRestart, Reject, func(c *codec) { list(c, &m.TAIs, maxRestartTAIs, codeTAI) }),
		optional(ie.ProtocolIEIDEmergencyAreaIDListForRestart, Reject, len(m.EmergencyAreas) > 0, func(c *codec) {
			list(c, &m.EmergencyAreas, maxRestartEmergencyAreas, codeEmergencyArea)
		}),
	}
}

func (m *PWSFailureIndication) fields() []field {
	return []field{
		nodeCellsField(ie.ProtocolIEIDPWSFailedCellIDList, &m.Cells),
		mandatory(ie.ProtocolIEIDGlobalRANNodeID, Reject, m.Node.code),
	}
}

func nodeCellsField(id int64, cells *[]rrc.CGI) field {
	return mandatory(id, Reject, func(c *codec) {
		index := 0
		if len(*cells) > 0 {
			index = ratIndex((*cells)[0].RAT)
		}
		if choice(c, &index, int64(len(ratsInOrder))) {
			list(c, cells, [...]int64{plugin.MaxLTECells, plugin.MaxCells}[index], codeCGI(ratsInOrder[index]))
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
func RestartIndications(node plugin.Identity, cells ...plugin.CellIdentity) (messages []*PWSRestartIndication) {
	var m *PWSRestartIndication
	for _, cell := range cells {
		tai := rrc.TAI{PLMN: cell.CGI.PLMN, TAC: cell.TAC}
		if m == nil || len(union(m.TAIs, tai)) > maxRestartTAIs || len(union(m.EmergencyAreas, cell.EmergencyAreas...)) > maxRestartEmergencyAreas {
			m = &PWSRestartIndication{Node: nodeIDOf(node)}
			messages = append(messages, m)
		}
		m.Cells, m.TAIs, m.EmergencyAreas = append(m.Cells, cell.CGI), union(m.TAIs, tai), union(m.EmergencyAreas, cell.EmergencyAreas...)
	}
	return messages
}

func union[T comparable](set []T, more ...T) []T {
	for _, item := range more {
		if !slices.Contains(set, item) {
			set = append(set, item)
		}
	}
	return set
}
