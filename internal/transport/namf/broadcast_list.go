package namf

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

// These routes are our own, as Namf has no way to read contexts.
const (
	contextListPath = "/nrcast-gateway/v1/mbs-contexts"
	gnbsPath        = "/nrcast-gateway/v1/mbs-gnbs"
)

// A ContextKeeper tells which MBS contexts there are. Only our gateway is one.
type ContextKeeper interface {
	ListContexts(context.Context) (ContextList, error)
	// ForgetGNB stops waiting for the gNBs with that name that are away.
	ForgetGNB(ctx context.Context, name string) (ForgottenGNB, error)
}

// A ForgottenGNB has left for good. If it is still running, it may be broadcasting the contexts.
type ForgottenGNB struct {
	Node     string   `json:"node"`
	Contexts []string `json:"contexts"`
}

// A ContextList has the sessions that may be on the air, in the order of their references.
type ContextList struct {
	Sessions []ContextStatus `json:"sessions"`
}

// A ContextStatus describes one MBS context.
type ContextStatus struct {
	Ref     string              `json:"context"`
	Session rrc.TMGI            `json:"session"`
	State   ContextState        `json:"state"`
	Area    free5gc.ServiceArea `json:"serviceArea,omitzero"`
	// CellTAIs has the tracking area of each cell in Area.
	CellTAIs []CellTAI `json:"cellTais,omitzero"`
	// Nodes has each gNB that should be broadcasting the session, or may be.
	Nodes []ContextNode `json:"nodes"`
	// StandIns names those of them in whose place a node of the gateway's broadcasts.
	StandIns []string `json:"standIns,omitzero"`
	// NotStored says why the session's file is out of date, if it is.
	NotStored string `json:"notStored,omitzero"`
}

// A ContextState says whether a session is wanted.
type ContextState string

// A session is starting until a gNB has accepted it, and stopping until all have released it.
const (
	ContextStarting ContextState = "starting"
	ContextRunning  ContextState = "running"
	ContextStopping ContextState = "stopping"
)

// A ContextNode is a gNB, with what is known of a session there.
type ContextNode struct {
	Node  string           `json:"node"`
	State ContextNodeState `json:"state"`
	// NotYetStopped says that the gNB may have the session, which is no longer wanted there.
	NotYetStopped bool   `json:"notYetStopped,omitzero"`
	Detail        string `json:"detail,omitzero"`
}

func (n ContextNode) String() string {
	text := fmt.Sprintf("%s: %s", n.Node, n.State)
	if n.NotYetStopped {
		text += ", not yet stopped"
	}
	if n.Detail != "" {
		text += " (" + n.Detail + ")"
	}
	if n.State == SessionNodeAway {
		text += fmt.Sprintf(" (if it has left for good: nrcast mbs forget %q)", n.Node)
	}
	return text
}

// A ContextNodeState is what is known of a session at one gNB.
type ContextNodeState string

// A gNB that is unconfirmed has not answered the latest request, and one that is away is not connected.
// One with satellites has the session set up in either of the last two states.
const (
	SessionOnAir            ContextNodeState = "on air"
	SessionUnconfirmed      ContextNodeState = "unconfirmed"
	SessionNodeAway         ContextNodeState = "away"
	SessionRefused          ContextNodeState = "refused"
	SessionWaitingForBeam   ContextNodeState = "waiting for a beam"
	SessionBeamsNotReported ContextNodeState = "set up, beams not reported"
)

// ContextRef returns our gateway's reference for a session: the TMGI, and the NID if there is one.
func ContextRef(id free5gc.SessionID) string {
	if id.NID.Present {
		return id.TMGI.String() + "-" + formatHex(id.NID.Value, nidBits)
	}
	return id.TMGI.String()
}

// ParseContextRef is the inverse of [ContextRef].
func ParseContextRef(ref string) (id free5gc.SessionID, valid bool) {
	const tmgiFields = 3 // the service, the MCC and the MNC
	fields := strings.Split(ref, "-")
	if len(fields) < tmgiFields || id.TMGI.UnmarshalText([]byte(strings.Join(fields[:tmgiFields], "-"))) != nil {
		return id, false
	}
	if len(fields) > tmgiFields {
		nid, _ := strconv.ParseUint(fields[tmgiFields], 16, nidBits) // a wrong one fails the comparison below
		id.NID = rrc.Some(nid)
	}
	return id, ContextRef(id) == ref
}

// ListContexts is part of [ContextKeeper].
func (c Client) ListContexts(ctx context.Context) (ContextList, error) {
	response, err := c.Call(ctx, http.MethodGet, c.Root+contextListPath, httpapi.Body{})
	if httpapi.HasStatus(err, http.StatusNotFound) {
		return ContextList{}, fmt.Errorf("only an nrcast gateway lists its sessions: %w", err)
	}
	if err != nil {
		return ContextList{}, err
	}
	parts, err := decodeRelated[ContextList](response.Body)
	if err != nil {
		return ContextList{}, err
	}
	if parts.JSON.Sessions == nil {
		return ContextList{}, errors.New("the server's answer has no list of sessions")
	}
	return *parts.JSON, nil
}

func listHandler(keeper ContextKeeper) httpapi.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		list, err := keeper.ListContexts(r.Context())
		if err != nil {
			return err
		}
		httpapi.Write(w, http.StatusOK, httpapi.JSON(list))
		return nil
	}
}

// ForgetGNB is part of [ContextKeeper].
func (c Client) ForgetGNB(ctx context.Context, name string) (ForgottenGNB, error) {
	response, err := c.Call(ctx, http.MethodDelete, c.Root+gnbsPath+"?name="+url.QueryEscape(name), httpapi.Body{})
	if httpapi.HasStatus(err, http.StatusNotFound) && !HasCause(err, NoMatchingNode) {
		return ForgottenGNB{}, fmt.Errorf("the server is no nrcast gateway, or too old to forget a gNB: %w", err)
	}
	if err != nil {
		return ForgottenGNB{}, err
	}
	parts, err := decodeRelated[ForgottenGNB](response.Body)
	if err != nil {
		return ForgottenGNB{}, err
	}
	return *parts.JSON, nil
}

func forgetHandler(keeper ContextKeeper) httpapi.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		forgotten, err := keeper.ForgetGNB(r.Context(), r.URL.Query().Get("name"))
		if err != nil {
			return err
		}
		httpapi.Write(w, http.StatusOK, httpapi.JSON(forgotten))
		return nil
	}
}
