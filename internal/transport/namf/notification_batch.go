package namf

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// batchType is the media type of the notifications for an extended subscription.
const batchType = "application/vnd.nrcast.notifications+json"

// A batchItem is one notification in a batch. It has either a PDU or a failure.
type batchItem struct {
	Node     models.GlobalRanNodeId `json:"ranNodeId"`
	Instance Instance               `json:"instance,omitempty"`
	Request  RequestID              `json:"request,omitempty"`
	PDU      []byte                 `json:"ngap,omitempty"`
	Failure  *Failure               `json:"failure,omitempty"`
}

// NotifyBatch posts notifications, in one request, to the callback of an extended subscription.
func NotifyBatch(ctx context.Context, client *httpapi.Client, callback string, batch []Notification) error {
	body := httpapi.JSON(convertAll(batch, Notification.batchItem))
	body.Type = batchType
	_, err := client.Call(ctx, http.MethodPost, callback, body)
	return err
}

func (n Notification) batchItem() batchItem {
	return batchItem{Node: nodeModel(n.Node), Instance: n.Instance, Request: n.Request, PDU: n.PDU, Failure: n.Failure}
}

func readBatch(request *http.Request) ([]Notification, error) {
	body, err := httpapi.Read(request)
	if err != nil {
		return nil, err
	}
	var items []batchItem
	if err := json.Unmarshal(body.Content, &items); err != nil {
		return nil, unreadable(err.Error())
	}
	var r modelReader
	batch := convertAll(items, r.notification)
	return batch, r.err
}

func (r *modelReader) notification(item batchItem) Notification {
	n := Notification{Node: r.node(item.Node), Instance: item.Instance, Request: item.Request, Failure: item.Failure}
	if n.Failure != nil {
		return n
	}

	message, err := free5gc.Parse(item.PDU)
	if err != nil {
		r.fail(incorrect("an NGAP PDU cannot be read: %v", err))
	}
	n.Message = message
	n.PDU = item.PDU
	return n
}
