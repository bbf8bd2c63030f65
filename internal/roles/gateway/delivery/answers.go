package delivery

import (
	"cmp"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
)

// Answer takes a gNB's response to a request, or its Error Indication.
func (s *Session) Answer(request Request, answer free5gc.Message, now time.Time) {
	n := request.To
	if n.isSuperseded {
		n.isSuperseded = false
		for _, each := range s.known.Sessions {
			each.hasChanged = true // it is among their Holders again
		}
	}
	r := s.at(n)
	if !r.state.awaitsAnswer() || request.procedure != r.procedure {
		return
	}
	defer s.put(n, r)
	if request.number < r.first {
		// NGAP has no transaction id. If the gNB has ignored the earlier request, this is the answer
		// to the latest one and no other will come. Each repeat makes up for one that was ignored.
		r.repeatAt = atOnce
		return
	}

	outcome, cause := outcomeOf(answer)
	if r.state == releasing && r.asked != nil && outcome != refusal {
		outcome = clearance
	} else {
		r.cause = cause
	}
	r.on(outcome)
	r.planRepeat(n, outcome, now)
	switch {
	case r.state == established:
		r.has = r.asked
		if r.has == s.Wanted {
			s.commit()
		}
	case r.state == absent && outcome == acceptance:
		s.releases++
	}
}

// planRepeat says when to ask again after an answer.
func (r *record) planRepeat(n *Node, outcome event, now time.Time) {
	switch {
	case r.state == established, r.lacksTheCells(n):
		r.repeatAt = time.Time{}
	case outcome == clearance && r.clearedFor != r.asked:
		// It may have refused only because it had the session. That is worth one more try.
		r.clearedFor = r.asked
		r.repeatAt = atOnce
	case r.state == refused, r.procedure == release:
		r.repeatAt = now.Add(refusalDelay)
	default:
		r.repeatAt = atOnce
	}
}

func outcomeOf(answer free5gc.Message) (event, free5gc.Cause) {
	var cause free5gc.Cause
	switch m := answer.(type) {
	case *free5gc.ErrorIndication:
		cause = m.Cause
	case free5gc.SessionAnswer:
		if m.Header().Role == free5gc.Successful {
			return acceptance, cause
		}
		cause = m.Outcome().Cause
	}
	if cause == free5gc.UnknownSession {
		return unknownSession, cause
	}
	return refusal, cmp.Or(cause, free5gc.UnspecifiedFailure)
}

// lacksTheCells reports whether the gNB was asked only because it shares a tracking area with the wanted cells.
func (r *record) lacksTheCells(n *Node) bool {
	return r.state == refused && r.cause == free5gc.SessionAreaNotServed && !r.asked.covers(n)
}

// TimeOut notes that a request is unanswered, or could not be sent. Its answer still counts if it comes.
func (s *Session) TimeOut(request Request, now time.Time) {
	r := s.at(request.To)
	if !r.state.awaitsAnswer() || request.number != r.last {
		return
	}
	r.on(silence)
	delay := firstRepeatDelay << r.silences
	if delay < lastRepeatDelay {
		r.silences++
	}
	r.repeatAt = now.Add(delay)
	s.put(request.To, r)
}
