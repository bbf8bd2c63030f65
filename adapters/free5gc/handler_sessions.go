package free5gc

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

// executeSession follows §8.17. A setup of a running session replaces it, as a
// second AMF may send one.
func (h *Handler) executeSession(now rrc.Slot, request Message, notify *Diagnostics) (response Message) {
	var err error
	switch m := request.(type) {
	case *BroadcastSessionSetupRequest:
		response = &BroadcastSessionSetupResponse{SessionOutcome{SessionID: m.SessionID, Diagnostics: notify}}
		err = h.setSession(now, m.TMGI, m.Area)
	case *BroadcastSessionModificationRequest:
		response = &BroadcastSessionModificationResponse{SessionOutcome{SessionID: m.SessionID, Diagnostics: notify}}
		if _, running := h.node.Session(m.TMGI); !running {
			err = fmt.Errorf("%w: %s", mbsarea.ErrUnknownSession, m.TMGI)
		} else if m.Area != nil {
			err = h.setSession(now, m.TMGI, m.Area)
		}
	case *BroadcastSessionReleaseRequest:
		if err := h.node.StopSession(now, m.TMGI); err != nil {
			h.report(err) // a release has no failure message
		}
		response = &BroadcastSessionReleaseResponse{SessionOutcome{SessionID: m.SessionID, Diagnostics: notify}}
	}
	if err != nil {
		h.report(err)
		return failureOf(request, causeOf(err), notify)
	}
	return response
}

// setSession keeps what the host may have set beside the area.
func (h *Handler) setSession(now rrc.Slot, tmgi rrc.TMGI, area ServiceArea) (err error) {
	session, _ := h.node.Session(tmgi)
	session.TMGI = tmgi
	if session.Locations, err = area.locations(); err == nil {
		_, err = h.node.SetSession(now, session)
	}
	return err
}

func causeOf(err error) Cause {
	switch {
	case errors.Is(err, mbsarea.ErrUnknownSession):
		return UnknownSession
	case errors.Is(err, mbsarea.ErrNoCell):
		return SessionAreaNotServed
	case errors.Is(err, mbsarea.ErrNoRoom):
		return RadioResourcesNotAvailable
	}
	return SemanticError
}

// failureOf returns nil for a request whose procedure has no failure message.
func failureOf(request Message, cause Cause, diagnostics *Diagnostics) Message {
	if diagnostics != nil { // only an Error Indication names the procedure (§9.3.1.3)
		if diagnostics = (&Diagnostics{IEs: diagnostics.IEs}); diagnostics.IEs == nil {
			diagnostics = nil
		}
	}
	switch m := request.(type) {
	case *BroadcastSessionSetupRequest:
		return &BroadcastSessionSetupFailure{SessionOutcome{m.SessionID, cause, diagnostics}}
	case *BroadcastSessionModificationRequest:
		return &BroadcastSessionModificationFailure{SessionOutcome{m.SessionID, cause, diagnostics}}
	}
	return nil
}
