package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

const maxPLMN = 12

// ParseSIB1 reads a BCCH-DL-SCH message that holds a SIB1 of Release 15 or later.
func ParseSIB1(message []byte) (SIB1, error) {
	sib1, _, err := parseSIB1(message)
	return sib1, err
}

// A place is where an optional field is in a message, or would be, in bits.
type place struct{ flag, from, to int }

// sib1Places locates what a template changes in a SIB1.
type sib1Places struct {
	scheduling place
	// v1700 is si-SchedulingInfo-v1700 once all three links of the extension
	// chain are there. Until then it is the first missing link.
	v1700 place
	links int
	end   int
}

func parseSIB1(message []byte) (SIB1, sib1Places, error) {
	var s SIB1
	var at sib1Places
	r := uper.NewReader(message)
	readBCCHHeader(r, bcchSIB1)

	hasSelection, hasFailureControl := r.Flag(), r.Flag()
	at.scheduling.flag = r.Pos()
	hasScheduling, hasServingCell := r.Flag(), r.Flag()
	r.Bits(2) // ims-EmergencySupport, eCallOverIMS-Support
	hasTimers, hasBarring, _, late := r.Flag(), r.Flag(), r.Flag(), r.Flag()
	at.v1700.flag = r.Pos()
	extended := r.Flag()

	r.SkipIf(hasSelection, cellSelectionInfo)
	s.readCellAccess(r)
	r.SkipIf(hasFailureControl, connEstFailureControl)
	at.scheduling.from = r.Pos()
	if hasScheduling {
		s.Scheduling = new(SISchedulingInfo)
		s.Scheduling.read(r)
	}
	at.scheduling.to = r.Pos()
	if hasServingCell {
		s.ServingCell = readServingCellConfig(r)
	}
	r.SkipIf(hasTimers, ueTimersAndConstants)
	r.SkipIf(hasBarring, uacBarringInfo)
	r.SkipIf(late, uper.OctetString)

	unknownTail := s.readExtensions(r, extended, &at)
	if at.end = r.Pos(); unknownTail {
		at.end = 8 * len(message)
	}
	if err := r.Err(); err != nil {
		return SIB1{}, at, fmt.Errorf("SIB1: %w", err)
	}
	return s, at, nil
}

func (s *SIB1) readCellAccess(r *uper.Reader) {
	extended, _ := r.Flag(), r.Flag()
	entries := r.Int(1, maxPLMN)

	entryExtended, hasTAC, hasRANAC := r.Flag(), r.Flag(), r.Flag()
	s.PLMN = readList(r, maxPLMN, func(p *PLMN, r *uper.Reader) { p.MCC, p.MNC = rrcfield.ReadPLMN(r) })[0]
	if hasTAC {
		s.TAC = Some(TAC(r.Bits(24)))
	}
	r.SkipIf(hasRANAC, integer(0, 255))
	s.CellIdentity = CellIdentity(r.Bits(NR.CellIdentityBits()))
	r.Flag() // cellReservedForOperatorUse
	r.Additions(entryExtended)

	for range entries - 1 {
		r.Skip(plmnIdentityInfo)
	}
	r.Additions(extended)
}

func readServingCellConfig(r *uper.Reader) *ServingCellConfig {
	c := new(ServingCellConfig)
	extended, hasUplink := r.Flag(), r.Flag()
	c.SupplementaryUplink = r.Flag()
	hasTimingAdvance, hasTDD := r.Flag(), r.Flag()

	c.readDownlink(r)
	r.SkipIf(hasUplink, uplinkConfigCommonSIB)
	r.SkipIf(c.SupplementaryUplink, uplinkConfigCommonSIB)
	r.SkipIf(hasTimingAdvance, enumerated(3))
	r.Skip(ssbPositionsInBurst, enumerated(6))
	r.SkipIf(hasTDD, tddULDLConfigCommon)
	r.Int(-60, 50) // ss-PBCH-BlockPower
	r.Additions(extended)
	return c
}

