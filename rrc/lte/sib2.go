package lte

import (
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

// SIB2 is the timing in SystemInformationBlockType2 (§6.3.1). Its other
// mandatory fields are written at their lowest values.
type SIB2 struct {
	ModificationPeriodCoeff int        `json:"modificationPeriodCoeff"`
	DefaultPagingCycle      rrc.Frames `json:"defaultPagingCycle"`
	NB                      NB         `json:"nB"`
}

// NB is the density of paging: Ns occasions every FrameSpacing frames, where
// one of the two is 1.
type NB struct {
	FrameSpacing rrc.Frames `json:"pagingFrameSpacing"`
	Ns           int        `json:"ns"`
}

var (
	modificationCoeffs = []int{2, 4, 8, 16}
	pagingCycles       = []rrc.Frames{32, 64, 128, 256}
	nBs                = []NB{{1, 4}, {1, 2}, {1, 1}, {2, 1}, {4, 1}, {8, 1}, {16, 1}, {32, 1}}
)

// Type returns TypeSIB2.
func (*SIB2) Type() rrc.SIBType { return TypeSIB2 }

// PCCH returns the paging of an FDD cell in the terms of NR, with the subframes
// of TS 36.304 §7.2 as its first occasions.
func (s *SIB2) PCCH() rrc.PCCHConfig {
	subframes := map[int][]int{1: {9}, 2: {4, 9}, 4: {0, 4, 5, 9}}
	return rrc.PCCHConfig{
		DefaultPagingCycle: s.DefaultPagingCycle, FrameSpacing: s.NB.FrameSpacing, Ns: s.NB.Ns, FirstOccasions: subframes[s.NB.Ns],
	}
}

func (s *SIB2) write(w *uper.Writer, _ rrc.Profile) {
	w.Flags(false, false, false) // extension, ac-BarringInfo, mbsfn-SubframeConfigList
	w.Flags(false)               // radioResourceConfigCommon: extension
	w.WriteLowest(rachConfigCommon)
	uper.WriteEnum(w, "modificationPeriodCoeff", s.ModificationPeriodCoeff, modificationCoeffs)
	uper.WriteEnum(w, "defaultPagingCycle", s.DefaultPagingCycle, pagingCycles)
	uper.WriteEnum(w, "nB, as frame spacing and ns,", s.NB, nBs)
	w.WriteLowest(physicalChannels, timersAndFrequency, timeAlignmentTimer)
}

func readSIB2(r *uper.Reader) *SIB2 {
	extended, hasBarring, hasMBSFN := r.Flag(), r.Flag(), r.Flag()
	r.SkipIf(hasBarring, acBarringInfo)
	radioExtended := r.Flag()
	r.Skip(rachConfigCommon)
	s := &SIB2{uper.ReadEnum(r, modificationCoeffs), uper.ReadEnum(r, pagingCycles), uper.ReadEnum(r, nBs)}
	r.Skip(physicalChannels)
	r.Additions(radioExtended)
	r.Skip(timersAndFrequency)
	r.SkipIf(hasMBSFN, mbsfnSubframeConfigList)
	r.Skip(timeAlignmentTimer)
	r.Additions(extended)
	return s
}

// The rest of SIB2, which is only stepped over.
var (
	sequence, extensible, optional = uper.Sequence, uper.Extensible, uper.Optional
	integer, enumerated, boolean   = uper.Integer, uper.Enumerated, uper.Enumerated(2)

	acBarringConfig  = optional(sequence(enumerated(16), enumerated(8), uper.BitString(5)))
	acBarringInfo    = sequence(boolean, acBarringConfig, acBarringConfig)
	rachConfigCommon = extensible(
		sequence(enumerated(16), optional(extensible(enumerated(15), enumerated(4), enumerated(8)))), // preambleInfo
		enumerated(4), enumerated(16), // powerRampingParameters
		enumerated(11), enumerated(8), enumerated(8), // ra-SupervisionInfo
		integer(1, 8),
	)
	physicalChannels = sequence(
		integer(0, 837), integer(0, 63), boolean, integer(0, 15), integer(0, 94), // PRACH
		integer(-60, 50), integer(0, 3), // PDSCH
		integer(1, 4), boolean, integer(0, 98), boolean, boolean, integer(0, 29), boolean, integer(0, 7), // PUSCH
		enumerated(3), integer(0, 98), integer(0, 7), integer(0, 2047), // PUCCH
		uper.Choice(uper.Null, sequence(enumerated(8), enumerated(16), boolean, uper.Present)), // sounding
		integer(-126, 24), enumerated(8), integer(-127, -96), // uplink power
		enumerated(3), enumerated(3), enumerated(4), enumerated(3), enumerated(3), integer(-1, 6),
		boolean, // ul-CyclicPrefixLength
	)
	timersAndFrequency = sequence(
		extensible(enumerated(8), enumerated(8), enumerated(7), enumerated(8), enumerated(7), enumerated(8)),
		sequence(optional(integer(0, 65535)), optional(enumerated(6)), integer(1, 32)),
	)
	mbsfnSubframeConfigList = uper.List(1, 8, sequence(enumerated(6), integer(0, 7), uper.Choice(uper.BitString(6), uper.BitString(24))))
	timeAlignmentTimer      = enumerated(8)
)
