package check

import (
	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// judgePaging asks that every phone be told of a warning once. Its repeats need no paging.
func (c *cell) judgePaging(w *warning) {
	switch {
	case w.reach.everyone || !c.showsWholeBroadcasts():
	case !c.showsPaging():
		c.report.leaveUnjudged(noPaging, w.first.Frame)
	case w.reach.cutByStart:
		c.report.leaveUnjudged(pagedBeforeCapture, w.first.Frame)
	case !w.reach.paged:
		c.judgeUnpaged(w)
	case !c.knowsOccasions():
		c.report.leaveUnjudged(noOccasions, w.first.Frame)
	default:
		c.judgeOccasions(w)
	}
}

// judgeUnpaged takes a warning that had no paging at all.
func (c *cell) judgeUnpaged(w *warning) {
	// A broadcast can be cut off before the next paging frame. The sign is that it leaves SIB1 or
	// is paged late. LTE may give neither, as its paging frames can be further apart than its SIB1s.
	outlastsPagingFrame := w.reach.longestBroadcast >= widestSpacing.Duration()
	heardForACycle := w.reach.began >= c.heardSince && c.now-w.reach.began >= c.paging.cycle()
	mayBeCutOff := w.reach.withdrawn || w.reach.pagedJustAfter || c.rat == rrc.EUTRA || !heardForACycle
	if mayBeCutOff && !outlastsPagingFrame {
		c.report.leaveUnjudged(endedWithinCycle, w.last.Frame)
		return
	}
	c.findIn(w, notPaged, w.first.Frame,
		"no paging announces it, so a phone that is camped on the cell never looks. Send %s at every paging "+
			"occasion of one paging cycle, once SIB1 lists %s", c.indicationFor(w), w.sibType)
}

// judgeOccasions takes a warning that was paged at some occasions. An idle phone listens at only one.
func (c *cell) judgeOccasions(w *warning) {
	if w.reach.longestBroadcast < c.paging.cycle() {
		c.report.leaveUnjudged(endedWithinCycle, w.last.Frame)
		return
	}
	c.findIn(w, partlyPaged, w.first.Frame,
		"it is paged at %d of the %d occasions of the paging cycle, and an idle phone listens only at its own. "+
			"Send %s at every occasion for %v, once SIB1 lists %s",
		len(w.reach.occasions), timetable.OccasionsInCycle(c.paging.config),
		c.indicationFor(w), c.paging.cycle(), w.sibType)
}

func (c *cell) indicationFor(w *warning) string {
	switch {
	case c.rat == rrc.NR:
		return "a Short Message with etwsAndCmasIndication"
	case w.role == rrc.TypeSIB8:
		return "Paging with cmas-Indication"
	}
	return "Paging with etws-Indication"
}
