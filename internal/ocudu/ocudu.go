// Package ocudu has what OCUDU, the successor of srsRAN Project, does with warnings where that
// departs from the specifications or goes beyond them. [DU] is for F1, and [GNB] for N2.
//
// It holds for commit 9b0cfa6, which has been run, and for release 26.10, which has been read.
package ocudu

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// maxMessageOctets is the most that it reads of an SCTP message, on N2 and on F1.
const maxMessageOctets = 9100

// BroadcastFrames returns how long one request is on the air. The DU pages for one default
// paging cycle. It sends the segments round and round, one in each SI window, for that cycle
// and then for as many windows as there are segments. Nothing can stop it.
//
// In release 26.10 all of a cell's warnings leave the air together, when the last is over. So one
// lingers for as long as the broadcasts of another SIB follow each other without a gap.
func BroadcastFrames(pagingCycle, periodicity rrc.Frames, segments int) rrc.Frames {
	return pagingCycle + rrc.Frames(segments)*periodicity
}

// A DU has the capabilities of a cell of OCUDU's DU, which departs from TS 38.473 §8.5:
//
//   - It holds one request for each SIB, and a new one takes the place of the old.
//   - It neither carries out a PWS Cancel nor answers it.
//   - A cell that is not in its response has refused, even if the response has no list at all.
//   - It encodes each SIB anew, with types whose SIB6 and SIB7 have no coordinates.
type DU struct {
	// Lacks has the warning SIBs that the cell is known to have no SI message for.
	Lacks [3]bool
	// Lingers says that it may be of release 26.10; see [BroadcastFrames].
	Lingers bool
}

// MaxTextOctets limits the segments of a request to a DU. The rest of the message is room for
// 4 octets with each of 64 segments, 14 for each of 16 cells, and the other IEs.
const MaxTextOctets = maxMessageOctets - 600

// DUOf tells the generations apart by the SIBs that a cell's SIB1 lists on F1. Before release 26.10
// that has every warning SIB that the cell can send. Since then it has none, and only asking tells.
func DUOf(listed []rrc.SIBType) DU {
	if !slices.ContainsFunc(listed, rrc.SIBType.IsWarning) {
		return DU{Lingers: true}
	}
	var du DU
	for i, sib := range rrc.WarningSIBs() {
		du.Lacks[i] = !slices.Contains(listed, sib)
	}
	return du
}

// SIBAdvice says how a cell gets a warning SIB.
const SIBAdvice = "give the DU cell_cfg.sib.etws and cmas, or before release 26.10 an SI message " +
	"for each of SIB6, SIB7 and SIB8 in si_sched_info"
