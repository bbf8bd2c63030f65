package check

// judgePromises asks that a warning which is paged and listed be sent. Where the capture
// cannot show that it was not, the summary says that a warning may be missing.
func (c *cell) judgePromises() {
	isBroken := false
	for k := range c.promises {
		p := &c.promises[k]
		p.lapse()
		if p.broken.count > 0 && c.showsWholeBroadcasts() && !c.report.lacksMessages {
			isBroken = true
			c.find(fault{rule: neverSent, what: p.listed.String()}, p.broken.firstFrame, p.broken.count,
				"a warning is paged and SIB1 lists %s, but its SI windows stay empty, so phones wait in vain. "+
					"See that the scheduler gets the message, and that it fits the transport block", p.listed)
		}
		if c.shows.PhoneLog && p.firstListed != 0 && len(c.warnings) == 0 {
			c.report.leaveUnread(listedOnly, p.firstListed)
		}
	}
	if !isBroken && c.paging.firstFrame != 0 && len(c.warnings) == 0 {
		c.report.leaveUnread(pagedOnly, c.paging.firstFrame)
	}
}