func (c *ServingCellConfig) readDownlink(r *uper.Reader) {
	extended := r.Flag()
	c.Band = readList(r, 8, func(band *int, r *uper.Reader) {
		hasBand, hasPmax := r.Flag(), r.Flag()
		*band = readOptionalInt(r, hasBand, 1, 1024).Value
		r.SkipIf(hasPmax, nsPmaxList)
	})[0]
	r.Int(0, 2199) // offsetToPointA
	r.Skip(scsSpecificCarrierList)

	bwpExtended, hasPDCCH, hasPDSCH, _ := r.Flag(), r.Flag(), r.Flag(), r.Flag()
	r.Int(0, 37949) // locationAndBandwidth
	c.SubcarrierSpacing = uper.ReadEnum(r, subcarrierSpacings)
	r.SkipIf(hasPDCCH, pdcchConfigCommon)
	r.SkipIf(hasPDSCH, pdschConfigCommon)
	r.Additions(bwpExtended)

	c.BCCH.read(r)
	c.PCCH.read(r)
	r.Additions(extended)
}

// readExtensions follows the chain of non-critical extensions, and reports
// whether it goes on past Release 18.
func (s *SIB1) readExtensions(r *uper.Reader, present bool, at *sib1Places) (unknownTail bool) {
	if present { // SIB1-v1610-IEs
		r.Bits(2) // idle mode measurements
		hasPositioning := r.Flag()
		at.links, at.v1700.flag = 1, r.Pos()
		if present = r.Flag(); hasPositioning {
			s.readPositioning(r)
		}
	}
	if present { // SIB1-v1630-IEs
		hasBarring := r.Flag()
		at.links, at.v1700.flag = 2, r.Pos()
		present = r.Flag()
		r.SkipIf(hasBarring, list(2, maxPLMN, enumerated(4)))
	}
	if !present {
		at.v1700.from, at.v1700.to = r.Pos(), r.Pos()
		return false
	}
	at.links = 3
	return s.readV1700(r, &at.v1700) && skipV1740(r) && skipV1800(r)
}

func (s *SIB1) readPositioning(r *uper.Reader) {
	extended, hasRequest, hasRequestSUL := r.Flag(), r.Flag(), r.Flag()
	s.PositioningMessages = r.Int(1, MaxSIMessages)
	for range s.PositioningMessages {
		r.Skip(posSchedulingInfo)
	}
	readSIRequestConfig(r, hasRequest)
	readSIRequestConfig(r, hasRequestSUL)
	r.Additions(extended)
}

func (s *SIB1) readV1700(r *uper.Reader, at *place) (extended bool) {
	_, hasBarring, hasSDT, hasRedCap, hasPriorities := r.Flag(), r.Flag(), r.Flag(), r.Flag(), r.Flag()
	at.flag = r.Pos()
	hasScheduling, hasHyperSFN := r.Flag(), r.Flag()
	r.Bits(2) // eDRX-AllowedIdle, eDRX-AllowedInactive
	hasReselection, hasBarredNTN, extended := r.Flag(), r.Flag(), r.Flag()

	r.SkipIf(hasBarring, uacBarringInfoV1700)
	r.SkipIf(hasSDT, sdtConfigCommonSIB)
	r.SkipIf(hasRedCap, redCapConfigCommonSIB)
	r.SkipIf(hasPriorities, featurePriorities)
	at.from = r.Pos()
	if hasScheduling {
		s.SchedulingV1700 = new(SISchedulingInfoV1700)
		s.SchedulingV1700.read(r)
	}
	at.to = r.Pos()
	r.SkipIf(hasHyperSFN, bitString(10))
	r.SkipIf(hasReselection, boolean)
	r.SkipIf(hasBarredNTN, boolean)
	return extended
}

func skipV1740(r *uper.Reader) (extended bool) {
	hasScheduling, extended := r.Flag(), r.Flag()
	readSIRequestConfig(r, hasScheduling && r.Flag())
	return extended
}

func skipV1800(r *uper.Reader) (extended bool) {
	const presenceBits = 21 // the last is nonCriticalExtension
	ahead := *r
	r.Skip(sib1V1800)
	return ahead.Bits(presenceBits)&1 == 1
}
