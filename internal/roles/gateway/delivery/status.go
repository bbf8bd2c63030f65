package delivery

import (
	"cmp"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/transport/namf"
)

// A Status is how a session stands at one gNB.
type Status struct {
	*Node
	Entry namf.ContextNode
	// LacksTheCells says that the gNB has refused, as the wanted cells of its tracking area are another's.
	LacksTheCells bool
}

// Statuses returns the gNBs that should have the session, or may have it. On air means that the gNB has set it up.
func (s *Session) Statuses() []Status {
	var statuses []Status
	for _, n := range s.known.Nodes {
		r := s.at(n)
		want := s.wantedAt(n)
		if want == nil && !r.state.mayHold() {
			continue
		}

		entry := namf.ContextNode{Node: n.ID.String(), State: namf.SessionUnconfirmed}
		entry.NotYetStopped = r.state.mayHold() && (s.Wanted == nil || !s.Wanted.MayCover(n))
		switch {
		case !n.IsConnected():
			entry.State = namf.SessionNodeAway
		case r.state == established && r.has == s.Wanted:
			entry.State = namf.SessionOnAir
		case r.state == refused, r.state == outdated, r.state == unknown:
			entry.State = namf.SessionRefused
			entry.Detail = r.cause.String()
		case r.state.awaitsAnswer():
			entry.Detail = "no answer"
		}
		statuses = append(statuses, Status{Node: n, Entry: entry, LacksTheCells: r.lacksTheCells(n)})
	}
	slices.SortStableFunc(statuses, func(a, b Status) int { return cmp.Compare(a.ID.ID, b.ID.ID) })
	return statuses
}

// State says whether the session is wanted.
func (s *Session) State() namf.ContextState {
	switch {
	case s.Wanted == nil:
		return namf.ContextStopping
	case s.isOnTrial && s.previous == nil:
		return namf.ContextStarting
	}
	return namf.ContextRunning
}

// AwaitsAnswers reports whether a gNB owes one.
func (s *Session) AwaitsAnswers() bool { return s.hasRecord(state.awaitsAnswer) }

// MayBeOnAir reports whether the session is wanted, or a gNB has yet to confirm its end.
func (s *Session) MayBeOnAir() bool { return s.Wanted != nil || s.hasRecord(state.mayHold) }

// IsOver reports whether no gNB has the session, or is to be sent its release when it joins.
func (s *Session) IsOver(now time.Time) bool { return !s.MayBeOnAir() && !now.Before(s.SweepUntil) }

// Releases returns how many gNBs have confirmed a Release since the last Stop.
func (s *Session) Releases() int { return s.releases }

func (s *Session) hasRecord(match func(state) bool) bool {
	for _, r := range s.records {
		if match(r.state) {
			return true
		}
	}
	return false
}
