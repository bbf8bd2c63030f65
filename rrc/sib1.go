package rrc

import (
	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// SIB1 is what broadcasting needs from a cell's SIB1 (§6.2.2): who the cell is,
// when it pages, and when it sends which SI message.
//
// [ParseSIB1] reads these fields from any SIB1. To change the scheduling in a
// SIB1 that has more, use [SIB1Template].
type SIB1 struct {
	// PLMN, TAC and CellIdentity are from the first entry of the cell's list.
	PLMN            PLMN                   `json:"plmn"`
	TAC             Optional[TAC]          `json:"trackingAreaCode,omitzero"`
	CellIdentity    CellIdentity           `json:"cellIdentity"`
	Scheduling      *SISchedulingInfo      `json:"si-SchedulingInfo,omitzero"`
	SchedulingV1700 *SISchedulingInfoV1700 `json:"si-SchedulingInfo-v1700,omitzero"`
	ServingCell     *ServingCellConfig     `json:"servingCellConfigCommon,omitzero"`
	// PositioningMessages counts the entries of posSchedulingInfoList, whose
	// windows follow those of Scheduling. It is read, never written.
	PositioningMessages int `json:"positioningMessages,omitzero"`
}

// ServingCellConfig is the part of ServingCellConfigCommonSIB that sets timing.
type ServingCellConfig struct {
	// Band is the first frequency band. Zero is absent.
	Band int `json:"band,omitzero"`
	// SubcarrierSpacing is that of the initial downlink bandwidth part.
	SubcarrierSpacing SubcarrierSpacing `json:"subcarrierSpacing"`
	BCCH              BCCHConfig        `json:"bcch-Config"`
	PCCH              PCCHConfig        `json:"pcch-Config"`
	// SupplementaryUplink is read, never written.
	SupplementaryUplink bool `json:"supplementaryUplink,omitzero"`
}

// CGI returns the cell's global identity.
func (s *SIB1) CGI() CGI { return CGI{RAT: NR, PLMN: s.PLMN, Cell: s.CellIdentity} }

// Append appends a whole BCCH-DL-SCH message to dst. The mandatory fields that
// s has no place for describe a downlink-only cell with one beam and one PDCCH
// monitoring occasion in every slot.
func (s *SIB1) Append(dst []byte) ([]byte, error) {
	w := uper.NewWriter(dst)
	w.Bits(bcchSIB1, bcchHeaderBits)
	w.Flags(true, false, s.Scheduling != nil, s.ServingCell != nil) // cellSelectionInfo to servingCellConfigCommon
	w.Bits(0, 6)                                                    // ims-EmergencySupport to lateNonCriticalExtension
	w.Flags(s.SchedulingV1700 != nil)

	w.Bits(0, 4) // cellSelectionInfo
	w.Int("q-RxLevMin", -70, -70, -22)
	s.writeCellAccess(&w)
	if s.Scheduling != nil {
		s.Scheduling.write(&w)
	}
	if s.ServingCell != nil {
		s.ServingCell.write(&w)
	}
	if s.SchedulingV1700 != nil {
		writeExtensionsToV1700(&w, 0, s.SchedulingV1700)
	}
	return w.Bytes()
}

func (s *SIB1) writeCellAccess(w *uper.Writer) {
	w.Flags(false, false) // extension, cellReservedForOtherUse
	w.Int("length of plmn-IdentityInfoList", 1, 1, maxPLMN)
	w.Flags(false, s.TAC.Present, false) // extension, trackingAreaCode, ranac
	w.Int("length of plmn-IdentityList", 1, 1, maxPLMN)
	rrcfield.WritePLMN(w, s.PLMN.MCC, s.PLMN.MNC)
	if s.TAC.Present {
		rrcfield.WriteBitString(w, "trackingAreaCode", uint64(s.TAC.Value), 24)
	}
	rrcfield.WriteBitString(w, "cellIdentity", uint64(s.CellIdentity), NR.CellIdentityBits())
	w.Flags(true) // cellReservedForOperatorUse: notReserved
}

func (c *ServingCellConfig) write(w *uper.Writer) {
	const resourceBlocks = 24 // the narrowest CORESET 0

	w.Bits(0, 5)   // extension, no uplink and no TDD pattern
	w.Flags(false) // downlinkConfigCommon: extension
	w.Int("length of frequencyBandList", 1, 1, 8)
	w.Flags(c.Band != 0, false)
	if c.Band != 0 {
		w.Int("freqBandIndicatorNR", c.Band, 1, 1024)
	}
	w.Int("offsetToPointA", 0, 0, 2199)
	w.Int("length of scs-SpecificCarrierList", 1, 1, 5)
	w.Flags(false) // extension
	w.Int("offsetToCarrier", 0, 0, 2199)
	uper.WriteEnum(w, "subcarrierSpacing", c.SubcarrierSpacing, subcarrierSpacings)
	w.Int("carrierBandwidth", resourceBlocks, 1, 275)

	w.Flags(false, true, false) // initialDownlinkBWP: extension, PDCCH, PDSCH
	w.Flags(false)              // cyclicPrefix
	w.Int("locationAndBandwidth", 275*(resourceBlocks-1), 0, 37949)
	uper.WriteEnum(w, "subcarrierSpacing", c.SubcarrierSpacing, subcarrierSpacings)
	writePDCCHConfigCommon(w)
	c.BCCH.write(w)
	c.PCCH.write(w)

	w.Flags(false) // ssb-PositionsInBurst: groupPresence
	w.Bits(0x80, 8)
	w.Int("ssb-PeriodicityServingCell", 2, 0, 5) // 20 ms
	w.Int("ss-PBCH-BlockPower", 0, -60, 50)
}

// writePDCCHConfigCommon writes one search space, at the first symbol of every
// slot, for SI and paging. A monitoring occasion is then the same as a slot.
func writePDCCHConfigCommon(w *uper.Writer) {
	const searchSpace = 1

	w.Flags(true, false)   // setup, extension
	w.Bits(0b0001_1110, 8) // the list, and the search spaces of SIB1, SI and paging
	w.Int("length of commonSearchSpaceList", 1, 1, 4)
	w.Bits(0b110111, 6) // all but duration
	w.Int("searchSpaceId", searchSpace, 0, 39)
	w.Int("controlResourceSetId", 0, 0, 11)
	w.Int("monitoringSlotPeriodicityAndOffset", 0, 0, 14) // sl1
	w.Bits(1<<13, 14)                                     // monitoringSymbolsWithinSlot
	w.Bits(0b000_000_001_000_000, 15)                     // one candidate, at aggregation level 4
	w.Bits(0b0_10000_0, 7)                                // common, DCI formats 0-0 and 1-0
	w.Int("searchSpaceSIB1", 0, 0, 39)
	w.Int("searchSpaceOtherSystemInformation", searchSpace, 0, 39)
	w.Int("pagingSearchSpace", searchSpace, 0, 39)
}

// writeExtensionsToV1700 writes the chain of non-critical extensions that leads
// to si-SchedulingInfo-v1700, leaving out the links that are already there.
func writeExtensionsToV1700(w *uper.Writer, links int, scheduling *SISchedulingInfoV1700) {
	if links < 1 {
		w.Bits(0b0001, 4) // SIB1-v1610-IEs
	}
	if links < 2 {
		w.Bits(0b01, 2) // SIB1-v1630-IEs
	}
	w.Bits(0b000001_000000, 12) // SIB1-v1700-IEs
	scheduling.write(w)
}
