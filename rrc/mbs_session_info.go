package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

const (
	maxMRBs            = 4
	rntiBits           = 16
	maxLogicalChannel  = 32
	maxReassemblyIndex = 31
	maxROHCContextID   = 16
)

// reorderingTimes lists the values of t-Reordering, in milliseconds.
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
	// Profiles says which of the profiles 0x0000, 0x0001 and 0x0002 are in use.
	Profiles [3]bool `json:"profiles"`
}

func (s *MBSSessionInfo) write(w *uper.Writer) {
	w.Flags(s.DRX.Present, s.Neighbours.Present, s.PDSCH.Present, s.SSBWindow.Present)

	s.ID.write(w)
	w.Bits(uint64(s.GRNTI), rntiBits)
	writeList(w, "mrb-ListBroadcast", s.Bearers, maxMRBs, (*MRB).write)
	writeOptionalInt(w, "mtch-SchedulingInfo", s.DRX, maxDRXConfigs-1)
	if s.Neighbours.Present {
		w.Bits(uint64(s.Neighbours.Value), MaxMBSNeighbours)
	}
	writeOptionalInt(w, "pdsch-ConfigIndex", s.PDSCH, maxPDSCHConfigs-1)
	writeOptionalInt(w, "mtch-SSB-MappingWindowIndex", s.SSBWindow, maxSSBWindows-1)
}

func (s *MBSSessionInfo) read(r *uper.Reader) {
	hasDRX := r.Present("mtch-SchedulingInfo")
	hasNeighbours := r.Present("mtch-NeighbourCell")
	hasPDSCH := r.Present("pdsch-ConfigIndex")
	hasSSBWindow := r.Present("mtch-SSB-MappingWindowIndex")

	r.Field("mbs-SessionId", s.ID.read)
	s.GRNTI = uint16(r.Bits("g-RNTI", rntiBits))
	s.Bearers = readList(r, "mrb-ListBroadcast", maxMRBs, (*MRB).read)
	s.DRX = readOptionalInt(r, hasDRX, "mtch-SchedulingInfo", maxDRXConfigs-1)
	if hasNeighbours {
		s.Neighbours = Some(uint8(r.Bits("mtch-NeighbourCell", MaxMBSNeighbours)))
	}
	s.PDSCH = readOptionalInt(r, hasPDSCH, "pdsch-ConfigIndex", maxPDSCHConfigs-1)
	s.SSBWindow = readOptionalInt(r, hasSSBWindow, "mtch-SSB-MappingWindowIndex", maxSSBWindows-1)
}

func (m *MRB) write(w *uper.Writer) {
	w.Flags(false) // extension bit
	m.writePDCPConfig(w)
	m.writeRLCConfig(w)
}

func (m *MRB) read(r *uper.Reader) {
	extended := r.Extended()
	r.Field("pdcp-Config", m.readPDCPConfig)
	r.Field("rlc-Config", m.readRLCConfig)
	r.SkipAdditions(extended)
}

func (m *MRB) writePDCPConfig(w *uper.Writer) {
	hasReordering := m.ReorderingMillis != 0
	w.Flags(m.ShortPDCPSN, hasReordering)

	w.Flags(m.ROHC != nil) // headerCompression: notUsed or rohc
	if m.ROHC != nil {
		m.ROHC.write(w)
	}
	if hasReordering {
		uper.WriteEnum(w, "t-Reordering", m.ReorderingMillis, reorderingTimes)
	}
}

func (m *MRB) readPDCPConfig(r *uper.Reader) {
	m.ShortPDCPSN = r.Present("pdcp-SN-SizeDL")
	hasReordering := r.Present("t-Reordering")

	usesROHC := r.Flag("headerCompression")
	m.ROHC = readOptional(r, usesROHC, "headerCompression.rohc", (*ROHC).read)
	if hasReordering {
		m.ReorderingMillis = uper.ReadEnum(r, "t-Reordering", reorderingTimes)
	}
}

func (m *MRB) writeRLCConfig(w *uper.Writer) {
	w.Flags(m.ShortRLCSN, m.Reassembly.Present)

	w.Int("logicalChannelIdentity", m.LogicalChannel, 1, maxLogicalChannel)
	writeOptionalInt(w, "t-Reassembly", m.Reassembly, maxReassemblyIndex)
}

func (m *MRB) readRLCConfig(r *uper.Reader) {
	m.ShortRLCSN = r.Present("sn-FieldLength")
	hasReassembly := r.Present("t-Reassembly")

	m.LogicalChannel = r.Int("logicalChannelIdentity", 1, maxLogicalChannel)
	m.Reassembly = readOptionalInt(r, hasReassembly, "t-Reassembly", maxReassemblyIndex)
}

func (c *ROHC) write(w *uper.Writer) {
	w.Flags(c.MaxCID != 0)
	if c.MaxCID != 0 {
		w.Int("maxCID", c.MaxCID, 1, maxROHCContextID)
	}
	w.Flags(c.Profiles[:]...)
}

func (c *ROHC) read(r *uper.Reader) {
	if r.Present("maxCID") {
		c.MaxCID = r.Int("maxCID", 1, maxROHCContextID)
	}
	c.Profiles[0] = r.Flag("profiles.profile0x0000")
	c.Profiles[1] = r.Flag("profiles.profile0x0001")
	c.Profiles[2] = r.Flag("profiles.profile0x0002")
}
