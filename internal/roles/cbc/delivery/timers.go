package delivery

import "time"

// The timers of the Write-Replace Warning and PWS Cancel procedures.
const (
	// responseTimeout is how long a response is awaited, unless the request is known to have failed.
	responseTimeout = 4 * time.Second
	// The wait before a request is repeated doubles from minRepeatWait to maxRepeatWait.
	minRepeatWait = time.Second
	maxRepeatWait = 16 * time.Second
	// refusalHold is how long a refusal is taken to stand, unless something changes at the node.
	refusalHold = 3 * time.Minute
	// requestLifetime is how long an unanswered request may take to reach its node. SCTP gives a peer up sooner.
	requestLifetime = 30 * time.Second
	// beamRefresh is how long a response about mapped cells is trusted. A beam of 50 km passes in 7 s.
	beamRefresh = 2 * time.Second
	// rosterLag is how far the roster is allowed to be behind a response.
	rosterLag = 500 * time.Millisecond
)

// repeatWait returns the wait after so many tries.
func repeatWait(tries int) time.Duration {
	wait := minRepeatWait
	for ; tries > 1 && wait < maxRepeatWait; tries-- {
		wait *= 2
	}
	return wait
}

// timeout returns when the attempt is to be repeated. silence is how long it waits if no failure is known.
func (a *attempt) timeout(silence time.Duration) time.Time {
	wait := silence
	switch {
	case a.rejected:
		wait = min(time.Duration(a.tries)*maxRepeatWait, refusalHold)
	case a.fault != "":
		wait = repeatWait(a.tries)
	}
	return a.askedAt.Add(wait)
}
