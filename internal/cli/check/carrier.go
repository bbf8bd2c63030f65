package check

import (
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// The ends of the range of si-Periodicity, for a SIB whose own is not known.
const (
	shortestPeriodicity rrc.Frames = 8
	longestPeriodicity  rrc.Frames = 512
)

// A carrier follows the SI windows of one warning SIB, in which its warnings take turns.
// The air does not say when a broadcast begins or ends, so the rules learn that from here.
type carrier struct {
	lastSent  time.Duration
	lastID    warningID
	lastFrame int
	// roundBegan is when the SIB resumed after a pause, or else when the segment was
	// sent that has most lately come round again. Every warning has had a turn since.
	roundBegan time.Duration
	// pagedFrom is the earliest paging that can be meant for a warning which appears now.
	pagedFrom time.Duration
	// lastUnlisted is the last SIB1 without the SIB.
	lastUnlisted time.Duration

	tag      rrc.Optional[int] // in the last SIB1
	tagSince time.Duration
	tagUses  map[int]*tagUse
}

// A sending is what one transmission says about the broadcast that it is part of.
type sending struct {
	period time.Duration // of the SI windows
	// previous is the SIB's transmission before this one, and previousID its warning.
	previous   time.Duration
	previousID warningID
	// afterPause says that windows have stayed empty before it.
	afterPause bool
	// continues says that its warning has not left the air since it was last sent.
	continues bool
	// newWindow is false for a repetition within an SI window.
	newWindow bool
	// cameRound is when its segment was sent before in this broadcast, or longAgo.
	cameRound time.Duration
	// pagedFrom is the earliest paging that counts for a broadcast which begins with it.
	pagedFrom time.Duration
}

func newCarrier() carrier {
	return carrier{lastSent: longAgo, lastUnlisted: longAgo}
}

func (k *carrier) interrupt() {
	k.lastSent = longAgo
	k.tag = rrc.Optional[int]{}
}

// followSIB1 takes the SIB's entry, which is nil if SIB1 has none.
func (k *carrier) followSIB1(entry *scheduledSIB, now time.Duration) {
	var tag rrc.Optional[int]
	if entry == nil {
		k.lastUnlisted = now
	} else {
		tag = entry.valueTag
	}
	if tag != k.tag {
		k.tag = tag
		k.tagSince = now
	}
}

// noteSending notes that a segment is sent now. entry is nil if no SIB1 is known to list its SIB.
func (c *cell) noteSending(frame int, w *warning, sib *warningSIB, entry *scheduledSIB) sending {
	k := c.carrierOf(sib.role)
	t := sending{period: longestPeriodicity.Duration(), previous: k.lastSent, previousID: k.lastID, cameRound: longAgo}
	sameWindow := shortestPeriodicity.Duration() / 2
	if entry != nil {
		t.period = entry.Periodicity.Duration()
		sameWindow = t.period / 2
	}
	// A broadcast may wait for the next SIB1 and then for its window.
	lead := rrc.SIB1Period.Duration() + t.period

	// One empty window is no pause, as a cell may leave out every other.
	t.afterPause = c.now-k.lastSent > t.period*5/2
	if t.afterPause {
		k.roundBegan = c.now
		k.pagedFrom = max(c.now-c.paging.cycle(), k.lastSent) - lead
	}
	t.continues = w.frames > 0 && w.lastSent >= k.roundBegan && !t.afterPause

	earlier := w.segments[sib.Number]
	t.newWindow = earlier == nil || c.now-earlier.lastSent > sameWindow
	if earlier != nil && t.newWindow && earlier.lastSent >= k.roundBegan {
		t.cameRound = earlier.lastSent
		k.roundBegan = earlier.lastSent
		k.pagedFrom = max(k.pagedFrom, earlier.lastSent-lead)
	}

	t.pagedFrom = k.pagedFrom
	if entry != nil {
		// A phone that is paged before SIB1 lists the SIB finds nothing to read.
		t.pagedFrom = max(t.pagedFrom, k.lastUnlisted)
	}
	k.lastSent = c.now
	k.lastID = sib.warningID
	k.lastFrame = frame
	return t
}

// mayBeCutByStart reports whether the broadcast of a sending can have begun before the capture did.
func (c *cell) mayBeCutByStart(t sending) bool { return t.pagedFrom < c.heardSince }
