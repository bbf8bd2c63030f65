package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

var (
	mcchRepetitionPeriods   = []Frames{1, 2, 4, 8, 16, 32, 64, 128, 256}
	mcchWindowDurations     = []Slot{2, 4, 8, 10, 20, 40, 80, 160}
	mcchModificationPeriods = []Frames{2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536}
)

// SIB20 says where to find the MCCH (§6.3.1). It travels as an [EncodedSIB].
type SIB20 struct {
	MCCH MCCHConfig `json:"mcch-Config"`
	// CFR is an encoded CFR-ConfigMCCH-MTCH-r17, nil when absent.
	CFR Octets `json:"cfr-ConfigMCCH-MTCH,omitzero"`
}

// MCCHConfig places the windows of the MCCH (§5.9.1.2).
type MCCHConfig struct {
	RepetitionPeriod Frames `json:"mcch-RepetitionPeriod"`
	Offset           Frames `json:"mcch-Offset"`
	WindowStartSlot  Slot   `json:"mcch-WindowStartSlot"`
	// WindowDuration is zero for a window of the start slot alone.
	WindowDuration     Slot   `json:"mcch-WindowDuration,omitzero"`
	ModificationPeriod Frames `json:"mcch-ModificationPeriod"`
}

// Type returns TypeSIB20.
func (*SIB20) Type() SIBType { return TypeSIB20 }

// Append appends the SIB's own encoding to dst.
func (s *SIB20) Append(dst []byte) ([]byte, error) {
	w, c := uper.NewWriter(dst), s.MCCH
	w.Flags(false, s.CFR != nil, false) // extension, presence
	w.Flags(c.WindowDuration != 0)
	uper.WriteEnum(&w, "the repetition period of the MCCH", c.RepetitionPeriod, mcchRepetitionPeriods)
	w.Int("the offset of the MCCH", int(c.Offset), 0, int(c.RepetitionPeriod)-1)
	w.Int("mcch-WindowStartSlot", int(c.WindowStartSlot), 0, 79)
	if c.WindowDuration != 0 {
		uper.WriteEnum(&w, "mcch-WindowDuration", c.WindowDuration, mcchWindowDurations)
	}
	uper.WriteEnum(&w, "mcch-ModificationPeriod", c.ModificationPeriod, mcchModificationPeriods)
	writeEncoded(&w, "cfr-ConfigMCCH-MTCH", s.CFR, cfrConfig)
	return w.Bytes()
}

// ParseSIB20 reads the SIB's own encoding.
func ParseSIB20(encoded []byte) (SIB20, error) {
	var c MCCHConfig
	r := uper.NewReader(encoded)
	extended, hasCFR, late, hasDuration := r.Flag(), r.Flag(), r.Flag(), r.Flag()
	c.RepetitionPeriod = uper.ReadEnum(r, mcchRepetitionPeriods)
	c.Offset = Frames(r.Int(0, int(c.RepetitionPeriod)-1))
	c.WindowStartSlot = Slot(r.Int(0, 79))
	if hasDuration {
		c.WindowDuration = uper.ReadEnum(r, mcchWindowDurations)
	}
	c.ModificationPeriod = uper.ReadEnum(r, mcchModificationPeriods)
	s := SIB20{MCCH: c, CFR: readEncoded(r, hasCFR, cfrConfig)}
	r.SkipIf(late, uper.OctetString)
	if r.Additions(extended); r.Err() != nil {
		return SIB20{}, fmt.Errorf("SIB20: %w", r.Err())
	}
	return s, nil
}
