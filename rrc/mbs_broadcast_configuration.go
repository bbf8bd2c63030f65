package rrc

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// The limits of the MCCH (§6.4).
const (
	MaxMBSSessions   = 1024
	MaxMBSNeighbours = 8
)

// An MCCH-Message starts with two bits that choose c1 and mbsBroadcastConfiguration (§6.2.1).
const (
	mcchBroadcastConfiguration = 0b00
	mcchHeaderBits             = 2
)

// MBSBroadcastConfiguration is the message of the MCCH (§6.2.2).
type MBSBroadcastConfiguration struct {
	Sessions []MBSSessionInfo `json:"mbs-SessionInfoList,omitzero"`
	// Neighbours is nil when absent, which differs from empty. See ProvidedBy.
	Neighbours []NeighbourCell `json:"mbs-NeighbourCellList,omitzero"`
	MTCHConfig
}

// MTCHConfig is what the lower layers put in the MCCH. Each field is its type's
// own encoding, or nil.
type MTCHConfig struct {
	DRX        Octets `json:"drx-ConfigPTM-List,omitzero"`
	PDSCH      Octets `json:"pdsch-ConfigMTCH,omitzero"`
	SSBWindows Octets `json:"mtch-SSB-MappingWindowList,omitzero"`
}

// A NeighbourCell provides at least one of the cell's sessions.
type NeighbourCell struct {
	PCI int `json:"physCellId"`
	// ARFCN is absent for the cell's own frequency.
	ARFCN Optional[int] `json:"carrierFreq,omitzero"`
}

// ProvidedBy tells whether a neighbour cell provides the session, and whether the
// message says so at all. An empty list of neighbours says that no cell does. An
// absent list says nothing, and a filled one nothing about the cells it leaves out.
func (m *MBSBroadcastConfiguration) ProvidedBy(session *MBSSessionInfo, cell NeighbourCell) (provided, known bool) {
	if m.Neighbours != nil && len(m.Neighbours) == 0 {
		return false, true
	}
	i := slices.Index(m.Neighbours, cell)
	if i < 0 || !session.Neighbours.Present {
		return false, false
	}
	const firstNeighbour = 0x80
	return session.Neighbours.Value&(firstNeighbour>>i) != 0, true
}

// Append appends the whole MCCH message to dst.
func (m *MBSBroadcastConfiguration) Append(dst []byte, profile Profile) ([]byte, error) {
	hasMapping := slices.ContainsFunc(m.Sessions, hasAreas)

	w := uper.NewWriter(dst)
	w.Bits(mcchBroadcastConfiguration, mcchHeaderBits)
	w.Flags(false) // criticalExtensions: mbsBroadcastConfiguration
	w.Flags(
		len(m.Sessions) > 0,
		m.Neighbours != nil,
		m.DRX != nil,
		m.PDSCH != nil,
		m.SSBWindows != nil,
		false,      // lateNonCriticalExtension
		hasMapping, // nonCriticalExtension
	)

	if len(m.Sessions) > 0 {
		writeList(&w, "mbs-SessionInfoList", m.Sessions, MaxMBSSessions, (*MBSSessionInfo).write)
	}
	if m.Neighbours != nil {
		w.Int("length of mbs-NeighbourCellList", len(m.Neighbours), 0, MaxMBSNeighbours)
		for i := range m.Neighbours {
			m.Neighbours[i].write(&w)
		}
	}
	writeEncoded(&w, "drx-ConfigPTM-List", m.DRX, drxConfigPTMList)
	writeEncoded(&w, "pdsch-ConfigMTCH", m.PDSCH, pdschConfigBroadcast)
	writeEncoded(&w, "mtch-SSB-MappingWindowList", m.SSBWindows, ssbMappingWindowList)
	if hasMapping {
		writeSessionAreaMapping(&w, m.Sessions, profile)
	}
	return w.Bytes()
}

