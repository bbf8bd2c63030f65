package schedule

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// A repeater drives a cell of OCUDU's DU, which holds one request for each SIB and cannot
// stop it. So each request is for one broadcast, and has all that is due in its SIB.
type repeater struct {
	cell     *cell
	du       *DU
	timing   Timing
	channels []*sibChannel // SIB6 first
}

// A sibChannel is one warning SIB of the cell.
type sibChannel struct {
	sib         rrc.SIBType
	periodicity rrc.Frames
	turn        *turn // nil between broadcasts
}

// A turn is one broadcast of some notifications.
type turn struct {
	entries   []*entry
	confirmed bool
	ends      time.Duration
	// joinBy is until when a new warning may start the turn anew, which a stream of them must not do for ever.
	joinBy time.Duration
	// again says that it takes a second request, because its segments were too many to be listed twice.
	again bool
}

func newRepeater(c *cell, du *DU, timing Timing) *repeater {
	return &repeater{cell: c, du: du, timing: timing, channels: []*sibChannel{
		{sib: rrc.TypeSIB6, periodicity: timing.SIB6},
		{sib: rrc.TypeSIB7, periodicity: timing.SIB7},
		{sib: rrc.TypeSIB8, periodicity: timing.SIB8},
	}}
}

func (r *repeater) step(now time.Duration) {
	for _, channel := range r.channels {
		if t := channel.turn; t != nil && t.confirmed && now >= t.ends {
			r.endTurn(now, channel)
		}
		r.cell.warnings.Expire(clock.Slots(now))

		due := r.due(now, channel.sib)
		switch {
		case len(due) == 0:
		case channel.turn == nil:
			r.begin(now, channel, &turn{entries: longestFit(due)})
		case channel.turn.confirmed:
			r.admitNew(now, channel, due)
		}
	}
}

// due returns the entries that are ready for a broadcast in a SIB, the longest waiting first.
func (r *repeater) due(now time.Duration, sib rrc.SIBType) []*entry {
	var due []*entry
	for _, e := range r.cell.entries {
		if e.SIB != sib || !e.Due(clock.Slots(now)) || !e.mayAsk(now) {
			continue
		}
		primary := r.awaitedPrimary(e)
		e.queued = primary != nil && primary.verdict == confirmed
		if primary == nil {
			due = append(due, e)
		}
	}
	return due
}

// awaitedPrimary returns the primary notification that every UE has to get before e, or nil. A UE
// that reads SIB7 first discards SIB6 (TS 23.041 §9.1.3.5.4). A refused one holds nothing up.
func (r *repeater) awaitedPrimary(e *entry) *entry {
	if !r.cell.warnings.AwaitsPrimary(e.Notification) {
		return nil
	}
	for _, other := range r.cell.running(e.Key) {
		if other.Standing() && other.verdict != refused {
			return other
		}
	}
	return nil
}

// longestFit returns as many of the first entries as one request holds. pws has refused any that is too large alone.
func longestFit(entries []*entry) []*entry {
	count := 1
	for count < len(entries) && fitsRequest(segmentsOf(entries[:count+1])) {
		count++
	}
	return entries[:count]
}

// admitNew starts the turn anew with the warnings that have never been on the air, if they fit beside it.
func (r *repeater) admitNew(now time.Duration, channel *sibChannel, due []*entry) {
	current := channel.turn
	fresh := slices.DeleteFunc(due, func(e *entry) bool { return e.verdict != undecided })
	if len(fresh) == 0 {
		return
	}

	kept := stillRunning(current.entries)
	together := slices.Concat(kept, fresh)
	switch {
	case len(kept) == 0:
		r.begin(now, channel, &turn{entries: longestFit(fresh)})
	case now < current.joinBy && fitsRequest(segmentsOf(together)):
		r.begin(now, channel, &turn{entries: together, joinBy: current.joinBy})
	default:
		for _, e := range fresh {
			e.queued = true
		}
	}
}

func stillRunning(entries []*entry) []*entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return !e.Running() })
}

// begin makes the first request of a turn.
func (r *repeater) begin(now time.Duration, channel *sibChannel, t *turn) {
	segments := segmentsOf(t.entries)
	if longer := lengthened(segments, channel.periodicity); fitsRequest(longer) {
		segments = longer
	} else {
		t.again = true
	}
	r.ask(now, channel, t, segments)
}

func (r *repeater) ask(now time.Duration, channel *sibChannel, t *turn, segments [][]byte) {
	channel.turn = t
	lasts := (r.timing.PagingCycle + rrc.Frames(len(segments))*channel.periodicity).Duration()
	done := func(now time.Duration, result outcome) { r.takeOutcome(now, channel, result, lasts) }
	request := Request{Kind: WriteReplace, SIB: channel.sib, Segments: segments, Period: time.Second, Broadcasts: 1}
	r.du.ask(now, request, &part{cell: r.cell, entries: t.entries, done: done})
}

// takeOutcome takes the answer to the request of a channel's turn, whose broadcast lasts so long.
func (r *repeater) takeOutcome(now time.Duration, channel *sibChannel, result outcome, lasts time.Duration) {
	t := channel.turn
	for _, e := range t.entries {
		if result.listed || !result.answered {
			e.onAirUntil = now + lasts + r.timing.Window + schedulingAhead
		}
		if result.listed {
			e.confirm()
		} else {
			e.refuse(now)
		}
	}
	if !result.listed {
		channel.turn = nil
		return
	}

	t.confirmed = true
	t.ends = now + lasts
	if t.joinBy == 0 {
		t.joinBy = t.ends
	}
}

// endTurn counts the broadcast, and sends its warnings to the back of the queue.
func (r *repeater) endTurn(now time.Duration, channel *sibChannel) {
	ended := channel.turn
	channel.turn = nil
	running := stillRunning(ended.entries)
	if ended.again && len(running) > 0 {
		r.ask(now, channel, &turn{entries: running, joinBy: ended.joinBy}, segmentsOf(running))
		return
	}

	for _, e := range running {
		r.cell.warnings.Broadcasted(clock.Slots(now), e.Notification)
	}
	others := slices.DeleteFunc(r.cell.entries, func(e *entry) bool { return slices.Contains(running, e) })
	r.cell.entries = slices.Concat(others, running)
}
