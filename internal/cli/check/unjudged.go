package check

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/text/plural"
)

// An unjudged is something that a capture cannot show, and why. It is no finding.
type unjudged struct{ what, why string }

var (
	noSIB1  = unjudged{"scheduling", "warnings are sent without a readable SIB1 of their cell before them"}
	oneSIB1 = unjudged{"repeats of SIB1", "the capture has SIB1 only once, and it is taken to hold throughout"}
	oldSIB1 = unjudged{"value tags", "the capture has no SIB1 from the time of a new warning"}

	outdatedSIB1 = unjudged{
		"scheduling",
		"the capture has no SIB1 from the time of a warning, and the earlier one does not list its SIB. " +
			"A cell may list it only while it is on the air",
	}

	noSpacing      = unjudged{"SI windows", "SIB1 has no servingCellConfigCommon to give the length of a slot"}
	noFrameNumbers = unjudged{"SI windows", "the capture has no SFN and no slots"}
	noSlots        = unjudged{"slots", "the capture has only subframes, so SI windows are judged to the millisecond"}

	noPaging           = unjudged{"paging", "the capture has none, and its format need not record any"}
	noOccasions        = unjudged{"paging occasions", "the capture has no slots, or no paging configuration"}
	pagedBeforeCapture = unjudged{"paging", "a warning may have been paged before the capture starts"}
	endedWithinCycle   = unjudged{
		"paging",
		"a warning ends within one paging cycle, as by a cancel or the end of the capture. If it was neither, " +
			"some phones miss it",
	}

	incomplete   = unjudged{"segments", "a cancel, or the start or end of the capture, may have cut a warning off"}
	orderAtStart = unjudged{"order of SIB6 and SIB7", "the primary may have been sent before the capture starts"}

	unreadMessages    = unjudged{"other SIBs", "some are of a kind that is not read, and neither is what follows them"}
	mbs               = unjudged{"MBS", "the MCCH has no part in warnings"}
	cellsNotToldApart = unjudged{
		"scheduling, paging and order",
		"the capture has several cells, and only SIB1 says which has sent it. Capture one cell at a time",
	}
	mixedSegments = unjudged{"segments and text", "cells that cannot be told apart differ in a warning's segments"}
	tooManyCells  = unjudged{"further cells", fmt.Sprintf("the capture has more than %d", maxCells)}
)

func restOfCapture(err error) unjudged { return unjudged{"the rest of the capture", err.Error()} }

func clippedFrames(count int) unjudged {
	return unjudged{plural.Of(count, "frame"), "the capture kept only the start. Raise its snap length"}
}
