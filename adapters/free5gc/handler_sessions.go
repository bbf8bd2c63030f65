package free5gc

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

var errTMGIInUse = errors.New("a session with another NID has the TMGI, and phones could not tell the two apart")

// executeSession carries out a request about an MBS broadcast session (§8.17). It
// returns the response that is sent unless there is an error.
func (h *Handler) executeSession(now rrc.Slot, request Message, notify *Diagnostics) (Message, error) {
	outcome := SessionOutcome{Diagnostics: notify}
	switch m := request.(type) {
	case *BroadcastSessionSetupRequest:
		// A setup of a running session replaces it, as a second AMF may send one.
		outcome.SessionID = m.SessionID
		err := h.setSessionArea(now, m.SessionID, m.Area)
		return &BroadcastSessionSetupResponse{SessionOutcome: outcome}, err

	case *BroadcastSessionModificationRequest:
		outcome.SessionID = m.SessionID
		err := h.modifySession(now, m)
		return &BroadcastSessionModificationResponse{SessionOutcome: outcome}, err

	case *BroadcastSessionReleaseRequest:
		outcome.SessionID = m.SessionID
		if err := h.releaseSession(now, m.SessionID); err != nil {
			h.report(err) // a release has no failure message
		}
		return &BroadcastSessionReleaseResponse{SessionOutcome: outcome}, nil
	}
	panic("free5gc: no code executes the broadcast request " + Name(request))
}

func (h *Handler) modifySession(now rrc.Slot, request *BroadcastSessionModificationRequest) error {
	if err := h.checkRunning(request.SessionID); err != nil {
		return err
	}
	if request.Area == nil {
		return nil
	}
	return h.setSessionArea(now, request.SessionID, request.Area)
}

func (h *Handler) releaseSession(now rrc.Slot, id SessionID) error {
	if err := h.checkRunning(id); err != nil {
		return err
	}
	return h.node.StopSession(now, id.TMGI)
}

func (h *Handler) checkRunning(id SessionID) error {
	if session, running := h.node.Session(id.TMGI); !running || session.NID != id.NID {
		return fmt.Errorf("%w: %s", mbsarea.ErrUnknownSession, id.TMGI)
	}
	return nil
}

// setSessionArea starts a session in an area, or moves a running one there. What
// else the host has set for a running session stays.
func (h *Handler) setSessionArea(now rrc.Slot, id SessionID, area ServiceArea) error {
	locations, err := area.locations()
	if err != nil {
		return err
	}

	session, running := h.node.Session(id.TMGI) // empty for a new session
	if running && session.NID != id.NID {
		return fmt.Errorf("%w: %s", errTMGIInUse, id.TMGI)
	}
	session.TMGI = id.TMGI
	session.NID = id.NID
	session.Locations = locations
	_, err = h.node.SetSession(now, session)
	return err
}

func causeOf(err error) Cause {
	switch {
	case errors.Is(err, mbsarea.ErrUnknownSession):
		return UnknownSession
	case errors.Is(err, mbsarea.ErrNoCell):
		return SessionAreaNotServed
	case errors.Is(err, mbsarea.ErrNoRoom), errors.Is(err, errTMGIInUse):
		return RadioResourcesNotAvailable
	}
	return SemanticError
}

// failureOf returns the failure message for a request, or nil if its procedure has none.
func failureOf(request Message, cause Cause, diagnostics *Diagnostics) Message {
	outcome := SessionOutcome{Cause: cause, Diagnostics: diagnostics.onlyIEs()}
	switch m := request.(type) {
	case *BroadcastSessionSetupRequest:
		outcome.SessionID = m.SessionID
		return &BroadcastSessionSetupFailure{SessionOutcome: outcome}
	case *BroadcastSessionModificationRequest:
		outcome.SessionID = m.SessionID
		return &BroadcastSessionModificationFailure{SessionOutcome: outcome}
	}
	return nil
}
