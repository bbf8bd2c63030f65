package delivery

import (
	"bytes"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
)

// A Request is a message for one gNB. What comes of it goes to [Session.Answer] or [Session.TimeOut].
type Request struct {
	To      *Node
	Message free5gc.Message

	procedure event
	number    requestNumber
}

// NextPlan returns when Plan has something to do, or zero if that takes another event.
func (s *Session) NextPlan() time.Time {
	if s.hasChanged {
		return atOnce
	}
	return s.planAt
}

// Plan returns the requests that close the difference between what is wanted and what is
// known, and counts them as sent. isStored says that Wanted and Holders are on the disk.
func (s *Session) Plan(now time.Time, isStored bool) []Request {
	if !now.Before(s.SweepUntil) {
		s.SweepUntil = time.Time{}
	}
	s.planAt = s.SweepUntil

	var requests []Request
	for _, n := range s.known.Nodes {
		if !n.IsConnected() {
			continue
		}
		r := s.at(n)
		want := s.wantedAt(n)
		procedure := s.choose(r, want, now)
		waitsForStore := procedure == setup && !r.state.mayHold() && !isStored
		if procedure != "" && !waitsForStore {
			requests = append(requests, s.ask(n, r, procedure, want))
		}
		if r.repeatAt.After(now) && (s.planAt.IsZero() || r.repeatAt.Before(s.planAt)) {
			s.planAt = r.repeatAt
		}
	}
	s.hasChanged = false
	return requests
}

// choose returns the procedure that brings a gNB nearer to the wanted version, or nothing if it is time to wait.
func (s *Session) choose(r *record, want *Version, now time.Time) event {
	if want == nil {
		return chooseUnwanted(r, now)
	}
	isNews := r.asked != want
	switch r.state {
	case absent, suspected, sweeping:
		return setup
	case settingUp, replacing, refused:
		return onlyIf(isNews || r.isDue(now), setup)
	case established:
		return onlyIf(r.has != want, modification)
	case modifying:
		return onlyIf(isNews || r.isDue(now), modification)
	case unknown:
		return onlyIf(r.isDue(now), setup)
	case outdated, releasing:
		// What it has instead may reach ground that is no longer wanted. So that goes.
		if isNews {
			return setup
		}
		return onlyIf(r.isDue(now) && !s.isOnTrial, release)
	}
	return ""
}

func chooseUnwanted(r *record, now time.Time) event {
	switch r.state {
	case absent, refused, sweeping:
		return ""
	case unknown, releasing:
		return onlyIf(r.isDue(now), release)
	default:
		return release
	}
}

func onlyIf(condition bool, procedure event) event {
	if condition {
		return procedure
	}
	return ""
}

func (s *Session) ask(n *Node, r *record, procedure event, want *Version) Request {
	s.known.requests++
	r.last = s.known.requests
	isRepeat := r.state.awaitsAnswer() && r.procedure == procedure && r.asked == want
	if !isRepeat {
		r.first = r.last
		r.silences = 0
	}
	if r.state != established {
		r.has = nil
	}
	r.procedure = procedure
	r.asked = want
	r.repeatAt = time.Time{}
	r.on(procedure)
	s.put(n, r)
	return Request{To: n, Message: s.messageOf(r), procedure: procedure, number: r.last}
}

func (s *Session) messageOf(r *record) free5gc.Message {
	switch r.procedure {
	case setup:
		return r.asked.SetupRequest()
	case modification:
		request := &free5gc.BroadcastSessionModificationRequest{SessionID: s.ID, Area: r.asked.Area}
		if r.has == nil || !bytes.Equal(r.has.Transfer, r.asked.Transfer) {
			request.Transfer = r.asked.Transfer
		}
		return request
	default:
		return &free5gc.BroadcastSessionReleaseRequest{SessionID: s.ID, Cause: free5gc.ReleasedByCore}
	}
}

// SetupRequest returns the request that gives the version to a gNB.
func (v *Version) SetupRequest() *free5gc.BroadcastSessionSetupRequest {
	return &free5gc.BroadcastSessionSetupRequest{
		SessionID: v.SessionID,
		Slice:     v.Slice,
		Area:      v.Area,
		Transfer:  v.Transfer,
	}
}
