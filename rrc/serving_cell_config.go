package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// ServingCellConfig is the part of ServingCellConfigCommonSIB that sets timing.
type ServingCellConfig struct {
	// Band is the first frequency band. Zero is absent.
	Band int `json:"band,omitzero"`
	// SubcarrierSpacing is that of the initial downlink bandwidth part.
	SubcarrierSpacing SubcarrierSpacing `json:"subcarrierSpacing"`
	BCCH              BCCHConfig        `json:"bcch-Config"`
	PCCH              PCCHConfig        `json:"pcch-Config"`
	// SearchSpaceMCCH says that searchSpaceMCCH is there, without which a UE does not read the MCCH.
	SearchSpaceMCCH bool `json:"searchSpaceMCCH,omitzero"`
	// NoPagingSearchSpace and NoOtherSISearchSpace say that pagingSearchSpace or
	// searchSpaceOtherSystemInformation is absent, so that a UE gets no paging or no SI
	// message. They are read, never written.
	NoPagingSearchSpace  bool `json:"noPagingSearchSpace,omitzero"`
	NoOtherSISearchSpace bool `json:"noSearchSpaceOtherSystemInformation,omitzero"`
	// SupplementaryUplink is read, never written.
	SupplementaryUplink bool `json:"supplementaryUplink,omitzero"`
}

// resourceBlocks is the bandwidth that a written SIB1 gives its cell: that of the narrowest CORESET 0.
const resourceBlocks = 24

func (c *ServingCellConfig) write(w *uper.Writer) {
	w.Flags(false) // extension bit
	w.Bits(0, 4)   // no uplink, supplementary uplink, timing advance offset or TDD pattern

	w.Flags(false) // downlinkConfigCommon: extension bit
	c.writeFrequencyInfo(w)
	c.writeInitialBWP(w)
	c.BCCH.write(w)
	c.PCCH.write(w)

	w.Flags(false)                               // ssb-PositionsInBurst: no groupPresence
	w.Bits(0b1000_0000, 8)                       // inOneGroup: the first SSB only
	w.Int("ssb-PeriodicityServingCell", 2, 0, 5) // ms20
	w.Int("ss-PBCH-BlockPower", 0, -60, 50)
}

func (c *ServingCellConfig) writeFrequencyInfo(w *uper.Writer) {
	w.Int("length of frequencyBandList", 1, 1, maxFrequencyBands)
	w.Flags(c.Band != 0, false) // freqBandIndicatorNR, nr-NS-PmaxList
	if c.Band != 0 {
		w.Int("freqBandIndicatorNR", c.Band, 1, maxFrequencyBand)
	}
	w.Int("offsetToPointA", 0, 0, maxOffsetToCarrier)

	w.Int("length of scs-SpecificCarrierList", 1, 1, 5)
	w.Flags(false) // extension bit
	w.Int("offsetToCarrier", 0, 0, maxOffsetToCarrier)
	uper.WriteEnum(w, "subcarrierSpacing", c.SubcarrierSpacing, subcarrierSpacings)
	w.Int("carrierBandwidth", resourceBlocks, 1, maxResourceBlocks)
}

func (c *ServingCellConfig) writeInitialBWP(w *uper.Writer) {
	// This is the resource indicator value of all the blocks, from block 0 on (TS 38.214 §5.1.2.2.2).
	const wholeCarrier = maxResourceBlocks * (resourceBlocks - 1)

	w.Flags(false, true, false) // extension bit, pdcch-ConfigCommon, pdsch-ConfigCommon
	w.Flags(false)              // cyclicPrefix
	w.Int("locationAndBandwidth", wholeCarrier, 0, maxLocationAndBandwidth)
	uper.WriteEnum(w, "subcarrierSpacing", c.SubcarrierSpacing, subcarrierSpacings)
	c.writePDCCHConfigCommon(w)
}

func (c *ServingCellConfig) read(r *uper.Reader) {
	extended := r.Extended()
	hasUplink := r.Present("uplinkConfigCommon")
	c.SupplementaryUplink = r.Present("supplementaryUplink")
	hasTimingAdvance := r.Present("n-TimingAdvanceOffset")
	hasTDD := r.Present("tdd-UL-DL-ConfigurationCommon")

	r.Field("downlinkConfigCommon", c.readDownlink)
	r.SkipIf(hasUplink, "uplinkConfigCommon", uplinkConfigCommonSIB)
	r.SkipIf(c.SupplementaryUplink, "supplementaryUplink", uplinkConfigCommonSIB)
	r.SkipIf(hasTimingAdvance, "n-TimingAdvanceOffset", nTimingAdvanceOffset)
	r.Skip("ssb-PositionsInBurst", ssbPositionsInBurst)
	r.Skip("ssb-PeriodicityServingCell", ssbPeriodicity)
	r.SkipIf(hasTDD, "tdd-UL-DL-ConfigurationCommon", tddULDLConfigCommon)
	r.Int("ss-PBCH-BlockPower", -60, 50)
	r.SkipAdditions(extended)
}

func (c *ServingCellConfig) readDownlink(r *uper.Reader) {
	extended := r.Extended()
	r.Field("frequencyInfoDL", c.readFrequencyInfo)
	r.Field("initialDownlinkBWP", c.readInitialBWP)
	r.Field("bcch-Config", c.BCCH.read)
	r.Field("pcch-Config", c.PCCH.read)
	r.SkipAdditions(extended)
}

func (c *ServingCellConfig) readFrequencyInfo(r *uper.Reader) {
	bands := readList(r, "frequencyBandList", maxFrequencyBands, readBand)
	c.Band = bands[0]
	r.Int("offsetToPointA", 0, maxOffsetToCarrier)
	r.Skip("scs-SpecificCarrierList", scsSpecificCarrierList)
}

// readBand reads an NR-MultiBandInfo, and keeps only the number of its band.
func readBand(band *int, r *uper.Reader) {
	hasBand := r.Present("freqBandIndicatorNR")
	hasPmaxList := r.Present("nr-NS-PmaxList")

	if hasBand {
		*band = r.Int("freqBandIndicatorNR", 1, maxFrequencyBand)
	}
	r.SkipIf(hasPmaxList, "nr-NS-PmaxList", nsPmaxList)
}

func (c *ServingCellConfig) readInitialBWP(r *uper.Reader) {
	extended := r.Extended()
	hasPDCCH := r.Present("pdcch-ConfigCommon")
	hasPDSCH := r.Present("pdsch-ConfigCommon")

	r.Field("genericParameters", func(r *uper.Reader) {
		r.Present("cyclicPrefix")
		r.Int("locationAndBandwidth", 0, maxLocationAndBandwidth)
		c.SubcarrierSpacing = uper.ReadEnum(r, "subcarrierSpacing", subcarrierSpacings)
	})
	c.NoPagingSearchSpace = true
	c.NoOtherSISearchSpace = true
	if hasPDCCH {
		r.Field("pdcch-ConfigCommon", c.readPDCCHConfigCommon)
	}
	r.SkipIf(hasPDSCH, "pdsch-ConfigCommon", pdschConfigCommon)
	r.SkipAdditions(extended)
}
