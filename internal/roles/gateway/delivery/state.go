// Package delivery decides what to ask of each gNB about each MBS broadcast session. It
// compares what is wanted with what is known, and has no lock, clock or I/O.
package delivery

import (
	"fmt"
	"time"
)

// A state is what is known of one session at one gNB. These invariants hold:
//
//   - A gNB that may have the session is in a state for which mayHold is true, and only its own
//     answer takes it out of those. Silence and the end of an association never do.
//   - A gNB enters those states only once it is stored with the session, so a crash loses none.
//   - A gNB that is away is absent or unknown.
//   - Only an answer to the latest request, or to a repeat of it, changes the state.
type state string

const (
	absent      state = "absent"      // it does not have the session
	settingUp   state = "setting up"  // it had nothing, and owes the answer to a Setup
	refused     state = "refused"     // it has turned a version down, and has nothing
	established state = "established" // it has confirmed a version
	modifying   state = "modifying"   // it has some version, and owes the answer to a Modification
	unknown     state = "unknown"     // it may have any version, or none
	replacing   state = "replacing"   // it may have any version, and owes the answer to a Setup
	outdated    state = "outdated"    // it has turned a change down, and may have an earlier version
	releasing   state = "releasing"   // it may have any version, and owes the answer to a Release

	// A gNB can have a session from a run of the gateway whose files are lost. So one that
	// is not known to have it gets a single Release too, on which nothing depends.
	suspected state = "suspected" // it is to get that Release
	sweeping  state = "sweeping"  // it has been sent it
)

// An event is a request, an answer, or something else that changes what is known.
type event string

const (
	setup        event = "setup"
	modification event = "modification"
	release      event = "release"

	acceptance     event = "acceptance"
	refusal        event = "refusal"
	unknownSession event = "unknown session" // a refusal with that cause
	silence        event = "silence"
	clearance      event = "clearance" // an outdated gNB has released what it had

	doubt     event = "doubt"     // the association has ended, or the gNB has changed
	suspicion event = "suspicion" // the session is stopped
	reversal  event = "reversal"  // the version that the gNB has kept is wanted again
)

// transitions has the state to which each event leads. Any other pair cannot happen.
var transitions = map[state]map[event]state{
	absent: {setup: settingUp, doubt: absent, suspicion: suspected},
	settingUp: {
		acceptance: established, refusal: refused, unknownSession: refused, silence: settingUp,
		setup: replacing, release: releasing, doubt: unknown,
	},
	refused:     {setup: settingUp, doubt: absent, suspicion: suspected},
	established: {modification: modifying, release: releasing, doubt: unknown},
	modifying: {
		acceptance: established, refusal: outdated, unknownSession: unknown, silence: modifying,
		modification: modifying, release: releasing, doubt: unknown,
	},
	unknown: {setup: replacing, release: releasing, doubt: unknown},
	replacing: {
		acceptance: established, refusal: outdated, unknownSession: outdated, silence: replacing,
		setup: replacing, release: releasing, doubt: unknown,
	},
	outdated: {setup: replacing, release: releasing, doubt: unknown, reversal: established},
	releasing: {
		acceptance: absent, refusal: unknown, unknownSession: absent, clearance: refused, silence: releasing,
		setup: replacing, release: releasing, doubt: unknown,
	},
	suspected: {setup: replacing, release: sweeping, doubt: absent, suspicion: suspected},
	sweeping: {
		acceptance: absent, refusal: absent, unknownSession: absent, silence: absent,
		setup: replacing, doubt: absent, suspicion: suspected,
	},
}

func (s state) after(e event) state {
	next, isPossible := transitions[s][e]
	if !isPossible {
		panic(fmt.Sprintf("delivery: %s in state %s", e, s))
	}
	return next
}

func (s state) mayHold() bool { return s != absent && s != refused && s != suspected && s != sweeping }

func (s state) awaitsAnswer() bool { return transitions[s][acceptance] != "" }

const (
	// After a request has timed out, its repeat waits from firstRepeatDelay to lastRepeatDelay, doubling.
	firstRepeatDelay = time.Second
	lastRepeatDelay  = 16 * time.Second
	// refusalDelay is how long a gNB is left alone after it has refused a Setup or a Release.
	refusalDelay = time.Minute
	// sweepTime is how long a Release goes to every gNB that joins, if it is not sure which have the session.
	sweepTime = 24 * time.Hour
	// rejoinTime is how long a gNB that has left without a session is expected back.
	rejoinTime = 24 * time.Hour
)
