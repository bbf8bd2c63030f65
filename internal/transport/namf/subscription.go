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

// A Class is the kind of N2 information that a subscriber wants to be told of.
type Class = models.Amf_Comm_N2InformationClass

const (
	// Answers is the nodes' responses to Write-Replace Warning and PWS Cancel Requests.
	Answers = models.Amf_Comm_N2InformationClass_PWS_BCAL
	// Indications is PWS Restart Indications and PWS Failure Indications.
	Indications = models.Amf_Comm_N2InformationClass_PWS_RF
	// Everything is both Answers and Indications.
	Everything = models.Amf_Comm_N2InformationClass_PWS
)

// A Subscription is a NonUeN2InfoSubscribe (§5.2.2.4.2).
type Subscription struct {
	Class Class
	// Callback is the URL to which notifications are posted.
	Callback string
	// Caller is the subscriber's nfId. It may be empty.
	Caller string
	// Nodes has the nodes of interest, or is nil for all.
	Nodes []free5gc.NodeID
	// Extended asks our gateway for what Namf lacks: failures, the instance and the request in
	// each notification, and many notifications in one post. Another AMF ignores it.
	Extended bool
}

// subscribeRequest adds our own member to the library's model.
type subscribeRequest struct {
	models.Amf_Comm_NonUeN2InfoSubscriptionCreateData
	Extended bool `json:"nrcastExtended,omitempty"`
}

type subscribeResponse = models.Amf_Comm_NonUeN2InfoSubscriptionCreatedData

// Wants reports whether a notification is for this subscriber.
func (s Subscription) Wants(n Notification) bool {
	wantsClass := s.Class == Everything || s.Class == n.class()
	wantsNode := s.Nodes == nil || slices.Contains(s.Nodes, n.Node)
	canRead := s.Extended || n.Failure == nil
	return wantsClass && wantsNode && canRead
}

// Subscribe is part of [Service].
func (c Client) Subscribe(ctx context.Context, s Subscription) (string, error) {
	response, err := c.Call(ctx, http.MethodPost, c.Root+subscriptionsPath, s.encode())
	if err != nil {
		return "", err
	}
	created, err := decodeRelated[subscribeResponse](response.Body)
	if err != nil {
		return "", err
	}
	return created.JSON.N2NotifySubscriptionId, nil
}

func (s Subscription) encode() httpapi.Body {
	data := subscribeRequest{Extended: s.Extended}
	data.N2InformationClass = s.Class
	data.N2NotifyCallbackUri = s.Callback
	data.NfId = s.Caller
	data.GlobalRanNodeList = convertAll(s.Nodes, nodeModel)
	return httpapi.JSON(data)
}

// Unsubscribe is part of [Service].
func (c Client) Unsubscribe(ctx context.Context, id string) error {
	_, err := c.Call(ctx, http.MethodDelete, c.Root+subscriptionsPath+"/"+url.PathEscape(id), httpapi.Body{})
	return err
}

func (s server) handleSubscribe(w http.ResponseWriter, request *http.Request) error {
	subscription, err := readSubscription(request)
	if err != nil {
		return err
	}
	id, err := s.Subscribe(request.Context(), subscription)
	if err != nil {
		return err
	}

	setLocation(w, request, id)
	created := subscribeResponse{N2NotifySubscriptionId: id, N2InformationClass: subscription.Class}
	httpapi.Write(w, http.StatusCreated, httpapi.JSON(created))
	return nil
}

func readSubscription(request *http.Request) (Subscription, error) {
	parts, err := readRelated[subscribeRequest](request)
	if err != nil {
		return Subscription{}, err
	}

	var r modelReader
	s := Subscription{
		Class:    parts.JSON.N2InformationClass,
		Callback: parts.JSON.N2NotifyCallbackUri,
		Caller:   parts.JSON.NfId,
		Nodes:    convertAll(parts.JSON.GlobalRanNodeList, r.node),
		Extended: parts.JSON.Extended,
	}
	if s.Class != Answers && s.Class != Indications && s.Class != Everything {
		r.fail(incorrect("n2InformationClass is %.40q, and not PWS, PWS-BCAL or PWS-RF", s.Class))
	}
	if _, err := httpapi.ParseURL(s.Callback); err != nil {
		r.fail(incorrect("n2NotifyCallbackUri: %v", err))
	}
	return s, r.err
}
