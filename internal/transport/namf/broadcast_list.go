package namf

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

// contextListPath is a route of our own, as Namf has no way to read contexts.
const contextListPath = "/nrcast-gateway/v1/mbs-contexts"

// A ContextLister tells which MBS contexts there are. Only our gateway is one.
type ContextLister interface {
	ListContexts(context.Context) (ContextList, error)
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
	// Nodes has each gNB that may be broadcasting the session.
	Nodes []ContextNode `json:"nodes"`
	// StandIns names those of them in whose place a node of the gateway's broadcasts.
	StandIns []string `json:"standIns,omitzero"`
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
}

// A ContextNodeState is what is known of a session at one gNB.
type ContextNodeState string

// A gNB that is unconfirmed has not accepted the latest request, and one that is away is not connected.
const (
	SessionOnAir       ContextNodeState = "on air"
	SessionUnconfirmed ContextNodeState = "unconfirmed"
	SessionNodeAway    ContextNodeState = "away"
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

// ListContexts is part of [ContextLister].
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

func listHandler(lister ContextLister) httpapi.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		list, err := lister.ListContexts(r.Context())
		if err != nil {
			return err
		}
		httpapi.Write(w, http.StatusOK, httpapi.JSON(list))
		return nil
	}
}
