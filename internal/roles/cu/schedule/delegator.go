package schedule

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

const (
	// primaryPeriod is the repetition period that F1AP is given for a primary notification, which has none in NGAP.
	primaryPeriod = time.Second
	// maxBroadcasts is the largest Number of Broadcasts Requested (TS 38.473 §9.3.1.60).
	maxBroadcasts = 65535
	// overrun is how long a DU may go on after the time that its count should take, when its cell is crowded.
	overrun = 15 * time.Minute
)

// A delegator drives a cell of a DU that follows TS 38.473 §8.5. The DU is given each
// notification once, with its period and count, and a PWS Cancel to end it early.
type delegator struct {
	cell *cell
	du   *DU
}

// newDelegator first has the DU stop all that the cell has from before, which nobody would cancel otherwise.
func newDelegator(now time.Duration, c *cell, du *DU) *delegator {
	cancelAll(now, c, du)
	return &delegator{cell: c, du: du}
}

func cancelAll(now time.Duration, c *cell, du *DU) {
	earlier := slices.Clone(c.entries)
	done := func(now time.Duration, result outcome) { takeCancelOutcome(now, earlier, result) }
	du.ask(now, Request{Kind: CancelAll}, &part{cell: c, entries: earlier, onOutcome: done})
}

func (d *delegator) step(now time.Duration) {
	for _, e := range d.cell.entries {
		d.count(now, e)
	}
	for _, e := range d.cell.entries { // cancels go first, as they make room
		if !e.Running() && !e.countedOut && e.mayAsk(now) && e.mayBeOnAir(now) {
			d.cancel(now, e)
		}
	}
	for _, e := range d.cell.entries {
		needsRequest := e.verdict != confirmed || e.clock.at(now) >= e.renewAt
		if e.Running() && needsRequest && e.mayAsk(now) {
			d.start(now, e)
		}
	}
}

// count tells package pws of each broadcast that the DU must have made by its frames, so that pws ends the warning
// when its count is reached.
func (d *delegator) count(now time.Duration, e *entry) {
	if !e.Running() || e.verdict != confirmed || e.clock.at(now) < e.dueAt {
		return
	}
	period, _ := repetitionOf(e)
	e.dueAt += airTime(max(period, time.Second))
	d.cell.warnings.Broadcasted(clock.Slots(now), e.Notification)
	if e.Standing() {
		d.cell.warnings.Expire(clock.Slots(now))
	}
	e.countedOut = !e.Running()
}

// repetitionOf returns the period and the number of broadcasts of a notification, from its start.
func repetitionOf(e *entry) (time.Duration, int) {
	if e.Standing() {
		return primaryPeriod, min(max(1, int((e.lastBy-e.started)/primaryPeriod)), maxBroadcasts)
	}
	period, broadcasts := e.Repetition()
	return clock.Duration(period), broadcasts
}

func (d *delegator) start(now time.Duration, e *entry) {
	period, broadcasts := repetitionOf(e)
	// A retry leaves out the broadcasts that were missed, so that it ends in time.
	if broadcasts > 0 && period > 0 && e.verdict != confirmed {
		broadcasts = max(1, broadcasts-int((now-e.started)/period))
	}

	isEndless := broadcasts == 0
	// 0 means "until cancelled" only for SIB8 (TS 38.473 §8.5.1.2).
	if isEndless && e.SIB != rrc.TypeSIB8 {
		broadcasts = maxBroadcasts
	}

	done := func(now time.Duration, result outcome) {
		// Whatever the DU has answered, it has been sent the warning, and so has to be sent the cancel.
		countedOutAt := e.clock.latest(now) + airTime(time.Duration(broadcasts)*period)
		e.onAirUntil = forever
		if broadcasts > 0 {
			e.onAirUntil = countedOutAt + airTime(overrun)
		}
		if !result.done {
			e.refuse(now)
			return
		}
		e.confirm()
		e.dueAt = e.clock.at(now) + airTime(max(period, time.Second))
		if broadcasts > 0 && (isEndless || e.Standing()) { // the core can prolong a primary notification
			e.renewAt = countedOutAt
		}
	}
	request := Request{
		Kind: WriteReplace, Key: e.Key, SIB: e.SIB, Segments: e.Messages, Period: period, Broadcasts: broadcasts,
	}
	d.du.ask(now, request, &part{cell: d.cell, entries: []*entry{e}, onOutcome: done})
}

// cancel stops the warning of an entry. PWS Cancel names no SIB, so it stops both notifications of an ETWS warning.
func (d *delegator) cancel(now time.Duration, ended *entry) {
	isWithDU := func(e *entry) bool { return e.mayBeOnAir(now) }
	if slices.ContainsFunc(d.cell.running(ended.Key), isWithDU) {
		// A cancel would stop the running notification with this key too, so its later cancel has to do for both.
		ended.onAirUntil = 0
		return
	}

	var entries []*entry
	for _, e := range d.cell.entries {
		if e.Key == ended.Key && !e.Running() && e.awaited == nil {
			entries = append(entries, e)
		}
	}
	done := func(now time.Duration, result outcome) { takeCancelOutcome(now, entries, result) }
	d.du.ask(now, Request{Kind: Cancel, Key: ended.Key}, &part{cell: d.cell, entries: entries, onOutcome: done})
}

// takeCancelOutcome takes the answer to a PWS Cancel. A cell that it leaves out had nothing to stop.
func takeCancelOutcome(now time.Duration, entries []*entry, result outcome) {
	for _, e := range entries {
		if !result.answered {
			e.backOff(now)
			continue
		}
		e.onAirUntil = 0
		if result.done {
			e.stoppedAfter = &result.broadcasts
		}
	}
}
