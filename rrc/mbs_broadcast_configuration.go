package rrc

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// The limits of the MCCH.
const (
	MaxMBSSessions   = 1024
	MaxMBSNeighbours = 8
)

const maxARFCN = 3279165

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

// ProvidedBy tells whether a neighbour has one of the sessions. An empty list
// says that none has; an absent one says nothing, nor a filled one of other cells.
func (m *MBSBroadcastConfiguration) ProvidedBy(session *MBSSessionInfo, cell NeighbourCell) (provided, known bool) {
	i := slices.Index(m.Neighbours, cell)
	if i < 0 || !session.Neighbours.Present {
		return false, m.Neighbours != nil && len(m.Neighbours) == 0
	}
	return session.Neighbours.Value&(0x80>>i) != 0, true
}

// Append appends the whole MCCH message to dst.
func (m *MBSBroadcastConfiguration) Append(dst []byte, profile Profile) ([]byte, error) {
	mapped := slices.DeleteFunc(slices.Clone(m.Sessions), func(s MBSSessionInfo) bool { return len(s.Areas) == 0 })
	w := uper.NewWriter(dst)
	w.Bits(0, 3) // c1, mbsBroadcastConfiguration, its first critical extension
	w.Flags(len(m.Sessions) > 0, m.Neighbours != nil, m.DRX != nil, m.PDSCH != nil, m.SSBWindows != nil, false, len(mapped) > 0)
	if len(m.Sessions) > 0 {
		writeList(&w, "mbs-SessionInfoList", m.Sessions, MaxMBSSessions, (*MBSSessionInfo).write)
	}
	if m.Neighbours != nil {
		w.Int("length of mbs-NeighbourCellList", len(m.Neighbours), 0, MaxMBSNeighbours)
	}
	for _, cell := range m.Neighbours {
		w.Flags(cell.ARFCN.Present)
		w.Int("physCellId", cell.PCI, 0, 1007)
		writeOptionalInt(&w, "carrierFreq", cell.ARFCN, maxARFCN)
	}
	writeEncoded(&w, "drx-ConfigPTM-List", m.DRX, drxConfigPTMList)
	writeEncoded(&w, "pdsch-ConfigMTCH", m.PDSCH, pdschConfigBroadcast)
	writeEncoded(&w, "mtch-SSB-MappingWindowList", m.SSBWindows, ssbMappingWindowList)
	if len(mapped) > 0 {
		w.Flags(true, false) // the mapping, nonCriticalExtension
		m.writeMapping(&w, mapped, profile)
	}
	return w.Bytes()
}

// writeMapping names sessions by TMGI in the draft, and by position otherwise.
func (m *MBSBroadcastConfiguration) writeMapping(w *uper.Writer, mapped []MBSSessionInfo, profile Profile) {
	if profile != Draft {
		mapped = m.Sessions
	}
	writeList(w, "the session-area mapping", mapped, MaxMBSSessions, func(s *MBSSessionInfo, w *uper.Writer) {
		if profile == Draft {
			s.ID.write(w)
		} else if w.Flags(len(s.Areas) > 0); len(s.Areas) == 0 {
			return
		}
		writeList(w, "mbs-SessionAreaList", s.Areas, MaxIntendedAreas, func(id *AreaID, w *uper.Writer) { id.write(w, profile) })
	})
}

// ParseMCCH reads an MCCH message.
func ParseMCCH(message []byte, profile Profile) (MBSBroadcastConfiguration, error) {
	var m MBSBroadcastConfiguration
	r := uper.NewReader(message)
	if r.Bits(3) != 0 {
		r.Fail(fmt.Errorf("%w: it is a later kind of MCCH message", ErrUnsupported))
	}
	hasSessions, hasNeighbours, hasDRX, hasPDSCH, hasWindows := r.Flag(), r.Flag(), r.Flag(), r.Flag(), r.Flag()
	late, extended := r.Flag(), r.Flag()
	if hasSessions {
		m.Sessions = readList(r, MaxMBSSessions, (*MBSSessionInfo).read)
	}
	if hasNeighbours {
		m.Neighbours = make([]NeighbourCell, r.Int(0, MaxMBSNeighbours))
	}
	for i := range m.Neighbours {
		hasFrequency := r.Flag()
		m.Neighbours[i] = NeighbourCell{PCI: r.Int(0, 1007), ARFCN: readOptionalInt(r, hasFrequency, 0, maxARFCN)}
	}
	m.DRX = readEncoded(r, hasDRX, drxConfigPTMList)
	m.PDSCH = readEncoded(r, hasPDSCH, pdschConfigBroadcast)
	m.SSBWindows = readEncoded(r, hasWindows, ssbMappingWindowList)
	if r.SkipIf(late, uper.OctetString); extended {
		if hasMapping, _ := r.Flag(), r.Flag(); hasMapping {
			m.readMapping(r, profile)
		}
	}
	if err := r.Err(); err != nil {
		return MBSBroadcastConfiguration{}, fmt.Errorf("MBSBroadcastConfiguration: %w", err)
	}
	return m, nil
}

func (m *MBSBroadcastConfiguration) readMapping(r *uper.Reader, profile Profile) {
	for i := range r.Int(1, MaxMBSSessions) {
		if profile == Draft {
			var id MBSSessionID
			id.read(r)
			i = slices.IndexFunc(m.Sessions, func(s MBSSessionInfo) bool { return s.ID == id })
		} else if !r.Flag() {
			continue
		}
		areas := readList(r, MaxIntendedAreas, func(id *AreaID, r *uper.Reader) { id.read(r, profile) })
		if i < 0 || i >= len(m.Sessions) {
			r.Fail(fmt.Errorf("%w: the session-area mapping has a session that mbs-SessionInfoList has not", ErrRange))
			return
		}
		m.Sessions[i].Areas = append(m.Sessions[i].Areas, areas...)
	}
}

// Lengths returns how many entries the lists have, for [MTCHIndexes] to point at.
func (c *MTCHConfig) Lengths() (drx, pdsch, ssbWindows int) {
	length := func(encoded []byte, presenceBits, most int) int {
		r := uper.NewReader(encoded)
		r.Bits(presenceBits)
		if n := r.Int(1, most); r.Err() == nil {
			return n
		}
		return 0
	}
	return length(c.DRX, 0, 64), length(c.PDSCH, 5, 16), length(c.SSBWindows, 0, 16)
}