// ParseMCCH reads an MCCH message.
func ParseMCCH(message []byte, profile Profile) (MBSBroadcastConfiguration, error) {
	r := uper.NewReader(message)
	expectMCCHHeader(r)

	var m MBSBroadcastConfiguration
	m.read(r, profile)
	if err := r.Err(); err != nil {
		return MBSBroadcastConfiguration{}, fmt.Errorf("MBSBroadcastConfiguration: %w", err)
	}
	return m, nil
}

// expectMCCHHeader fails for the kinds of message that later releases may add.
func expectMCCHHeader(r *uper.Reader) {
	start := r.Pos()
	if r.Bits("MCCH-MessageType", mcchHeaderBits) != mcchBroadcastConfiguration {
		r.Fail(ErrUnsupported, "MCCH-MessageType", start, "is not mbsBroadcastConfiguration")
	}

	start = r.Pos()
	if r.Flag("criticalExtensions") {
		r.Fail(ErrUnsupported, "criticalExtensions", start, "is criticalExtensionsFuture")
	}
}

func (m *MBSBroadcastConfiguration) read(r *uper.Reader, profile Profile) {
	hasSessions := r.Present("mbs-SessionInfoList")
	hasNeighbours := r.Present("mbs-NeighbourCellList")
	hasDRX := r.Present("drx-ConfigPTM-List")
	hasPDSCH := r.Present("pdsch-ConfigMTCH")
	hasSSBWindows := r.Present("mtch-SSB-MappingWindowList")
	hasLateExtension := r.Present("lateNonCriticalExtension")
	hasExtension := r.Present("nonCriticalExtension")

	if hasSessions {
		m.Sessions = readList(r, "mbs-SessionInfoList", MaxMBSSessions, (*MBSSessionInfo).read)
	}
	if hasNeighbours {
		m.Neighbours = uper.ReadList(r, "mbs-NeighbourCellList", 0, MaxMBSNeighbours, (*NeighbourCell).read)
	}
	m.DRX = readEncoded(r, hasDRX, "drx-ConfigPTM-List", drxConfigPTMList)
	m.PDSCH = readEncoded(r, hasPDSCH, "pdsch-ConfigMTCH", pdschConfigBroadcast)
	m.SSBWindows = readEncoded(r, hasSSBWindows, "mtch-SSB-MappingWindowList", ssbMappingWindowList)
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	if hasExtension {
		r.Field("nonCriticalExtension", func(r *uper.Reader) { readSessionAreaMapping(r, m.Sessions, profile) })
	}
}

func (c *NeighbourCell) write(w *uper.Writer) {
	w.Flags(c.ARFCN.Present)
	w.Int("physCellId", c.PCI, 0, maxPhysCellID)
	writeOptionalInt(w, "carrierFreq", c.ARFCN, maxARFCN)
}

func (c *NeighbourCell) read(r *uper.Reader) {
	hasFrequency := r.Present("carrierFreq")
	c.PCI = r.Int("physCellId", 0, maxPhysCellID)
	c.ARFCN = readOptionalInt(r, hasFrequency, "carrierFreq", maxARFCN)
}

// Lengths returns how many entries the lists have, for [MTCHIndexes] to point at.
func (c *MTCHConfig) Lengths() (drx, pdsch, ssbWindows int) {
	const pdschPresenceBits = 5 // PDSCH-ConfigBroadcast is a SEQUENCE that starts with its list
	drx = encodedListLength(c.DRX, 0, maxDRXConfigs)
	pdsch = encodedListLength(c.PDSCH, pdschPresenceBits, maxPDSCHConfigs)
	ssbWindows = encodedListLength(c.SSBWindows, 0, maxSSBWindows)
	return drx, pdsch, ssbWindows
}

// encodedListLength returns the length of the list of 1 to most entries that starts
// at the given bit, or 0 if there is none.
func encodedListLength(encoded []byte, start, most int) int {
	if len(encoded) == 0 {
		return 0
	}
	r := uper.NewReader(encoded)
	r.Bits(uper.Self, start)
	length := r.Length(uper.Self, 1, most)
	if r.Err() != nil {
		return 0
	}
	return length
}
