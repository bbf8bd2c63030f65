package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// PDCCH-ConfigCommon (§6.3.2) has the search spaces in which a UE looks for the
// scheduling of paging, SI messages and the MCCH.

const (
	maxSearchSpaceID      = 39
	maxCommonSearchSpaces = 4

	// ourSearchSpace is the only one that a written SIB1 defines.
	ourSearchSpace = 1
)

// writePDCCHConfigCommon writes one search space, at the first symbol of every
// slot, for SI, paging and MBS. A monitoring occasion is then the same as a slot.
// The layout searchSpace lists the fields that its bits stand for.
func (c *ServingCellConfig) writePDCCHConfigCommon(w *uper.Writer) {
	w.Flags(true)              // setup
	w.Flags(c.SearchSpaceMCCH) // extension bit
	w.Bits(0b0001_1110, 8)     // present are the list, and the search spaces for SIB1, other SI and paging
	w.Int("length of commonSearchSpaceList", 1, 1, maxCommonSearchSpaces)

	w.Bits(0b110111, 6) // all fields but duration are present
	w.Int("searchSpaceId", ourSearchSpace, 0, maxSearchSpaceID)
	w.Int("controlResourceSetId", 0, 0, 11)
	w.Int("monitoringSlotPeriodicityAndOffset", 0, 0, 14) // sl1
	w.Bits(1<<13, 14)                                     // monitoringSymbolsWithinSlot: the first
	w.Bits(0b000_000_001_000_000, 15)                     // nrofCandidates: one, at aggregation level 4
	w.Bits(0b0_10000_0, 7)                                // searchSpaceType: common, for DCI formats 0-0 and 1-0

	w.Int("searchSpaceSIB1", 0, 0, maxSearchSpaceID)
	w.Int("searchSpaceOtherSystemInformation", ourSearchSpace, 0, maxSearchSpaceID)
	w.Int("pagingSearchSpace", ourSearchSpace, 0, maxSearchSpaceID)
	if c.SearchSpaceMCCH {
		w.Additions(nil, nil, w.Open(writeMBSSearchSpace))
	}
}

// writeMBSSearchSpace writes the third extension group. It gives the MCCH our search
// space, and adds to that the DCI format which schedules a broadcast. The MTCH has
// the same search space when it is given none.
func writeMBSSearchSpace(w *uper.Writer) {
	w.Bits(0b010100, 6) // present are searchSpaceMCCH and commonSearchSpaceListExt2
	w.Int("searchSpaceMCCH", ourSearchSpace, 0, maxSearchSpaceID)

	w.Int("length of commonSearchSpaceListExt2", 1, 1, maxCommonSearchSpaces)
	w.Bits(0b000100, 6) // SearchSpaceExt-v1700 has only searchSpaceType
	w.Bits(0b10000, 5)  // which has only dci-Format4-0
	w.Flags(false)      // the extension bit of that
}

// readPDCCHConfigCommon notes which search spaces there are.
func (c *ServingCellConfig) readPDCCHConfigCommon(r *uper.Reader) {
	isSetup := r.Flag(uper.Self)
	if isSetup {
		r.Field("setup", c.readSearchSpaces)
	}
}

func (c *ServingCellConfig) readSearchSpaces(r *uper.Reader) {
	extended := r.Extended()
	hasResourceSetZero := r.Present("controlResourceSetZero")
	hasResourceSet := r.Present("commonControlResourceSet")
	hasSearchSpaceZero := r.Present("searchSpaceZero")
	hasList := r.Present("commonSearchSpaceList")
	hasSIB1 := r.Present("searchSpaceSIB1")
	hasOtherSI := r.Present("searchSpaceOtherSystemInformation")
	hasPaging := r.Present("pagingSearchSpace")
	hasRandomAccess := r.Present("ra-SearchSpace")

	r.SkipIf(hasResourceSetZero, "controlResourceSetZero", configurationZero)
	r.SkipIf(hasResourceSet, "commonControlResourceSet", controlResourceSet)
	r.SkipIf(hasSearchSpaceZero, "searchSpaceZero", configurationZero)
	r.SkipIf(hasList, "commonSearchSpaceList", commonSearchSpaceList)
	r.SkipIf(hasSIB1, "searchSpaceSIB1", searchSpaceID)
	r.SkipIf(hasOtherSI, "searchSpaceOtherSystemInformation", searchSpaceID)
	r.SkipIf(hasPaging, "pagingSearchSpace", searchSpaceID)
	r.SkipIf(hasRandomAccess, "ra-SearchSpace", searchSpaceID)

	c.NoOtherSISearchSpace = !hasOtherSI
	c.NoPagingSearchSpace = !hasPaging
	c.SearchSpaceMCCH = hasSearchSpaceMCCH(r.Additions(extended))
}

// hasSearchSpaceMCCH looks for the field's presence bit, which is the second of the
// third extension group.
func hasSearchSpaceMCCH(groups [][]byte) bool {
	const group = 2
	const presenceBit = 0b0100_0000
	return len(groups) > group && len(groups[group]) > 0 && groups[group][0]&presenceBit != 0
}
