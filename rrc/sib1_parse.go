package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// ParseSIB1 reads a BCCH-DL-SCH message that holds a SIB1 of Release 15 or later.
func ParseSIB1(message []byte) (SIB1, error) {
	sib1, _, err := parseSIB1(message)
	return sib1, err
}

// fieldOffsets locates an optional field in a message, in bits. For an absent
// field, start and end are both where it would go.
type fieldOffsets struct {
	presenceBit int
	start       int
	end         int
}

// sib1Offsets locates what a [SIB1Template] changes in a SIB1.
type sib1Offsets struct {
	scheduling fieldOffsets
	// v1700 locates si-SchedulingInfo-v1700. If the SIB1 stops short of the
	// extension that holds it, v1700 locates the first missing extension.
	v1700         fieldOffsets
	lastExtension sib1Extension
	// barredNTN is set only if lastExtension is extensionV1700.
	barredNTN fieldOffsets
	// tac and plmnAdditions are in the first PLMN-IdentityInfo. The presence bit of
	// the additions is its extension bit.
	tac           fieldOffsets
	plmnAdditions fieldOffsets
	// additions is what plmnAdditions locates.
	additions plmnAdditions
	// end is where the padding starts, or the message's end if that is unknown.
	end int
}

func parseSIB1(message []byte) (SIB1, sib1Offsets, error) {
	var s SIB1
	var at sib1Offsets
	r := uper.NewReader(message)
	expectBCCHHeader(r, ChannelSIB1)

	hasExtension := s.readRelease15(r, &at)
	hasUnknownExtension := s.readExtensions(r, hasExtension, &at)
	if err := r.Err(); err != nil {
		return SIB1{}, sib1Offsets{}, fmt.Errorf("SIB1: %w", err)
	}

	at.end = r.Pos()
	if hasUnknownExtension {
		at.end = 8 * len(message)
	}
	return s, at, nil
}

// readRelease15 reads SIB1 up to its nonCriticalExtension, and reports whether it has one.
func (s *SIB1) readRelease15(r *uper.Reader, at *sib1Offsets) bool {
	hasCellSelection := r.Present("cellSelectionInfo")
	hasFailureControl := r.Present("connEstFailureControl")
	at.scheduling.presenceBit = r.Pos()
	hasScheduling := r.Present("si-SchedulingInfo")
	hasServingCell := r.Present("servingCellConfigCommon")
	r.Present("ims-EmergencySupport")
	r.Present("eCallOverIMS-Support")
	hasTimers := r.Present("ue-TimersAndConstants")
	hasBarring := r.Present("uac-BarringInfo")
	r.Present("useFullResumeID")
	hasLateExtension := r.Present("lateNonCriticalExtension")
	at.v1700.presenceBit = r.Pos()
	hasExtension := r.Present("nonCriticalExtension")

	r.SkipIf(hasCellSelection, "cellSelectionInfo", cellSelectionInfo)
	r.Field("cellAccessRelatedInfo", func(r *uper.Reader) { s.readCellAccess(r, at) })
	r.SkipIf(hasFailureControl, "connEstFailureControl", connEstFailureControl)
	at.scheduling.start = r.Pos()
	s.Scheduling = readOptional(r, hasScheduling, "si-SchedulingInfo", (*SISchedulingInfo).read)
	at.scheduling.end = r.Pos()
	s.ServingCell = readOptional(r, hasServingCell, "servingCellConfigCommon", (*ServingCellConfig).read)
	r.SkipIf(hasTimers, "ue-TimersAndConstants", ueTimersAndConstants)
	r.SkipIf(hasBarring, "uac-BarringInfo", uacBarringInfo)
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	return hasExtension
}

func (s *SIB1) readCellAccess(r *uper.Reader, at *sib1Offsets) {
	extended := r.Extended()
	r.Present("cellReservedForOtherUse")

	const name = "plmn-IdentityInfoList"
	entries := r.Length(name, 1, maxPLMN)
	r.Item(name, 0, func(r *uper.Reader) { s.readPLMNIdentityInfo(r, at) })
	for i := 1; i < entries; i++ {
		r.Item(name, i, func(r *uper.Reader) { r.Skip(uper.Self, plmnIdentityInfo) })
	}
	r.SkipAdditions(extended)
}

func (s *SIB1) readPLMNIdentityInfo(r *uper.Reader, at *sib1Offsets) {
	at.plmnAdditions.presenceBit = r.Pos()
	extended := r.Extended()
	at.tac.presenceBit = r.Pos()
	hasTAC := r.Present("trackingAreaCode")
	hasRANAC := r.Present("ranac")

	plmns := readList(r, "plmn-IdentityList", maxPLMN, (*PLMN).read)
	s.PLMN = plmns[0]
	at.tac.start = r.Pos()
	if hasTAC {
		s.TAC = Some(TAC(r.Bits("trackingAreaCode", tacBits)))
	}
	at.tac.end = r.Pos()
	r.SkipIf(hasRANAC, "ranac", ranAreaCode)
	s.CellIdentity = CellIdentity(r.Bits("cellIdentity", NR.CellIdentityBits()))
	r.Flag("cellReservedForOperatorUse")
	at.plmnAdditions.start = r.Pos()
	if extended {
		s.TrackingAreas = at.additions.read(r)
	}
	at.plmnAdditions.end = r.Pos()
}
