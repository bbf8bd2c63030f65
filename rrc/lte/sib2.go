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

// The values of the enumerations, in ASN.1 order.
var (
	modificationCoeffs = []int{2, 4, 8, 16}
	pagingCycles       = []rrc.Frames{32, 64, 128, 256}
	nBs                = []NB{
		{FrameSpacing: 1, Ns: 4}, // fourT
		{FrameSpacing: 1, Ns: 2},
		{FrameSpacing: 1, Ns: 1}, // oneT
		{FrameSpacing: 2, Ns: 1},
		{FrameSpacing: 4, Ns: 1},
		{FrameSpacing: 8, Ns: 1},
		{FrameSpacing: 16, Ns: 1},
		{FrameSpacing: 32, Ns: 1}, // oneThirtySecondT
	}
)

// Type returns TypeSIB2.
func (*SIB2) Type() rrc.SIBType { return TypeSIB2 }

// PCCH returns the paging of an FDD cell in the terms of NR, with the subframes
// of TS 36.304 §7.2 as its first occasions.
func (s *SIB2) PCCH() rrc.PCCHConfig {
	subframesByNs := map[int][]int{1: {9}, 2: {4, 9}, 4: {0, 4, 5, 9}}
	return rrc.PCCHConfig{
		DefaultPagingCycle: s.DefaultPagingCycle,
		FrameSpacing:       s.NB.FrameSpacing,
		Ns:                 s.NB.Ns,
		FirstOccasions:     subframesByNs[s.NB.Ns],
	}
}

func (s *SIB2) write(w *uper.Writer, _ rrc.Profile) {
	w.Flags(false, false, false) // extension bit, ac-BarringInfo, mbsfn-SubframeConfigList

	w.Flags(false) // radioResourceConfigCommon: extension bit
	w.WriteLowest(rachConfigCommon)
	uper.WriteEnum(w, "modificationPeriodCoeff", s.ModificationPeriodCoeff, modificationCoeffs)
	uper.WriteEnum(w, "defaultPagingCycle", s.DefaultPagingCycle, pagingCycles)
	uper.WriteEnum(w, "nB, as frame spacing and ns,", s.NB, nBs)
	w.WriteLowest(physicalChannels)

	w.WriteLowest(ueTimersAndConstants, freqInfo, timeAlignmentTimer)
}

func readSIB2(r *uper.Reader) *SIB2 {
	extended := r.Extended()
	hasBarring := r.Present("ac-BarringInfo")
	hasMBSFN := r.Present("mbsfn-SubframeConfigList")

	s := new(SIB2)
	r.SkipIf(hasBarring, "ac-BarringInfo", acBarringInfo)
	r.Field("radioResourceConfigCommon", s.readRadioResourceConfig)
	r.Skip("ue-TimersAndConstants", ueTimersAndConstants)
	r.Skip("freqInfo", freqInfo)
	r.SkipIf(hasMBSFN, "mbsfn-SubframeConfigList", mbsfnSubframeConfigList)
	r.Skip("timeAlignmentTimerCommon", timeAlignmentTimer)
	r.SkipAdditions(extended)
	return s
}

func (s *SIB2) readRadioResourceConfig(r *uper.Reader) {
	extended := r.Extended()
	r.Skip("rach-ConfigCommon", rachConfigCommon)
	s.ModificationPeriodCoeff = uper.ReadEnum(r, "bcch-Config.modificationPeriodCoeff", modificationCoeffs)
	s.DefaultPagingCycle = uper.ReadEnum(r, "pcch-Config.defaultPagingCycle", pagingCycles)
	s.NB = uper.ReadEnum(r, "pcch-Config.nB", nBs)
	r.Skip(uper.Self, physicalChannels)
	r.SkipAdditions(extended)
}
