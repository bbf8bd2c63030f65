package schedule

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/rrc"
)

// A repeater drives a cell of OCUDU's DU, which holds one request for each SIB and cannot
// stop it. So each request is for one broadcast, and has all that is due in its SIB.
type repeater struct {
	cell     *cell
	du       *DU
	timing   Timing
	channels []*sibChannel // SIB6 first
	// followsFrames says that the DU has reported a frame number, so that its clock is no longer the wall clock.
	followsFrames bool
}

// A sibChannel is one warning SIB of the cell.
type sibChannel struct {
	sib         rrc.SIBType
	periodicity Periodicity
	current     *broadcast // nil between broadcasts
	// held has the entries that the DU may be sending in this SIB: those of the last request that it has
	// confirmed, and of any unanswered one since.
	held []*entry
	// onAirFor is how long those stay on the air.
	onAirFor airTime
}

// A broadcast is one pass of some notifications through a SIB, long enough to reach every UE.
type broadcast struct {
	entries   []*entry
	confirmed bool
	// ends is when every UE has had all its segments.
	ends  airTime
	lasts airTime
	// joinBy is until when a new warning may restart the broadcast to join it. Without a limit, a stream of new
	// warnings would keep it from ending.
	joinBy airTime
	// again says that a second request has to follow, because the segments were too many to be [lengthened] in
	// one.
	again bool
}

func newRepeater(c *cell, du *DU, timing Timing) *repeater {
	r := &repeater{cell: c, du: du, timing: timing}
	for i, sib := range rrc.WarningSIBs() {
		r.channels = append(r.channels, &sibChannel{sib: sib, periodicity: timing.Periodicities[i]})
	}
	return r
}

func (r *repeater) step(now time.Duration) {
	if !r.followsFrames && r.du.ReportsTime() {
		r.followsFrames = true
		r.beginAnew(now)
	}
	for _, channel := range r.channels {
		if b := channel.current; b != nil && b.confirmed && r.du.clock.at(now) >= b.ends {
			r.endBroadcast(now, channel)
		}
		r.cell.warnings.Expire(clock.Slots(now))

		due := r.due(now, channel.sib)
		switch {
		case len(due) == 0:
		case r.awaitsGap(now, channel) && !slices.ContainsFunc(due, (*entry).isNew):
		case channel.current == nil:
			r.begin(now, channel, &broadcast{entries: longestFit(due)})
		case channel.current.confirmed:
			r.admitNew(now, channel, due)
		}
	}
}

// beginAnew counts the running broadcasts from the DU's first frame report. Over ZeroMQ a DU has no frames until a
// UE connects, and only then begins what it has been given.
func (r *repeater) beginAnew(now time.Duration) {
	began := r.du.clock.latest(now)
	for _, channel := range r.channels {
		for _, e := range channel.held {
			e.onAirUntil = began + channel.onAirFor
		}
		if b := channel.current; b != nil && b.confirmed {
			b.ends = began + b.lasts
		}
	}
	r.linger(now)
}

// awaitsGap reports whether repeats have to wait because an ended warning is still on the air in another SIB. Such
// a DU drops it only when all the cell's broadcasts are over at once.
func (r *repeater) awaitsGap(now time.Duration, own *sibChannel) bool {
	hasEnded := func(e *entry) bool { return !e.Running() && e.mayBeOnAir(now) }
	lingers := func(channel *sibChannel) bool { return channel != own && slices.ContainsFunc(channel.held, hasEnded) }
	return r.timing.Lingers && slices.ContainsFunc(r.channels, lingers)
}

// due returns the entries that are ready for a broadcast in a SIB, the longest waiting first.
func (r *repeater) due(now time.Duration, sib rrc.SIBType) []*entry {
	var due []*entry
	for _, e := range r.cell.entries {
		// A repeat waits for the wall clock too. The core expects the count to last until the expiry, however fast
		// the DU runs.
		isDue := r.du.clock.at(now) >= e.dueAt && e.Due(clock.Slots(now))
		if e.SIB != sib || !isDue || !e.mayAsk(now) {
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

// admitNew starts the broadcast anew with the warnings that have never been on the air, if they fit beside it.
func (r *repeater) admitNew(now time.Duration, channel *sibChannel, due []*entry) {
	current := channel.current
	fresh := slices.DeleteFunc(due, func(e *entry) bool { return !e.isNew() })
	if len(fresh) == 0 {
		return
	}

	kept := stillRunning(current.entries)
	together := slices.Concat(kept, fresh)
	switch {
	case len(kept) == 0:
		r.begin(now, channel, &broadcast{entries: longestFit(fresh)})
	case r.du.clock.at(now) < current.joinBy && fitsRequest(segmentsOf(together)):
		r.begin(now, channel, &broadcast{entries: together, joinBy: current.joinBy})
	default:
		for _, e := range fresh {
			e.queued = true
		}
	}
}

func stillRunning(entries []*entry) []*entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return !e.Running() })
}

