package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxPCI    = 1007
	maxPLMNs  = 6
	maxSlices = 1024
)

// A ServedCell is a cell as its DU describes it: Served Cell Information (§9.3.1.10) and
// gNB-DU System Information (§9.3.1.18).
type ServedCell struct {
	CGI rrc.CGI
	PCI int
	// TAC is absent in a cell that serves only as a secondary cell of LTE.
	TAC rrc.Optional[rrc.TAC]
	// Networks are the first six that the cell serves.
	Networks []Network
	// Downlink is the only carrier of a TDD cell. It is zero in a cell on unlicensed spectrum.
	Downlink Carrier
	// Uplink is nil unless the cell is FDD.
	Uplink *Carrier
	// MeasurementTiming is an encoded MeasurementTimingConfiguration of TS 38.331.
	MeasurementTiming rrc.Octets

	// MIB and SIB1 are encoded without the envelope of a BCCH message. A DU gives both or neither.
	MIB  rrc.Octets
	SIB1 rrc.Octets
}

// A Network is a PLMN with the slices that a cell supports in it.
type Network struct {
	PLMN   rrc.PLMN
	Slices []plugin.Slice
}

// codeServedCellItem codes an entry of the cells in F1 Setup, or of those to add.
func codeServedCellItem(c *aper.Codec, cell *ServedCell) { cell.codeItem(c, nil) }

// codeItem codes an entry of a list. One that modifies a cell starts with the old identity.
func (s *ServedCell) codeItem(c *aper.Codec, old *rrc.CGI) {
	hasSystemInformation := len(s.MIB) > 0 || len(s.SIB1) > 0
	c.Sequence(func() {
		if old != nil {
			codeNRCGI(c.Component("oldNRCGI"), old)
		}
		s.codeInformation(c.Component("served-Cell-Information"))
		if hasSystemInformation {
			s.codeSystemInformation(c.Component("gNB-DU-System-Information"))
		}
	}, &hasSystemInformation)
}

func (s *ServedCell) codeInformation(c *aper.Codec) {
	options := aper.SequenceOptions{Extensions: []aper.IE{aper.Skipped(idNPNBroadcastInformation)}}
	var epsTAC rrc.Optional[uint16]
	c.SequenceWith(options, func() {
		codeNRCGI(c.Component("nRCGI"), &s.CGI)
		codePCI(c, &s.PCI)
		if s.TAC.Present {
			aper.BitString(c.Component("fiveGS-TAC"), &s.TAC.Value, 24)
		}
		if epsTAC.Present {
			aper.BitString(c.Component("configured-EPS-TAC"), &epsTAC.Value, 16)
		}
		aper.List(c.Component("servedPLMNs"), &s.Networks, 1, maxPLMNs, codeNetwork)
		s.codeMode(c.Component("nR-Mode-Info"))
		aper.UnboundedOctetString(c.Component("measurementTimingConfiguration"), &s.MeasurementTiming)
	}, &s.TAC.Present, &epsTAC.Present)
}

func (s *ServedCell) codeSystemInformation(c *aper.Codec) {
	c.Sequence(func() {
		aper.UnboundedOctetString(c.Component("mIB-message"), &s.MIB)
		aper.UnboundedOctetString(c.Component("sIB1-message"), &s.SIB1)
	})
}

func codePCI(c *aper.Codec, pci *int) { aper.Integer(c.Component("nRPCI"), pci, 0, maxPCI) }

func codeNetwork(c *aper.Codec, network *Network) {
	extensions := []aper.IE{
		aper.Optional(idTAISliceSupportList, Ignore, len(network.Slices) > 0, func(c *aper.Codec) {
			aper.List(c, &network.Slices, 1, maxSlices, codeSliceSupportItem)
		}),
		aper.Skipped(idNPNSupportInfo),
		aper.Skipped(idExtendedTAISliceSupportList),
	}
	c.SequenceWith(aper.SequenceOptions{Extensions: extensions}, func() {
		codePLMN(c.Component("pLMN-Identity"), &network.PLMN)
	})
}

// noMarker is for a SEQUENCE that does not end in an extension marker.
var noMarker = aper.SequenceOptions{NoMarker: true}

func codeSliceSupportItem(c *aper.Codec, slice *plugin.Slice) {
	c.SequenceWith(noMarker, func() { codeSNSSAI(c.Component("sNSSAI"), slice) })
}

func codeSNSSAI(c *aper.Codec, slice *plugin.Slice) {
	c.SequenceWith(noMarker, func() {
		aper.BitString(c.Component("sST"), &slice.SST, 8)
		if slice.SD.Present {
			aper.BitString(c.Component("sD"), &slice.SD.Value, 24)
		}
	}, &slice.SD.Present)
}
