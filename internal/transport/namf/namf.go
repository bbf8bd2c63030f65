// Package namf is the part of the AMF's services (TS 29.518) that broadcasts need,
// at both ends, with the models of free5gc/openapi.
package namf

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"

	"github.com/free5gc/openapi/mediatype/multipart"
	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

const (
	transferPath      = "/namf-comm/v1/non-ue-n2-messages/transfer"
	subscriptionsPath = "/namf-comm/v1/non-ue-n2-messages/subscriptions"
	contextsPath      = "/namf-mbs-bc/v1/mbs-contexts"
)

// NoMatchingNode is our gateway's cause for a request that has no node to go to.
const NoMatchingNode = "NO_MATCHING_NODE"

// A Service is an AMF, or a [Client] of one. Its errors are *[web.Problem] where
// the AMF has answered.
type Service interface {
	Transfer(context.Context, Transfer) (TransferResult, error)
	Subscribe(context.Context, Subscription) (id string, _ error)
	Unsubscribe(ctx context.Context, id string) error

	CreateContext(context.Context, Broadcast) (BroadcastResult, error)
	UpdateContext(ctx context.Context, ref string, change Broadcast) (BroadcastResult, error)
	ReleaseContext(ctx context.Context, ref string) error
}

// A Client calls the AMF at Root.
type Client struct {
	*httpapi.Client
	Root string
}

// Mount serves the service.
func Mount(mux *http.ServeMux, service Service) {
	s := server{service}
	mux.HandleFunc("POST "+transferPath, s.transfer)
	mux.Handle("POST "+subscriptionsPath, httpapi.Handler(s.subscribe))
	mux.Handle("DELETE "+subscriptionsPath+"/{id}", deletes(service.Unsubscribe))
	mux.Handle("POST "+contextsPath, httpapi.Handler(s.createContext))
	mux.Handle("POST "+contextsPath+"/{id}/update", httpapi.Handler(s.updateContext))
	mux.Handle("DELETE "+contextsPath+"/{id}", deletes(service.ReleaseContext))
}

type server struct{ Service }

func deletes(remove func(context.Context, string) error) httpapi.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		err := remove(r.Context(), r.PathValue("id"))
		if err == nil {
			w.WriteHeader(http.StatusNoContent)
		}
		return err
	}
}

func setLocation(w http.ResponseWriter, r *http.Request, id string) {
	scheme := "http://"
	if r.TLS != nil {
		scheme = "https://"
	}
	w.Header().Set("Location", scheme+r.Host+r.URL.Path+"/"+id)
}

// related is a multipart/related body: JSON, and the NGAP that it refers to.
type related[T any] struct {
	JSON *T                        `multipart:"contentType:application/json"`
	NGAP *multipart.RelatedContent `multipart:"contentType:application/vnd.3gpp.ngap"`
}

var ngapPart = &models.RefToBinaryData{ContentId: "ngap"}

func encodeRelated[T any](data *T, ngap []byte) (httpapi.Body, error) {
	body := related[T]{JSON: data}
	if ngap != nil {
		body.NGAP = &multipart.RelatedContent{ContentID: ngapPart.ContentId, Content: ngap}
	}
	boundary, content, err := multipart.Marshal(&body)
	return httpapi.Body{Type: mime.FormatMediaType("multipart/related", map[string]string{"boundary": boundary}), Content: content}, err
}

// decodeRelated takes plain JSON too.
func decodeRelated[T any](body httpapi.Body) (decoded related[T], err error) {
	switch kind, parameters, _ := mime.ParseMediaType(body.Type); kind {
	case "multipart/related":
		err = multipart.Unmarshal(parameters["boundary"], body.Content, &decoded)
	case "application/json":
		err = json.Unmarshal(body.Content, &decoded.JSON)
	default:
		return decoded, httpapi.Problemf(http.StatusUnsupportedMediaType, "", "the body is %q, and not multipart/related or application/json", body.Type)
	}
	if err == nil && decoded.JSON == nil {
		err = errors.New("it has no JSON")
	}
	if err != nil {
		return decoded, httpapi.Problemf(http.StatusBadRequest, "INVALID_MSG_FORMAT", "the body cannot be read: %v", err)
	}
	return decoded, nil
}

func readRelated[T any](r *http.Request) (related[T], error) {
	body, err := httpapi.Read(r)
	if err != nil {
		return related[T]{}, err
	}
	return decodeRelated[T](body)
}

func (r related[T]) part(member string, ref *models.RefToBinaryData) ([]byte, error) {
	if ref == nil {
		return nil, missing(member + ".ngapData")
	}
	if r.NGAP == nil || r.NGAP.ContentID != ref.ContentId && r.NGAP.ContentID != "<"+ref.ContentId+">" {
		return nil, missing(fmt.Sprintf("the NGAP part with Content-Id %q", ref.ContentId))
	}
	return r.NGAP.Content, nil
}

func missing(member string) error {
	return httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_MISSING", "%s is missing", member)
}

func incorrect(format string, args ...any) error {
	return httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT", format, args...)
}