// begin makes the first request of a broadcast.
func (r *repeater) begin(now time.Duration, channel *sibChannel, b *broadcast) {
	segments := segmentsOf(b.entries)
	if longer := lengthened(segments, channel.periodicity.Least); fitsRequest(longer) {
		segments = longer
	} else {
		b.again = true
	}
	r.ask(now, channel, b, segments)
}

func (r *repeater) ask(now time.Duration, channel *sibChannel, b *broadcast, segments [][]byte) {
	channel.current = b
	request := Request{
		Kind: WriteReplace, Key: b.entries[0].Key, SIB: channel.sib, Segments: segments,
		Period: time.Second, Broadcasts: 1,
	}
	done := func(now time.Duration, result outcome) { r.takeOutcome(now, channel, result, len(segments)) }
	r.du.ask(now, request, &part{cell: r.cell, entries: b.entries, onOutcome: done})
}

// takeOutcome takes the answer to the request of a channel's broadcast, which has listed so many segments.
func (r *repeater) takeOutcome(now time.Duration, channel *sibChannel, result outcome, listed int) {
	b := channel.current
	began := r.du.clock.latest(now)
	lasts := ocudu.BroadcastFrames(r.timing.PagingCycle, channel.periodicity.Most, listed)
	if result.done || !result.answered {
		channel.onAirFor = airTime(lasts.Duration() + r.timing.Window + schedulingAhead)
		r.noteOnAir(now, channel, result, began+channel.onAirFor)
	}
	if !result.done {
		for _, e := range b.entries {
			e.refuse(now)
		}
		channel.current = nil
		return
	}

	for _, e := range b.entries {
		if e.verdict != confirmed {
			e.dueAt = r.du.clock.at(now) // its repeats count from here
		}
		e.confirm()
	}
	// If the periodicity is not known, the list was lengthened for the shortest. The broadcast is complete once
	// every UE has had each segment, which may be long before the list ends.
	distinct := len(segmentsOf(b.entries))
	needed := sib1Delay + ocudu.BroadcastFrames(r.timing.PagingCycle, channel.periodicity.Most, distinct)
	b.confirmed = true
	b.lasts = airTime(min(lasts, needed).Duration())
	b.ends = began + b.lasts
	if b.joinBy == 0 {
		b.joinBy = b.ends
	}
}

// noteOnAir notes until when the entries of a channel's broadcast may be on the air.
func (r *repeater) noteOnAir(now time.Duration, channel *sibChannel, result outcome, until airTime) {
	if result.done {
		channel.held = nil // an unanswered request may not have replaced them
	}
	for _, e := range channel.current.entries {
		e.onAirUntil = until
		if !slices.Contains(channel.held, e) {
			channel.held = append(channel.held, e)
		}
	}
	r.linger(now)
}

// linger extends all the cell's broadcasts to the end of the latest, if the DU takes them off the air only
// together.
func (r *repeater) linger(now time.Duration) {
	if !r.timing.Lingers {
		return
	}

	var until airTime
	var onAir []*entry
	for _, c := range r.channels {
		c.held = slices.DeleteFunc(c.held, func(e *entry) bool { return !e.mayBeOnAir(now) })
		onAir = append(onAir, c.held...)
	}
	for _, e := range onAir {
		until = max(until, e.onAirUntil)
	}
	for _, e := range onAir {
		e.onAirUntil = until
	}
}

// endBroadcast counts the broadcast, and sends its warnings to the back of the queue.
func (r *repeater) endBroadcast(now time.Duration, channel *sibChannel) {
	ended := channel.current
	channel.current = nil
	running := stillRunning(ended.entries)
	if ended.again && len(running) > 0 {
		r.ask(now, channel, &broadcast{entries: running, joinBy: ended.joinBy}, segmentsOf(running))
		return
	}

	for _, e := range running {
		r.cell.warnings.Broadcasted(clock.Slots(now), e.Notification)
		period, _ := e.Repetition()
		e.dueAt = max(e.dueAt+airTime(clock.Duration(period)), r.du.clock.at(now))
		// The core counts on a warning to end in time, so the broadcasts that it has missed are not made up.
		if e.wasRefused && e.Running() && !e.Standing() && now+clock.Duration(period) > e.lastBy {
			r.cell.warnings.Drop(clock.Slots(now), e.Notification)
		}
	}
	others := slices.DeleteFunc(r.cell.entries, func(e *entry) bool { return slices.Contains(running, e) })
	r.cell.entries = slices.Concat(others, running)
}
