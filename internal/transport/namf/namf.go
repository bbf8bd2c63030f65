// Package namf has the client and the server of those AMF services that broadcasts
// need: non-UE N2 messages of Namf_Communication, and Namf_MBSBroadcast.
//
// Clauses are those of TS 29.518. A "model" is a JSON type of free5gc/openapi.
package namf

import (
	"context"
	"errors"
	"net/http"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

const (
	transferPath      = "/namf-comm/v1/non-ue-n2-messages/transfer"
	subscriptionsPath = "/namf-comm/v1/non-ue-n2-messages/subscriptions"
	contextsPath      = "/namf-mbs-bc/v1/mbs-contexts"
	nodesPath         = "/nrcast-gateway/v1/nodes"
	transferBatchPath = "/nrcast-gateway/v1/transfers"
)

// The causes that only our gateway gives.
const (
	// NoMatchingNode is for a request that has no node to go to.
	NoMatchingNode = "NO_MATCHING_NODE"
	// KeyInUse is for a transfer to instances, when another caller has a warning running
	// under the same identifier and serial number. Nothing is sent.
	KeyInUse = "KEY_IN_USE"
)

// SubscriptionNotFound is the cause with which an AMF, or a subscriber, disowns a subscription.
const SubscriptionNotFound = "SUBSCRIPTION_NOT_FOUND"

// HasCause reports whether err is an AMF's answer with that cause.
func HasCause(err error, cause string) bool {
	problem, ok := errors.AsType[*httpapi.ProblemError](err)
	return ok && problem.Cause == cause
}

// A Service is an AMF, or a [Client] of one. An error is a *[httpapi.ProblemError]
// if the AMF has answered, and of another type if it could not be reached.
type Service interface {
	// Transfer sends a warning request to NG-RAN nodes. It does not wait for their answers.
	Transfer(context.Context, Transfer) (TransferResult, error)
	// Subscribe asks to be notified of the nodes' answers and indications.
	Subscribe(context.Context, Subscription) (id string, _ error)
	Unsubscribe(ctx context.Context, id string) error

	// CreateContext starts an MBS broadcast session, and waits for the gNBs.
	CreateContext(context.Context, Broadcast) (BroadcastResult, error)
	UpdateContext(ctx context.Context, ref string, change Broadcast) (BroadcastResult, error)
	ReleaseContext(ctx context.Context, ref string) error
}

// A Client calls the AMF whose API root is Root.
type Client struct {
	*httpapi.Client
	Root string
}

// Call is [httpapi.Client.Call], and explains a 401 that is not our gateway's (TS 29.500 §6.7.3).
func (c Client) Call(ctx context.Context, method, url string, body httpapi.Body) (httpapi.Response, error) {
	response, err := c.Client.Call(ctx, method, url, body)
	if httpapi.HasStatus(err, http.StatusUnauthorized) && httpapi.ProblemOf(err).Detail != httpapi.WrongToken {
		err = httpapi.Problemf(http.StatusUnauthorized, httpapi.ProblemOf(err).Cause,
			"the AMF wants an OAuth2 access token (%v), and nrcast does not ask the NRF for one; "+
				"give one as cbc.amfToken or --token, or send through an nrcast gateway", err)
	}
	return response, err
}

// A server turns HTTP requests into calls of a Service.
type server struct{ Service }

// Mount adds the routes of the service to mux, and our own if it is a [NodeWatcher] or a [ContextKeeper].
func Mount(mux *http.ServeMux, service Service) {
	s := server{Service: service}
	mux.HandleFunc("POST "+transferPath, s.handleTransfer)
	mux.Handle("POST "+subscriptionsPath, httpapi.Handler(s.handleSubscribe))
	mux.Handle("DELETE "+subscriptionsPath+"/{id}", deleteHandler(service.Unsubscribe))
	mux.Handle("POST "+contextsPath, httpapi.Handler(s.handleCreateContext))
	mux.Handle("POST "+contextsPath+"/{id}/update", httpapi.Handler(s.handleUpdateContext))
	mux.Handle("DELETE "+contextsPath+"/{id}", deleteHandler(service.ReleaseContext))
	if keeper, ok := service.(ContextKeeper); ok {
		mux.Handle("GET "+contextListPath, listHandler(keeper))
		mux.Handle("DELETE "+gnbsPath, forgetHandler(keeper))
	}
	if watcher, ok := service.(NodeWatcher); ok {
		mux.Handle("GET "+nodesPath, watchHandler(watcher))
		mux.Handle("POST "+transferBatchPath, httpapi.Handler(s.handleTransferBatch))
	}
}

// deleteHandler passes the id in the path to remove, and answers 204 if that succeeds.
func deleteHandler(remove func(ctx context.Context, id string) error) httpapi.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := remove(r.Context(), r.PathValue("id")); err != nil {
			return err
		}
		w.WriteHeader(http.StatusNoContent)
		return nil
	}
}

// setLocation gives the URI of a resource that the request has created.
func setLocation(w http.ResponseWriter, r *http.Request, id string) {
	scheme := "http://"
	if r.TLS != nil {
		scheme = "https://"
	}
	w.Header().Set("Location", scheme+r.Host+r.URL.Path+"/"+id)
}

// missing returns the error for a mandatory member that is absent.
func missing(member string) error {
	return httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_MISSING", "%s is missing", member)
}

// incorrect returns the error for a member with a wrong value.
func incorrect(format string, args ...any) error {
	return httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT", format, args...)
}
