package namf

import (
	"context"
	"net/http"
	"net/url"
	"slices"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A Class is what a subscriber wants to be told of.
type Class = models.Amf_Comm_N2InformationClass

// The classes: answers to requests, restart and failure indications, and both.
const (
	Answers     = models.Amf_Comm_N2InformationClass_PWS_BCAL
	Indications = models.Amf_Comm_N2InformationClass_PWS_RF
	Everything  = models.Amf_Comm_N2InformationClass_PWS
)

// A Subscription is a NonUeN2InfoSubscribe (§5.2.2.4.2).
type Subscription struct {
	Class    Class
	Callback string
	Caller   string
	// Nodes is nil for all.
	Nodes []free5gc.NodeID
}

// Wants reports whether a notification is for the subscriber.
func (s Subscription) Wants(n Notification) bool {
	return (s.Class == Everything || s.Class == n.class()) && (s.Nodes == nil || slices.Contains(s.Nodes, n.Node))
}

// A Notification is a PDU from a node (§5.2.2.4.4).
type Notification struct {
	// Node is zero if the AMF does not say.
	Node    free5gc.NodeID
	Message free5gc.Message
	PDU     []byte
}

func (n Notification) class() Class {
	if n.Message.Header().Role == free5gc.Initiating {
		return Indications
	}
	return Answers
}

func (n Notification) hasNoCells() bool {
	switch m := n.Message.(type) {
	case *free5gc.WriteReplaceWarningResponse:
		return len(m.Completed.AllCells()) == 0
	case *free5gc.PWSCancelResponse:
		return len(m.Cancelled.AllCells()) == 0
	}
	return false
}

// Subscribe is part of [Service].
func (c Client) Subscribe(ctx context.Context, s Subscription) (string, error) {
	response, err := c.Call(ctx, http.MethodPost, c.Root+subscriptionsPath, httpapi.JSON(models.Amf_Comm_NonUeN2InfoSubscriptionCreateData{
		N2InformationClass: s.Class, N2NotifyCallbackUri: s.Callback, NfId: s.Caller, GlobalRanNodeList: mapAll(s.Nodes, nodeModel),
	}))
	if err != nil {
		return "", err
	}
	created, err := decodeRelated[models.Amf_Comm_NonUeN2InfoSubscriptionCreatedData](response.Body)
	if err != nil {
		return "", err
	}
	return created.JSON.N2NotifySubscriptionId, nil
}

// Unsubscribe is part of [Service].
func (c Client) Unsubscribe(ctx context.Context, id string) error {
	_, err := c.Call(ctx, http.MethodDelete, c.Root+subscriptionsPath+"/"+url.PathEscape(id), httpapi.Body{})
	return err
}

func (s server) subscribe(w http.ResponseWriter, request *http.Request) error {
	body, err := readRelated[models.Amf_Comm_NonUeN2InfoSubscriptionCreateData](request)
	if err != nil {
		return err
	}
	var r reader
	data := body.JSON
	subscription := Subscription{data.N2InformationClass, data.N2NotifyCallbackUri, data.NfId, mapAll(data.GlobalRanNodeList, r.node)}
	if !slices.Contains([]Class{Answers, Indications, Everything}, subscription.Class) {
		r.fail(incorrect("n2InformationClass is %.40q, and not PWS, PWS-BCAL or PWS-RF", subscription.Class))
	}
	if _, err := httpapi.ParseURL(subscription.Callback); err != nil {
		r.fail(incorrect("n2NotifyCallbackUri: %v", err))
	}
	if r.err != nil {
		return r.err
	}
	id, err := s.Subscribe(request.Context(), subscription)
	if err == nil {
		setLocation(w, request, id)
		httpapi.Write(w, http.StatusCreated, httpapi.JSON(models.Amf_Comm_NonUeN2InfoSubscriptionCreatedData{N2NotifySubscriptionId: id, N2InformationClass: subscription.Class}))
	}
	return err
}

// Notify posts a notification to a subscriber.
func Notify(ctx context.Context, client *httpapi.Client, callback, subscription string, n Notification) error {
	node, info := nodeModel(n.Node), pwsModel(n.Message)
	if n.hasNoCells() {
		info.BcEmptyAreaList = []models.GlobalRanNodeId{node}
	}
	body, err := encodeRelated(&models.Amf_Comm_N2InformationNotification{
		N2NotifySubscriptionId: subscription, RanNodeId: &node,
		N2InfoContainer: &models.Amf_Comm_N2InfoContainer{N2InformationClass: n.class(), PwsInfo: info},
	}, n.PDU)
	if err == nil {
		_, err = client.Call(ctx, http.MethodPost, callback, body)
	}
	return err
}

// Callback returns the subscriber's end of Notify.
func Callback(take func(Notification)) httpapi.Handler {
	return func(w http.ResponseWriter, request *http.Request) error {
		body, err := readRelated[models.Amf_Comm_N2InformationNotification](request)
		if err != nil {
			return err
		}
		var n Notification
		var r reader
		if n.Message, n.PDU, r.err = pwsPart(body, body.JSON.N2InfoContainer); body.JSON.RanNodeId != nil {
			n.Node = r.node(*body.JSON.RanNodeId)
		}
		if r.err == nil {
			take(n)
			w.WriteHeader(http.StatusNoContent)
		}
		return r.err
	}
}
