package check

import (
	"fmt"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/text/plural"
)

// An unjudged is something that a capture cannot show, and why. It is no finding.
type unjudged struct{ what, why string }

// A blindSpot is an unjudged part of a capture that may hold a warning. The summary names it.
type blindSpot unjudged

var (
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

	mbs               = unjudged{"MBS", "the MCCH has no part in warnings"}
	cellsNotToldApart = unjudged{
		"scheduling, paging and order",
		"the capture has several cells, and only SIB1 says which has sent it. Capture one cell at a time",
	}
	mixedSegments = unjudged{"segments and text", "cells that cannot be told apart differ in a warning's segments"}

	phoneLog = unjudged{"scheduling, paging and order", "a phone's log has only what the phone chose to read"}
)

var (
	noSystemInformation = blindSpot{"system information", "the capture has none that can be read"}
	unreadMessages      = blindSpot{"other SIBs", "some SI messages are of a kind that is not read"}
	illFormedMessages   = blindSpot{"ill-formed SI messages", "what follows the fault cannot be read"}
	tooManyCells        = blindSpot{"further cells", fmt.Sprintf("the capture has more than %d", maxCells)}

	pagedOnly         = blindSpot{"a warning that is paged", "the capture has its paging, and no warning of that cell"}
	cancelledOrUnsent = blindSpot{
		"a warning that is paged",
		"its SIB is listed and not sent, which is a fault unless it was cancelled before its first window",
	}
	listedOnly = blindSpot{
		"a warning that is listed",
		"SIB1 lists a warning SIB that the log lacks. Either the cell did not send it, or the phone did not read it",
	}
)

func noSIB1(format pcap.Format) unjudged {
	u := unjudged{"scheduling", "SI messages come without a readable SIB1 of their cell before them"}
	if advice := format.Advice(); advice != "" {
		u.why += ". " + advice
	}
	return u
}

func restOfCapture(err error) blindSpot { return blindSpot{"the rest of the capture", err.Error()} }

func unreadFrames(unread pcap.Unread) blindSpot {
	return blindSpot{plural.Of(unread.Frames, "frame"), unread.Why}
}
