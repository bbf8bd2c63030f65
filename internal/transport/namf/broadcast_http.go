package namf

import (
	"context"
	"net/http"
	"net/url"
	"path"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// CreateContext is part of [Service].
func (c Client) CreateContext(ctx context.Context, b Broadcast) (BroadcastResult, error) {
	body, err := b.encodeCreate()
	if err != nil {
		return BroadcastResult{}, err
	}
	response, err := c.Call(ctx, http.MethodPost, c.Root+contextsPath, body)
	if err != nil {
		return BroadcastResult{}, err
	}
	return decodeBroadcastResult(path.Base(response.Location), response.Body)
}

// UpdateContext is part of [Service].
func (c Client) UpdateContext(ctx context.Context, ref string, change Broadcast) (BroadcastResult, error) {
	body, err := change.encodeUpdate()
	if err != nil {
		return BroadcastResult{}, err
	}
	response, err := c.Call(ctx, http.MethodPost, c.contextURL(ref)+"/update", body)
	if err != nil {
		return BroadcastResult{}, err
	}
	return decodeBroadcastResult(ref, response.Body)
}

// ReleaseContext is part of [Service].
func (c Client) ReleaseContext(ctx context.Context, ref string) error {
	_, err := c.Call(ctx, http.MethodDelete, c.contextURL(ref), httpapi.Body{})
	return err
}

func (c Client) contextURL(ref string) string {
	return c.Root + contextsPath + "/" + url.PathEscape(ref)
}

// decodeBroadcastResult reads a successful response. An AMF with nothing to report may send no body.
func decodeBroadcastResult(ref string, body httpapi.Body) (BroadcastResult, error) {
	if len(body.Content) == 0 {
		return BroadcastResult{Ref: ref, Complete: true}, nil
	}
	parts, err := decodeRelated[broadcastResponse](body)
	if err != nil {
		return BroadcastResult{}, err
	}
	status := parts.JSON.OperationStatus
	return BroadcastResult{
		Ref:      ref,
		Complete: status != startIncomplete && status != updateIncomplete,
		Faults:   parts.JSON.Faults,
		Notes:    parts.JSON.Notes,
	}, nil
}

func (s server) handleCreateContext(w http.ResponseWriter, request *http.Request) error {
	parts, err := readRelated[broadcastRequest](request)
	if err != nil {
		return err
	}
	b, err := decodeCreate(parts)
	if err != nil {
		return err
	}
	result, err := s.CreateContext(request.Context(), b)
	if err != nil {
		return err
	}

	response := &broadcastResponse{Faults: result.Faults, Notes: result.Notes}
	response.MbsSessionId = parts.JSON.MbsSessionId
	response.OperationStatus = startIncomplete
	if result.Complete {
		response.OperationStatus = startComplete
	}
	setLocation(w, request, result.Ref)
	httpapi.Write(w, http.StatusCreated, response.encode())
	return nil
}

func (s server) handleUpdateContext(w http.ResponseWriter, request *http.Request) error {
	parts, err := readRelated[broadcastRequest](request)
	if err != nil {
		return err
	}
	change, err := decodeUpdate(parts)
	if err != nil {
		return err
	}
	result, err := s.UpdateContext(request.Context(), request.PathValue("id"), change)
	if err != nil {
		return err
	}

	response := &broadcastResponse{Faults: result.Faults, Notes: result.Notes}
	response.OperationStatus = updateIncomplete
	if result.Complete {
		response.OperationStatus = updateComplete
	}
	httpapi.Write(w, http.StatusOK, response.encode())
	return nil
}
