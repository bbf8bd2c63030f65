package namf

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// watchGrace is how long after [MaxWatch] a client gives up on the gateway.
const watchGrace = 10 * time.Second

type rosterJSON struct {
	Version    Version    `json:"version"`
	Nodes      []nodeJSON `json:"nodes,omitempty"`
	AMFFault   string     `json:"amfFault,omitempty"`
	Subscribed bool       `json:"subscribed,omitempty"`
	StandInFor []string   `json:"standInFor,omitempty"`
	Batches    bool       `json:"batches,omitempty"`
}

type nodeJSON struct {
	ID       models.GlobalRanNodeId  `json:"ranNodeId"`
	Instance Instance                `json:"instance"`
	Name     string                  `json:"name,omitempty"`
	Peer     string                  `json:"peer"`
	TAIs     []models.Tai            `json:"taiList,omitempty"`
	Losses   uint64                  `json:"losses,omitempty"`
	ETWS     []etwsJSON              `json:"etws,omitempty"`
	OCUDU    rrc.Optional[ocudu.GNB] `json:"ocudu,omitzero"`
}

type etwsJSON struct {
	Caller string    `json:"nfId,omitempty"`
	Key    cbs.Key   `json:"warning"`
	Cells  []rrc.CGI `json:"cells"` // not Ncgi, as they may be LTE cells
	Since  time.Time `json:"since"`
	Until  time.Time `json:"until,omitzero"`
}

// WatchNodes is part of [NodeWatcher]. With another AMF than our gateway, the error is [ErrNoRoster].
func (c Client) WatchNodes(ctx context.Context, caller string, after Version) (Roster, error) {
	ctx, cancel := context.WithTimeout(ctx, MaxWatch+watchGrace)
	defer cancel()
	query := url.Values{"nfId": {caller}, "after": {string(after)}}
	response, err := c.Call(ctx, http.MethodGet, c.Root+nodesPath+"?"+query.Encode(), httpapi.Body{})
	if isUnknownRoute(err) {
		return Roster{}, ErrNoRoster
	}
	if err != nil {
		return Roster{}, err
	}

	var model rosterJSON
	if err := json.Unmarshal(response.Content, &model); err != nil || model.Version == "" {
		return Roster{}, fmt.Errorf("%w: its answer is not a list of them", ErrNoRoster)
	}
	var r modelReader
	roster := Roster{
		Version:      model.Version,
		Nodes:        convertAll(model.Nodes, r.rosterNode),
		AMFFault:     model.AMFFault,
		Subscribed:   model.Subscribed,
		StandInFor:   model.StandInFor,
		TakesBatches: model.Batches,
	}
	return roster, r.err
}

// isUnknownRoute reports whether err is how a server refuses an API that it does not
// have. TS 29.500 §5.2.7.2 also has a 400 for that, with the cause INVALID_API.
func isUnknownRoute(err error) bool {
	return httpapi.HasStatus(err, http.StatusNotFound) ||
		httpapi.HasStatus(err, http.StatusMethodNotAllowed) ||
		httpapi.HasStatus(err, http.StatusNotImplemented) ||
		HasCause(err, "INVALID_API")
}

func (r *modelReader) rosterNode(model nodeJSON) Node {
	return Node{
		ID:       r.node(model.ID),
		Instance: model.Instance,
		Name:     model.Name,
		Peer:     model.Peer,
		TAIs:     convertAll(model.TAIs, r.tai),
		Losses:   model.Losses,
		ETWS:     convertAll(model.ETWS, etwsJSON.warning),
		OCUDU:    model.OCUDU,
	}
}

func (model etwsJSON) warning() ETWSWarning { return ETWSWarning(model) }

func watchHandler(watcher NodeWatcher) httpapi.Handler {
	return func(w http.ResponseWriter, request *http.Request) error {
		query := request.URL.Query()
		roster, err := watcher.WatchNodes(request.Context(), query.Get("nfId"), Version(query.Get("after")))
		if err != nil {
			return err
		}
		httpapi.Write(w, http.StatusOK, httpapi.JSON(rosterJSON{
			Version:    roster.Version,
			Nodes:      convertAll(roster.Nodes, Node.model),
			AMFFault:   roster.AMFFault,
			Subscribed: roster.Subscribed,
			StandInFor: roster.StandInFor,
			Batches:    true,
		}))
		return nil
	}
}

func (n Node) model() nodeJSON {
	return nodeJSON{
		ID:       nodeModel(n.ID),
		Instance: n.Instance,
		Name:     n.Name,
		Peer:     n.Peer,
		TAIs:     convertAll(n.TAIs, taiModel),
		Losses:   n.Losses,
		ETWS:     convertAll(n.ETWS, ETWSWarning.model),
		OCUDU:    n.OCUDU,
	}
}

func (e ETWSWarning) model() etwsJSON { return etwsJSON(e) }
