package free5gc

import (
	"slices"
	"time"

	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxTACs   = 256
	maxPLMNs  = 12
	maxSlices = 1024
	maxGUAMIs = 256
)

// NGSetupRequest introduces a node to an AMF (§9.2.6.1).
type NGSetupRequest struct {
	Node          NodeID         `json:"node"`
	Name          string         `json:"name,omitzero"`
	TrackingAreas []TrackingArea `json:"supportedTAList"`
	PagingCycle   rrc.Frames     `json:"defaultPagingDRX"`
}

// A TrackingArea is one that a node serves, for one or more networks.
type TrackingArea struct {
	TAC      rrc.TAC   `json:"tac"`
	Networks []Network `json:"broadcastPLMNList"`
}

// A Network is a PLMN with the slices that are supported in it.
type Network struct {
	PLMN   rrc.PLMN       `json:"plmn"`
	Slices []plugin.Slice `json:"slices"`
}

// NGSetupResponse accepts the node (§9.2.6.2).
type NGSetupResponse struct {
	Name        string       `json:"amfName"`
	GUAMIs      []GUAMI      `json:"servedGUAMIList"`
	Capacity    uint8        `json:"relativeAMFCapacity"`
	Networks    []Network    `json:"plmnSupportList"`
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// A GUAMI names an AMF.
type GUAMI struct {
	PLMN    rrc.PLMN `json:"plmn"`
	Region  uint8    `json:"region"`
	Set     uint16   `json:"set"`
	Pointer uint8    `json:"pointer"`
	Backup  string   `json:"backupAMFName,omitzero"`
}

// NGSetupFailure turns the node away (§9.2.6.3). It is also an error.
type NGSetupFailure struct { //nolint:errname // named as in the specification
	Cause       Cause         `json:"cause"`
	TimeToWait  time.Duration `json:"timeToWaitNanoseconds,omitzero"`
	Diagnostics *Diagnostics  `json:"criticalityDiagnostics,omitzero"`
}

func (m *NGSetupFailure) Error() string { return "the AMF refused NG Setup (" + m.Cause.String() + ")" }

// Header returns the message's header.
func (*NGSetupRequest) Header() Header {
	return Header{Initiating, message.ProcedureCodeNGSetup, Reject}
}

// Header returns the message's header.
func (*NGSetupResponse) Header() Header {
	return Header{Successful, message.ProcedureCodeNGSetup, Reject}
}

// Header returns the message's header.
func (*NGSetupFailure) Header() Header {
	return Header{Unsuccessful, message.ProcedureCodeNGSetup, Reject}
}

func (m *NGSetupRequest) fields() []field {
	return []field{
		mandatory(ie.ProtocolIEIDGlobalRANNodeID, Reject, m.Node.code),
		optional(ie.ProtocolIEIDRANNodeName, Ignore, m.Name != "", func(c *codec) { c.name(&m.Name) }),
		mandatory(ie.ProtocolIEIDSupportedTAList, Reject, func(c *codec) { list(c, &m.TrackingAreas, maxTACs, codeTrackingArea) }),
		mandatory(ie.ProtocolIEIDDefaultPagingDRX, Ignore, func(c *codec) { oneOf(c, &m.PagingCycle, 32, 64, 128, 256) }),
	}
}

func (m *NGSetupResponse) fields() []field {
	return []field{
		mandatory(ie.ProtocolIEIDAMFName, Reject, func(c *codec) { c.name(&m.Name) }),
		mandatory(ie.ProtocolIEIDServedGUAMIList, Reject, func(c *codec) { list(c, &m.GUAMIs, maxGUAMIs, codeGUAMI) }),
		mandatory(ie.ProtocolIEIDRelativeAMFCapacity, Ignore, func(c *codec) { integer(c, &m.Capacity, 0, 255) }),
		mandatory(ie.ProtocolIEIDPLMNSupportList, Reject, func(c *codec) { list(c, &m.Networks, maxPLMNs, codeNetwork) }),
		diagnosticsField(&m.Diagnostics),
	}
}

func (m *NGSetupFailure) fields() []field {
	const s = time.Second
	return []field{
		mandatory(ie.ProtocolIEIDCause, Ignore, m.Cause.code),
		optional(ie.ProtocolIEIDTimeToWait, Ignore, m.TimeToWait != 0, func(c *codec) { oneOf(c, &m.TimeToWait, s, 2*s, 5*s, 10*s, 20*s, 60*s) }),
		diagnosticsField(&m.Diagnostics),
	}
}

func codeTrackingArea(c *codec, area *TrackingArea) {
	c.sequence(func() {
		bitString(c, &area.TAC, 24)
		list(c, &area.Networks, maxPLMNs, codeNetwork)
	})
}

func codeNetwork(c *codec, network *Network) {
	c.sequence(func() {
		codePLMN(c, &network.PLMN)
		list(c, &network.Slices, maxSlices, func(c *codec, slice *plugin.Slice) {
			c.sequence(func() { codeSlice(c, slice) })
		})
	})
}

func codeSlice(c *codec, slice *plugin.Slice) {
	c.sequence(func() {
		if bitString(c, &slice.SST, 8); slice.SD.Present {
			bitString(c, &slice.SD.Value, 24)
		}
	}, &slice.SD.Present)
}

func codeGUAMI(c *codec, guami *GUAMI) {
	hasBackup := guami.Backup != ""
	c.sequence(func() {
		c.sequence(func() {
			codePLMN(c, &guami.PLMN)
			bitString(c, &guami.Region, 8)
			bitString(c, &guami.Set, 10)
			bitString(c, &guami.Pointer, 6)
		})
		if hasBackup {
			c.name(&guami.Backup)
		}
	}, &hasBackup)
}

// SetupRequest returns the NG Setup Request of a node.
func SetupRequest(node plugin.Identity) *NGSetupRequest {
	m := &NGSetupRequest{Node: nodeIDOf(node), Name: node.Name, PagingCycle: node.PagingCycle}
	for _, cell := range node.Cells {
		i := slices.IndexFunc(m.TrackingAreas, func(area TrackingArea) bool { return area.TAC == cell.TAC })
		if i < 0 {
			i, m.TrackingAreas = len(m.TrackingAreas), append(m.TrackingAreas, TrackingArea{TAC: cell.TAC})
		}
		if area := &m.TrackingAreas[i]; !slices.ContainsFunc(area.Networks, func(n Network) bool { return n.PLMN == cell.CGI.PLMN }) {
			area.Networks = append(area.Networks, Network{cell.CGI.PLMN, node.Slices})
		}
	}
	return m
}

// Welcome returns the answer of an AMF that supports whatever the node does.
func (m *NGSetupRequest) Welcome(amfName string) *NGSetupResponse {
	return &NGSetupResponse{
		Name:     amfName,
		GUAMIs:   []GUAMI{{PLMN: m.TrackingAreas[0].Networks[0].PLMN, Region: 1, Set: 1}},
		Capacity: 255,
		Networks: m.TrackingAreas[0].Networks,
	}
}

func nodeIDOf(node plugin.Identity) NodeID {
	id := NodeID{Kind: GNB, PLMN: node.PLMN, ID: node.ID, Bits: node.IDBits}
	if node.Cells[0].CGI.RAT == rrc.EUTRA {
		id.Kind = NgENB
	}
	return id
}
