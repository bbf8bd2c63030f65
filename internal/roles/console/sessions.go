package console

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// sessionChangeTimeout is how long the AMF has to start, change or stop a session.
const sessionChangeTimeout = time.Minute

// Sessions starts, changes, stops and lists MBS broadcast sessions for the page. It keeps
// nothing itself, and is safe for concurrent use.
type Sessions struct {
	amf     namf.Client
	network mbs.Network
}

// NewSessions adds the routes under /console/sessions to mux.
func NewSessions(mux *http.ServeMux, amf namf.Client, network mbs.Network) *Sessions {
	s := &Sessions{amf: amf, network: network}
	mux.HandleFunc("GET /console/sessions", s.serveList)
	mux.Handle("POST /console/sessions", httpapi.Handler(s.serveStart))
	mux.Handle("PUT /console/sessions/{context}", httpapi.Handler(s.serveUpdate))
	mux.Handle("DELETE /console/sessions/{context}", httpapi.Handler(s.serveStop))
	return s
}

// A SessionResult says that the AMF has taken a command on.
type SessionResult struct {
	// Session is the TMGI. It is empty if Context is another AMF's, and does not tell it.
	Session string `json:"session"`
	Context string `json:"context"`
	// Complete says that every gNB has done as asked. Problems names those that have not.
	Complete bool     `json:"complete"`
	Notes    []string `json:"notes"`
	Problems []string `json:"problems"`
}

func newSessionResult(session string, result namf.BroadcastResult) SessionResult {
	return SessionResult{
		Session:  session,
		Context:  result.Ref,
		Complete: result.Complete,
		Notes:    append([]string{}, slices.Concat(result.Notes, result.Waiting)...),
		Problems: append([]string{}, result.Faults...),
	}
}

// Start starts a session, in all cells if there are no places. The error is a
// *[httpapi.ProblemError]. Its cause is [namf.NoMatchingNode] until a gNB of the area has joined.
func (s *Sessions) Start(ctx context.Context, tmgiText string, places alert.Places) (SessionResult, error) {
	var tmgi rrc.TMGI
	if err := tmgi.UnmarshalText([]byte(tmgiText)); err != nil {
		return SessionResult{}, badRequest(err)
	}
	request, err := s.network.NewRequest(tmgi, places)
	if err != nil {
		return SessionResult{}, badRequest(err)
	}

	ctx, cancel := context.WithTimeout(ctx, sessionChangeTimeout)
	defer cancel()
	result, err := request.Start(ctx, s.amf)
	if err != nil {
		return SessionResult{}, sessionProblem(err)
	}
	return newSessionResult(request.TMGI.String(), result), nil
}

// A sessionStart is the body of a request to start a session.
type sessionStart struct {
	Session string `json:"session"`
	alert.Places
}

func (s *Sessions) serveStart(w http.ResponseWriter, r *http.Request) error {
	start, err := httpapi.ReadJSON[sessionStart](r)
	if err != nil {
		return err
	}
	result, err := s.Start(r.Context(), start.Session, start.Places)
	if err != nil {
		return err
	}
	httpapi.Write(w, http.StatusCreated, httpapi.JSON(result))
	return nil
}

func (s *Sessions) serveStop(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), sessionChangeTimeout)
	defer cancel()
	ref := r.PathValue("context")
	if err := s.amf.ReleaseContext(ctx, ref); err != nil {
		return sessionProblem(err)
	}
	result := namf.BroadcastResult{Ref: ref, Complete: true}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(newSessionResult(sessionOfContext(ref), result)))
	return nil
}

func sessionOfContext(ref string) string {
	id, isOurs := namf.ParseContextRef(ref)
	if !isOurs {
		return ""
	}
	return id.TMGI.String()
}

// sessionProblem passes the AMF's refusal on. A 401 is about the CBC's token, and the
// page would take it to be about its own.
func sessionProblem(err error) error {
	problem, hasAnswered := errors.AsType[*httpapi.ProblemError](err)
	switch {
	case errors.Is(err, mbs.ErrOutOfReach):
		return httpapi.Problemf(http.StatusForbidden, "", "%v", err)
	case !hasAnswered:
		return httpapi.Problemf(http.StatusBadGateway, "", "the AMF does not answer: %v", err)
	case problem.Status == http.StatusUnauthorized, problem.Status < http.StatusBadRequest:
		return httpapi.Problemf(http.StatusBadGateway, "", "the AMF does not serve this CBC: %v", err)
	}
	return httpapi.Problemf(int(problem.Status), problem.Cause, "%v", err)
}
