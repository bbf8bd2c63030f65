package free5gc

import (
	"slices"
	"time"

	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxTACs   = 256
	maxPLMNs  = 12
	maxSlices = 1024
	maxGUAMIs = 256

	maxAMFCapacity = 255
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

func (m *NGSetupFailure) Error() string {
	return "the AMF refused NG Setup (" + m.Cause.String() + ")"
}

// Header returns the message's header.
func (*NGSetupRequest) Header() Header {
	return initiatingMessage(message.ProcedureCodeNGSetup, Reject)
}

// Header returns the message's header.
func (*NGSetupResponse) Header() Header {
	return successfulOutcome(message.ProcedureCodeNGSetup)
}

// Header returns the message's header.
func (*NGSetupFailure) Header() Header {
	return unsuccessfulOutcome(message.ProcedureCodeNGSetup)
}

func (m *NGSetupRequest) ies() []aper.IE {
	return []aper.IE{
		aper.Mandatory(idGlobalRANNodeID, aper.Reject, m.Node.code),
		aper.Optional(idRANNodeName, aper.Ignore, m.Name != "", func(c *aper.Codec) { aper.NodeName(c, &m.Name) }),
		aper.Mandatory(idSupportedTAList, aper.Reject, func(c *aper.Codec) {
			aper.List(c, &m.TrackingAreas, 1, maxTACs, codeSupportedTA)
		}),
		aper.Mandatory(idDefaultPagingDRX, aper.Ignore, func(c *aper.Codec) {
			aper.OneOf(c, &m.PagingCycle, 32, 64, 128, 256)
		}),
	}
}

func (m *NGSetupResponse) ies() []aper.IE {
	return []aper.IE{
		aper.Mandatory(idAMFName, aper.Reject, func(c *aper.Codec) { aper.NodeName(c, &m.Name) }),
		aper.Mandatory(idServedGUAMIList, aper.Reject, func(c *aper.Codec) {
			aper.List(c, &m.GUAMIs, 1, maxGUAMIs, codeServedGUAMI)
		}),
		aper.Mandatory(idRelativeAMFCapacity, aper.Ignore, func(c *aper.Codec) {
			aper.Integer(c, &m.Capacity, 0, maxAMFCapacity)
		}),
		aper.Mandatory(idPLMNSupportList, aper.Reject, func(c *aper.Codec) {
			codeNetworks(c, &m.Networks, "sliceSupportList")
		}),
		diagnosticsIE(&m.Diagnostics),
	}
}

func (m *NGSetupFailure) ies() []aper.IE {
	return []aper.IE{
		aper.Mandatory(idCause, aper.Ignore, m.Cause.code),
		aper.Optional(idTimeToWait, aper.Ignore, m.TimeToWait != 0, func(c *aper.Codec) {
			aper.TimeToWait(c, &m.TimeToWait)
		}),
		diagnosticsIE(&m.Diagnostics),
	}
}

func codeSupportedTA(c *aper.Codec, area *TrackingArea) {
	c.Sequence(func() {
		aper.BitString(c.Component("tAC"), &area.TAC, tacBits)
		codeNetworks(c.Component("broadcastPLMNList"), &area.Networks, "tAISliceSupportList")
	})
}

// codeNetworks codes a BroadcastPLMNList or a PLMNSupportList. They differ only in
// the name of each entry's list of slices.
func codeNetworks(c *aper.Codec, networks *[]Network, sliceListName string) {
	aper.List(c, networks, 1, maxPLMNs, func(c *aper.Codec, network *Network) {
		c.Sequence(func() {
			codePLMN(c.Component("pLMNIdentity"), &network.PLMN)
			aper.List(c.Component(sliceListName), &network.Slices, 1, maxSlices, codeSliceSupportItem)
		})
	})
}

func codeSliceSupportItem(c *aper.Codec, slice *plugin.Slice) {
	c.Sequence(func() { codeSNSSAI(c.Component("s-NSSAI"), slice) })
}

func codeServedGUAMI(c *aper.Codec, guami *GUAMI) {
	hasBackup := guami.Backup != ""
	c.Sequence(func() {
		codeGUAMI(c.Component("gUAMI"), guami)
		if hasBackup {
			aper.NodeName(c.Component("backupAMFName"), &guami.Backup)
		}
	}, &hasBackup)
}

func codeGUAMI(c *aper.Codec, guami *GUAMI) {
	c.Sequence(func() {
		codePLMN(c.Component("pLMNIdentity"), &guami.PLMN)
		aper.BitString(c.Component("aMFRegionID"), &guami.Region, 8)
		aper.BitString(c.Component("aMFSetID"), &guami.Set, 10)
		aper.BitString(c.Component("aMFPointer"), &guami.Pointer, 6)
	})
}

// SetupRequest returns the NG Setup Request of a node.
func SetupRequest(node plugin.Identity) *NGSetupRequest {
	m := &NGSetupRequest{Node: nodeIDOf(node), Name: node.Name, PagingCycle: node.PagingCycle}
	for _, cell := range node.NamedCells() {
		area := m.trackingArea(cell.TAC)
		listed := slices.ContainsFunc(area.Networks, func(n Network) bool { return n.PLMN == cell.CGI.PLMN })
		if !listed {
			area.Networks = append(area.Networks, Network{PLMN: cell.CGI.PLMN, Slices: node.Slices})
		}
	}
	return m
}

// trackingArea returns the request's entry for a TAC, and adds one if there is none.
func (m *NGSetupRequest) trackingArea(tac rrc.TAC) *TrackingArea {
	i := slices.IndexFunc(m.TrackingAreas, func(area TrackingArea) bool { return area.TAC == tac })
	if i < 0 {
		i = len(m.TrackingAreas)
		m.TrackingAreas = append(m.TrackingAreas, TrackingArea{TAC: tac})
	}
	return &m.TrackingAreas[i]
}

// Welcome returns the answer of an AMF that supports the networks of the node's
// first tracking area.
//
// Deprecated: Only nrcast's own gateway needs it. To play the AMF, use [Association.AcceptSetup].
func (m *NGSetupRequest) Welcome(amfName string) *NGSetupResponse {
	networks := m.TrackingAreas[0].Networks
	return &NGSetupResponse{
		Name:     amfName,
		GUAMIs:   []GUAMI{{PLMN: networks[0].PLMN, Region: 1, Set: 1}},
		Capacity: maxAMFCapacity,
		Networks: networks,
	}
}
