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
	// PLMN, TAC, CellIdentity and TrackingAreas are from the first entry of the cell's list.
	PLMN            PLMN                   `json:"plmn"`
	TAC             Optional[TAC]          `json:"trackingAreaCode,omitzero"`
	CellIdentity    CellIdentity           `json:"cellIdentity"`
	Scheduling      *SISchedulingInfo      `json:"si-SchedulingInfo,omitzero"`
	SchedulingV1700 *SISchedulingInfoV1700 `json:"si-SchedulingInfo-v1700,omitzero"`
	ServingCell     *ServingCellConfig     `json:"servingCellConfigCommon,omitzero"`
	// PositioningMessages counts the entries of posSchedulingInfoList, whose
	// windows follow those of Scheduling. It is read, never written.
	PositioningMessages int `json:"positioningMessages,omitzero"`
	// TrackingAreas takes the place of TAC in a satellite cell that covers several.
	TrackingAreas TrackingAreaList `json:"trackingAreaList,omitzero"`
	// CellBarredNTN is present in a satellite cell, and only there.
	CellBarredNTN Barring `json:"cellBarredNTN,omitzero"`
}

// CGI returns the cell's global identity.
func (s *SIB1) CGI() CGI { return CGI{RAT: NR, PLMN: s.PLMN, Cell: s.CellIdentity} }

// Append appends a whole BCCH-DL-SCH message to dst. The mandatory fields that
// s has no place for describe a downlink-only cell with one beam and one PDCCH
// monitoring occasion in every slot.
func (s *SIB1) Append(dst []byte) ([]byte, error) {
	hasV1700 := s.SchedulingV1700 != nil || s.CellBarredNTN != ""
	w := uper.NewWriter(dst)
	w.Bits(bcchSIB1, bcchHeaderBits)
	w.Flags(
		true,  // cellSelectionInfo
		false, // connEstFailureControl
		s.Scheduling != nil,
		s.ServingCell != nil,
	)
	w.Bits(0, 6)      // the fields from ims-EmergencySupport to lateNonCriticalExtension are absent
	w.Flags(hasV1700) // nonCriticalExtension

	w.Bits(0, 4) // cellSelectionInfo has none of its optional fields
	w.Int("q-RxLevMin", -70, -70, -22)
	s.writeCellAccess(&w)
	if s.Scheduling != nil {
		s.Scheduling.write(&w)
	}
	if s.ServingCell != nil {
		s.ServingCell.write(&w)
	}
	if hasV1700 {
		writeExtensionsToV1700(&w, noExtension, s.SchedulingV1700, s.CellBarredNTN)
	}
	return w.Bytes()
}

// writeCellAccess writes a cellAccessRelatedInfo with one PLMN.
func (s *SIB1) writeCellAccess(w *uper.Writer) {
	w.Flags(false, false) // extension bit, cellReservedForOtherUse
	w.Int("length of plmn-IdentityInfoList", 1, 1, maxPLMN)

	additions := plmnAdditions{}.with(w, s.TrackingAreas)
	w.Flags(additions != nil, s.TAC.Present, false) // extension bit, trackingAreaCode, ranac
	w.Int("length of plmn-IdentityList", 1, 1, maxPLMN)
	rrcfield.WritePLMN(w, s.PLMN.MCC, s.PLMN.MNC)
	writeTrackingAreaCode(w, s.TAC)
	rrcfield.WriteBitString(w, "cellIdentity", uint64(s.CellIdentity), NR.CellIdentityBits())
	w.Flags(true) // cellReservedForOperatorUse: notReserved
	w.Additions(additions...)
}

func writeTrackingAreaCode(w *uper.Writer, code Optional[TAC]) {
	if code.Present {
		rrcfield.WriteBitString(w, "trackingAreaCode", uint64(code.Value), tacBits)
	}
}
