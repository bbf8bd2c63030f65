package namf

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// CreateContext is part of [Service].
func (c Client) CreateContext(ctx context.Context, b Broadcast) (BroadcastResult, error) {
	if err := c.checkArea(ctx, b); err != nil {
		return BroadcastResult{}, err
	}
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
	if err := c.checkArea(ctx, change); err != nil {
		return BroadcastResult{}, err
	}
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

// checkArea keeps a location without tracking areas or cells from any AMF but our gateway, which
// takes it for all cells. An MbsServiceArea has to have one of the two (TS 29.571 §5.9.4.4).
func (c Client) checkArea(ctx context.Context, b Broadcast) error {
	isEverywhere := func(location free5gc.Location) bool { return len(b.TAIsOf(location)) == 0 }
	if !slices.ContainsFunc(b.Area, isEverywhere) {
		return nil
	}
	_, err := c.WatchNodes(ctx, "", "")
	if !errors.Is(err, ErrNoRoster) {
		return err
	}
	// The gateway of the first release has no roster, and is known by how it says so.
	_, err = c.Call(ctx, http.MethodGet, c.Root+nodesPath, httpapi.Body{})
	if err != nil && strings.HasSuffix(err.Error(), httpapi.NoSuchRoute) {
		return nil
	}
	return errors.New("give the session a tracking area or a cell, as only an nrcast gateway takes one without")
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
		Waiting:  parts.JSON.Waiting,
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

	response := &broadcastResponse{Faults: result.Faults, Waiting: result.Waiting, Notes: result.Notes}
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

	response := &broadcastResponse{Faults: result.Faults, Waiting: result.Waiting, Notes: result.Notes}
	response.OperationStatus = updateIncomplete
	if result.Complete {
		response.OperationStatus = updateComplete
	}
	httpapi.Write(w, http.StatusOK, response.encode())
	return nil
}
