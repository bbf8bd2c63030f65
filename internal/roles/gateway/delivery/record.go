package delivery

import (
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
)

// A requestNumber is a request's place in the order of asking.
type requestNumber uint64

// A record is what is known of one session at one gNB.
type record struct {
	state state
	// has is the version that an established gNB has, and that it keeps if it refuses the next. Nil is not known.
	has *Version

	// procedure is that of the latest request, and asked is what was wanted at the gNB then.
	procedure event
	asked     *Version
	// first is the number of that request, and last that of its latest repeat.
	first, last requestNumber
	// repeatAt is when to ask again. It is zero while that is not planned.
	repeatAt time.Time
	silences int
	// cause is that of the gNB's latest refusal.
	cause free5gc.Cause
	// clearedFor is the version for which it was last made to release what it had.
	clearedFor *Version
}

// atOnce is a time that has always come.
var atOnce = time.Unix(0, 0)

func (r *record) on(e event) { r.state = r.state.after(e) }

func (r *record) isDue(now time.Time) bool { return !r.repeatAt.IsZero() && !now.Before(r.repeatAt) }

// at returns the record of a node. That of an absent one counts only once it is put into records.
func (s *Session) at(n *Node) *record {
	if r := s.records[n]; r != nil {
		return r
	}
	return &record{state: absent}
}

func (s *Session) put(n *Node, r *record) {
	s.hasChanged = true
	if r.state == absent {
		delete(s.records, n)
	} else {
		s.records[n] = r
	}
}

func (s *Session) mayHold(n *Node) bool { return s.at(n).state.mayHold() }

// doubt voids the answers that a node has given or still owes.
func (s *Session) doubt(n *Node) {
	r := s.at(n)
	s.put(n, &record{state: r.state.after(doubt), asked: r.asked, repeatAt: atOnce})
}

// assume notes that a node may have the session, though it is not known to have been asked.
func (s *Session) assume(n *Node) {
	if !s.mayHold(n) {
		s.put(n, &record{state: unknown, repeatAt: atOnce})
	}
}

func (s *Session) suspect(n *Node) {
	if r := s.at(n); !r.state.mayHold() {
		r.on(suspicion)
		s.put(n, r)
	}
}
