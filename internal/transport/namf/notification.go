package namf

import (
	"context"
	"net/http"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A Notification is a NonUeN2InfoNotify (§5.2.2.4.4): a PDU from a node, which the
// AMF passes on to a subscriber.
type Notification struct {
	// Node is the sender. It is zero if the AMF does not name it.
	Node free5gc.NodeID
	// Message is PDU, parsed.
	Message free5gc.Message
	PDU     []byte

	// The rest is set only for an extended subscription at our gateway.

	Instance Instance
	// Request is that of the transfer which is answered. It is zero in an indication.
	Request RequestID
	// Failure, if not nil, stands in place of Message and PDU.
	Failure *Failure
}

// notifyRequest is the library's model with our own container.
type notifyRequest struct {
	models.Amf_Comm_N2InformationNotification
	Container *n2Container `json:"n2InfoContainer"`
}

func (n Notification) class() Class {
	if n.Failure == nil && n.Message.Header().Role == free5gc.Initiating {
		return Indications
	}
	return Answers
}

// isAnswerWithoutCells reports whether the node has started or stopped the warning in no cell.
func (n Notification) isAnswerWithoutCells() bool {
	switch m := n.Message.(type) {
	case *free5gc.WriteReplaceWarningResponse:
		return len(m.Completed.AllCells()) == 0
	case *free5gc.PWSCancelResponse:
		return len(m.Cancelled.AllCells()) == 0
	}
	return false
}

// Notify posts a notification to the callback of a subscription.
func Notify(ctx context.Context, client *httpapi.Client, callback, subscriptionID string, n Notification) error {
	body, err := n.encode(subscriptionID)
	if err != nil {
		return err
	}
	_, err = client.Call(ctx, http.MethodPost, callback, body)
	return err
}

func (n Notification) encode(subscriptionID string) (httpapi.Body, error) {
	info := pwsModel(n.Message)
	data := &notifyRequest{Container: &n2Container{Class: n.class(), PWS: info}}
	data.N2NotifySubscriptionId = subscriptionID
	if n.Node != (free5gc.NodeID{}) {
		node := nodeModel(n.Node)
		data.RanNodeId = &node
		if n.isAnswerWithoutCells() {
			info.BcEmptyAreaList = []models.GlobalRanNodeId{node}
		}
	}
	return encodeRelated(data, n.PDU)
}

// Callback returns the subscriber's end of [Notify] and [NotifyBatch], which passes each
// notification to receive, in order.
func Callback(receive func(Notification)) httpapi.Handler {
	return func(w http.ResponseWriter, request *http.Request) error {
		notifications, err := readNotifications(request)
		if err != nil {
			return err
		}
		for _, n := range notifications {
			receive(n)
		}
		w.WriteHeader(http.StatusNoContent)
		return nil
	}
}

func readNotifications(request *http.Request) ([]Notification, error) {
	if request.Header.Get("Content-Type") == batchType {
		return readBatch(request)
	}
	n, err := readNotification(request)
	return []Notification{n}, err
}

func readNotification(request *http.Request) (Notification, error) {
	parts, err := readRelated[notifyRequest](request)
	if err != nil {
		return Notification{}, err
	}
	message, pdu, err := parts.pwsPDU(parts.JSON.Container)
	if err != nil {
		return Notification{}, err
	}

	var r modelReader
	n := Notification{Message: message, PDU: pdu}
	if parts.JSON.RanNodeId != nil {
		n.Node = r.node(*parts.JSON.RanNodeId)
	}
	return n, r.err
}
