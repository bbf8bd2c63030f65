package schedule

import (
	"math"
	"time"

	"github.com/nrcast/nrcast/pws"
)

const (
	// The wait before a request that has failed is made again doubles from minRetry to maxRetry.
	minRetry = 2 * time.Second
	maxRetry = 32 * time.Second

	forever = math.MaxInt64
)

// A verdict is what a DU has last said of a notification.
type verdict int

const (
	undecided verdict = iota
	confirmed
	refused // or not answered
)

// An entry is what is known of one notification at the DU. It is kept for as long as
// the notification runs, or may still be on the air.
type entry struct {
	*pws.Notification
	started time.Duration
	// lastBy is the latest time at which a broadcast may begin, by the count that the core has asked for. A
	// warning with a count of one is given one period.
	lastBy time.Duration

	verdict verdict
	// wasRefused says that the DU has refused it at least once, so that it has begun late or missed broadcasts.
	wasRefused bool
	// lost says that its cell has failed or restarted.
	lost bool
	// queued says that it waits only for the end of another broadcast, which the DU has confirmed.
	queued bool
	// awaited is the request about it that the DU has yet to answer, or nil.
	awaited    *Request
	retryAt    time.Duration
	retryAfter time.Duration

	// clock is that of its DU. The times below are by that clock.
	clock      *frameClock
	onAirUntil airTime
	// dueAt is when its next broadcast is due. A repeater asks for that, and a delegator counts it.
	dueAt airTime
	// renewAt is when the DU's count runs out, for a warning that has to go on and so is then asked for again.
	renewAt airTime

	// countedOut says that it has ended by its count, and so needs no PWS Cancel unless the core sends one.
	countedOut bool
	// stoppedAfter is nil until the DU confirms a PWS Cancel. It is then the DU's number of broadcasts, or 0 if
	// the DU does not know.
	stoppedAfter *int
}

func newEntry(now time.Duration, n *pws.Notification, duClock *frameClock, primaryDuration time.Duration) *entry {
	e := &entry{Notification: n, started: now, lastBy: forever, clock: duClock, renewAt: forever}
	period, broadcasts := n.Repetition()
	switch {
	case n.Standing():
		e.lastBy = now + primaryDuration
	case broadcasts > 0:
		e.lastBy = now + time.Duration(max(broadcasts-1, 1))*clock.Duration(period)
	}
	return e
}

func (e *entry) mayBeOnAir(now time.Duration) bool {
	return e.awaited != nil || e.clock.at(now) < e.onAirUntil
}

// isFailing reports whether the DU has refused the notification, or is late with its answer.
func (e *entry) isFailing(now time.Duration) bool {
	isOverdue := e.awaited != nil && now-e.awaited.made >= overdueAfter
	return e.verdict == refused || isOverdue
}

// isNew reports whether the DU has yet to say anything of the notification.
func (e *entry) isNew() bool { return e.verdict == undecided }

// mayAsk reports whether a request about it can be made now.
func (e *entry) mayAsk(now time.Duration) bool { return e.awaited == nil && now >= e.retryAt }

// isPastHope reports whether a refused notification is due for another try, and its time for broadcasts is over.
func (e *entry) isPastHope(now time.Duration) bool {
	return e.Running() && e.verdict == refused && e.mayAsk(now) && now >= e.lastBy
}

func (e *entry) confirm() {
	e.verdict = confirmed
	e.retryAfter = 0
}

func (e *entry) refuse(now time.Duration) {
	e.verdict = refused
	e.wasRefused = true
	e.backOff(now)
}

func (e *entry) backOff(now time.Duration) {
	e.retryAfter = min(max(2*e.retryAfter, minRetry), maxRetry)
	e.retryAt = now + e.retryAfter
}
