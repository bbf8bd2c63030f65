package timetable

import "github.com/nrcast/nrcast/rrc"

// PagingOccasion returns the slot of a UE's paging occasion in a cycle of T frames. By TS 38.304
// §7.1, its paging frame has (SFN + PF_offset) mod T = (T div N) × (UE_ID mod N), and its
// occasion in that frame has the index i_s = floor(UE_ID / N) mod Ns.
func PagingOccasion(pcch *rrc.PCCHConfig, scs rrc.SubcarrierSpacing, cycle rrc.Frames, ueID int) rrc.Slot {
	n := int(cycle / pcch.FrameSpacing)
	frame := pcch.FrameSpacing*rrc.Frames(ueID%n) - pcch.FrameOffset
	index := ueID / n % pcch.Ns

	inFrame := index // there is one PDCCH monitoring occasion in each slot
	if index < len(pcch.FirstOccasions) {
		inFrame = pcch.FirstOccasions[index]
	}
	return Modulo(scs.SlotsIn(frame)+rrc.Slot(inFrame), scs.SlotsIn(cycle))
}

// PagingOccasions returns the slots of the occasions of all UEs together. They repeat every FrameSpacing frames.
func PagingOccasions(pcch *rrc.PCCHConfig, scs rrc.SubcarrierSpacing) []rrc.Slot {
	occasions := make([]rrc.Slot, pcch.Ns)
	for ueID := range occasions {
		occasions[ueID] = PagingOccasion(pcch, scs, pcch.FrameSpacing, ueID)
	}
	return occasions
}

// OccasionsInCycle returns how many paging occasions the default cycle has: N × Ns.
func OccasionsInCycle(pcch *rrc.PCCHConfig) int {
	return int(pcch.DefaultPagingCycle/pcch.FrameSpacing) * pcch.Ns
}
