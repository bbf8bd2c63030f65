package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// The values of the enumerations, and of the choice of repetition periods, in ASN.1 order.
var (
	mcchRepetitionPeriods   = []Frames{1, 2, 4, 8, 16, 32, 64, 128, 256}
	mcchWindowDurations     = []Slot{2, 4, 8, 10, 20, 40, 80, 160}
	mcchModificationPeriods = []Frames{
		2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536,
	}
)

const maxMCCHWindowStartSlot = 79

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
	w := uper.NewWriter(dst)
	w.Flags(false) // extension bit
	w.Flags(s.CFR != nil)
	w.Flags(false) // lateNonCriticalExtension

	s.MCCH.write(&w)
	writeEncoded(&w, "cfr-ConfigMCCH-MTCH", s.CFR, cfrConfig)
	return w.Bytes()
}

// ParseSIB20 reads the SIB's own encoding.
func ParseSIB20(encoded []byte) (SIB20, error) {
	r := uper.NewReader(encoded)
	extended := r.Extended()
	hasCFR := r.Present("cfr-ConfigMCCH-MTCH")
	hasLateExtension := r.Present("lateNonCriticalExtension")

	var s SIB20
	r.Field("mcch-Config", s.MCCH.read)
	s.CFR = readEncoded(r, hasCFR, "cfr-ConfigMCCH-MTCH", cfrConfig)
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	r.SkipAdditions(extended)

	if err := r.Err(); err != nil {
		return SIB20{}, fmt.Errorf("SIB20: %w", err)
	}
	return s, nil
}

func (c *MCCHConfig) write(w *uper.Writer) {
	w.Flags(c.WindowDuration != 0)

	// mcch-RepetitionPeriodAndOffset is a CHOICE of periods, each holding an offset.
	uper.WriteEnum(w, "the repetition period of the MCCH", c.RepetitionPeriod, mcchRepetitionPeriods)
	w.Int("the offset of the MCCH", int(c.Offset), 0, int(c.RepetitionPeriod)-1)
	w.Int("mcch-WindowStartSlot", int(c.WindowStartSlot), 0, maxMCCHWindowStartSlot)
	if c.WindowDuration != 0 {
		uper.WriteEnum(w, "mcch-WindowDuration", c.WindowDuration, mcchWindowDurations)
	}
	uper.WriteEnum(w, "mcch-ModificationPeriod", c.ModificationPeriod, mcchModificationPeriods)
}

func (c *MCCHConfig) read(r *uper.Reader) {
	hasDuration := r.Present("mcch-WindowDuration")

	c.RepetitionPeriod = uper.ReadEnum(r, "mcch-RepetitionPeriodAndOffset", mcchRepetitionPeriods)
	c.Offset = Frames(r.Int("mcch-RepetitionPeriodAndOffset", 0, int(c.RepetitionPeriod)-1))
	c.WindowStartSlot = Slot(r.Int("mcch-WindowStartSlot", 0, maxMCCHWindowStartSlot))
	if hasDuration {
		c.WindowDuration = uper.ReadEnum(r, "mcch-WindowDuration", mcchWindowDurations)
	}
	c.ModificationPeriod = uper.ReadEnum(r, "mcch-ModificationPeriod", mcchModificationPeriods)
}
