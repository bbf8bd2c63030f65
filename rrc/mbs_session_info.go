package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

const maxMRBs = 4

var reorderingTimes = []int{1, 10, 40, 160, 500, 1000, 1250, 2750}

// MBSSessionInfo is one session in the MCCH (§6.3.6).
type MBSSessionInfo struct {
	ID      MBSSessionID `json:"mbs-SessionId"`
	GRNTI   uint16       `json:"g-RNTI"`
	Bearers []MRB        `json:"mrb-ListBroadcast"`
	// Neighbours has a bit for each neighbour cell that provides the session,
	// the highest for the first.
	Neighbours Optional[uint8] `json:"mtch-NeighbourCell,omitzero"`
	MTCHIndexes
	// Areas is the session's entry of the session-area mapping. Without one the
	// session is for the whole cell.
	Areas []AreaID `json:"mbs-SessionAreaList,omitzero"`
}

// MTCHIndexes point into the DRX, PDSCH and SSB window lists of the message.
type MTCHIndexes struct {
	DRX       Optional[int] `json:"mtch-SchedulingInfo,omitzero"`
	PDSCH     Optional[int] `json:"pdsch-ConfigIndex,omitzero"`
	SSBWindow Optional[int] `json:"mtch-SSB-MappingWindowIndex,omitzero"`
}

// An MRB is a broadcast radio bearer. Only LogicalChannel, 1 to 32, has to be set.
type MRB struct {
	LogicalChannel int  `json:"logicalChannelIdentity"`
	ShortPDCPSN    bool `json:"pdcp-SN-SizeDL-len12bits,omitzero"`
	// ROHC is nil without header compression.
	ROHC             *ROHC `json:"rohc,omitzero"`
	ReorderingMillis int   `json:"t-Reordering,omitzero"`
	ShortRLCSN       bool  `json:"sn-FieldLength-size6,omitzero"`
	// Reassembly is the index of a T-Reassembly value.
	Reassembly Optional[int] `json:"t-Reassembly,omitzero"`
}

// ROHC configures header compression.
type ROHC struct {
	// MaxCID is zero for the default of 15.
	MaxCID int `json:"maxCID,omitzero"`
	// Profiles is 0x0000 to 0x0002.
	Profiles [3]bool `json:"profiles"`
}

func (s *MBSSessionInfo) write(w *uper.Writer) {
	w.Flags(s.DRX.Present, s.Neighbours.Present, s.PDSCH.Present, s.SSBWindow.Present)
	s.ID.write(w)
	w.Bits(uint64(s.GRNTI), 16)
	writeList(w, "mrb-ListBroadcast", s.Bearers, maxMRBs, (*MRB).write)
	writeOptionalInt(w, "mtch-SchedulingInfo", s.DRX, 63)
	if s.Neighbours.Present {
		w.Bits(uint64(s.Neighbours.Value), MaxMBSNeighbours)
	}
	writeOptionalInt(w, "pdsch-ConfigIndex", s.PDSCH, 15)
	writeOptionalInt(w, "mtch-SSB-MappingWindowIndex", s.SSBWindow, 15)
}

func (s *MBSSessionInfo) read(r *uper.Reader) {
	hasDRX, hasNeighbours, hasPDSCH, hasWindow := r.Flag(), r.Flag(), r.Flag(), r.Flag()
	s.ID.read(r)
	s.GRNTI = uint16(r.Bits(16))
	s.Bearers = readList(r, maxMRBs, (*MRB).read)
	s.DRX = readOptionalInt(r, hasDRX, 0, 63)
	if hasNeighbours {
		s.Neighbours = Some(uint8(r.Bits(MaxMBSNeighbours)))
	}
	s.PDSCH = readOptionalInt(r, hasPDSCH, 0, 15)
	s.SSBWindow = readOptionalInt(r, hasWindow, 0, 15)
}

func (m *MRB) write(w *uper.Writer) {
	w.Flags(false) // extension
	w.Flags(m.ShortPDCPSN, m.ReorderingMillis != 0, m.ROHC != nil)
	if m.ROHC != nil {
		if w.Flags(m.ROHC.MaxCID != 0); m.ROHC.MaxCID != 0 {
			w.Int("maxCID", m.ROHC.MaxCID, 1, 16)
		}
		w.Flags(m.ROHC.Profiles[:]...)
	}
	if m.ReorderingMillis != 0 {
		uper.WriteEnum(w, "t-Reordering", m.ReorderingMillis, reorderingTimes)
	}
	w.Flags(m.ShortRLCSN, m.Reassembly.Present)
	w.Int("logicalChannelIdentity", m.LogicalChannel, 1, 32)
	writeOptionalInt(w, "t-Reassembly", m.Reassembly, 31)
}

func (m *MRB) read(r *uper.Reader) {
	extended := r.Flag()
	m.ShortPDCPSN = r.Flag()
	hasReordering := r.Flag()
	if r.Flag() {
		m.ROHC = &ROHC{MaxCID: readOptionalInt(r, r.Flag(), 1, 16).Value, Profiles: [3]bool{r.Flag(), r.Flag(), r.Flag()}}
	}
	if hasReordering {
		m.ReorderingMillis = uper.ReadEnum(r, reorderingTimes)
	}
	m.ShortRLCSN = r.Flag()
	hasReassembly := r.Flag()
	m.LogicalChannel = r.Int(1, 32)
	m.Reassembly = readOptionalInt(r, hasReassembly, 0, 31)
	r.Additions(extended)
}
