package check

import (
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/rrc"
)

// judgeSIB1 returns the entry of a warning SIB, or nil if no SIB1 is known to list it.
func (c *cell) judgeSIB1(record *pcap.Record, sib *warningSIB) *scheduledSIB {
	if c.shows.PhoneLog {
		return nil // the phone has found the SIB, under a SIB1 that it need not have logged
	}
	if c.sib1 == nil {
		c.report.leaveUnjudged(noSIB1(c.format), record.Frame)
		return nil
	}
	entry := c.sib1.find(sib.sibType)
	if entry == nil && c.mayLackSIB1s() {
		c.sib1IsOutdated = true // the windows of the other SIBs may have moved too
	}
	if c.sib1IsOutdated {
		c.report.leaveUnjudged(outdatedSIB1, record.Frame)
		return nil
	}
	c.judgeListing(record, sib, entry)
	c.judgeSearchSpaces(record, sib)
	return entry
}

// mayLackSIB1s reports whether the cell can have sent a SIB1 since the latest in the capture.
func (c *cell) mayLackSIB1s() bool {
	return !c.shows.EverySIB1 && (c.entry.SIB1s == 1 || c.now-c.sib1At > rrc.SIB1Period.Duration())
}

// judgeWindowLength asks that SIB1 give its SI windows a length. That is in si-SchedulingInfo,
// which a cell with only schedulingInfoList2 may be tempted to leave out.
func (c *cell) judgeWindowLength(record *pcap.Record) {
	for _, message := range c.sib1.messages {
		if message.WindowLength != 0 {
			continue
		}
		for _, sib := range message.SIBs {
			c.find(fault{rule: noWindowLength, what: sib.Type.String()}, record.Frame, 1,
				"it is listed in si-SchedulingInfo-v1700, but has no window length, so no phone can receive it. "+
					"Add si-SchedulingInfo, which has si-WindowLength, with at least one SIB such as SIB2")
		}
	}
}

// judgeListing asks that SIB1 schedule a warning SIB, as a phone reads no other. entry is nil if it does not.
func (c *cell) judgeListing(record *pcap.Record, sib *warningSIB, entry *scheduledSIB) {
	switch {
	case entry == nil:
		c.findAt(record, sib, notInSIB1,
			"the SIB1 before it (frame %d) does not list %s, so no phone reads it. Map %[2]s to an SI message "+
				"in schedulingInfoList before sending it", c.sib1Frame, sib.sibType)
	case entry.NotBroadcasting:
		c.findAt(record, sib, notInSIB1,
			"the SIB1 before it (frame %d) lists %s as notBroadcasting, so a phone does not expect it. Set "+
				"si-BroadcastStatus to broadcasting", c.sib1Frame, sib.sibType)
	}
}

// judgeSearchSpaces asks that SIB1 tell a phone where on the PDCCH paging and SI messages are.
func (c *cell) judgeSearchSpaces(record *pcap.Record, sib *warningSIB) {
	var missing string
	switch {
	case c.sib1.noPagingSearchSpace && c.sib1.noOtherSISearchSpace:
		missing = "pagingSearchSpace and searchSpaceOtherSystemInformation"
	case c.sib1.noPagingSearchSpace:
		missing = "pagingSearchSpace"
	case c.sib1.noOtherSISearchSpace:
		missing = "searchSpaceOtherSystemInformation"
	default:
		return
	}
	c.findAt(record, sib, noSearchSpace,
		"the SIB1 before it (frame %d) lacks %s, and a phone needs both paging and SI messages. Complete "+
			"pdcch-ConfigCommon of the initial downlink BWP", c.sib1Frame, missing)
}

// judgeWindow asks that a warning SIB be in its SI window (§5.2.2.3.2).
func (c *cell) judgeWindow(record *pcap.Record, sib *warningSIB, entry *scheduledSIB) {
	spacing := c.sib1.spacing
	if spacing == 0 {
		c.report.leaveUnjudged(noSpacing, record.Frame)
		return
	}
	startFrame := entry.Offset() / spacing.SlotsIn(1)
	startSlot := entry.Offset() % spacing.SlotsIn(1)
	if !entry.HasWindow(spacing) {
		c.findAt(record, sib, outsideWindow,
			"its SI window never opens, as no frame has SFN mod %d = %d. Lengthen si-Periodicity, shorten "+
				"si-WindowLength, or list its SI message earlier", entry.Periodicity, startFrame)
		return
	}

	first, last, known := record.Slots(spacing)
	if !known {
		c.report.leaveUnjudged(noFrameNumbers, record.Frame)
		return
	}
	if first != last {
		c.report.leaveUnjudged(noSlots, record.Frame)
	}
	for i := range last - first + 1 {
		if _, open := entry.WindowAround(first+i, spacing); open {
			return
		}
	}
	sfn, slot := spacing.SFN(first)
	c.findAt(record, sib, outsideWindow,
		"it is sent at SFN %d slot %d, where no phone listens for it. Send it in its SI window: the %d slots "+
			"from slot %d of the frames with SFN mod %d = %d",
		sfn, slot, entry.WindowLength, startSlot, entry.Periodicity, startFrame)
}
