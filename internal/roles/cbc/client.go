package cbc

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A Client calls the API of the CBC at Root.
type Client struct {
	*httpapi.Client
	Root string
}

func call[T any](ctx context.Context, c Client, method, path string, body httpapi.Body) (answer T, _ error) {
	response, err := c.Call(ctx, method, c.Root+alertsPath+path, body)
	if err != nil {
		return answer, err
	}
	if err := json.Unmarshal(response.Content, &answer); err != nil {
		return answer, fmt.Errorf("%s does not answer as a CBC: %w", c.Root, err)
	}
	return answer, nil
}

// Send posts an alert.
func (c Client) Send(ctx context.Context, request alert.Request) (Result, error) {
	if request.CAP == nil {
		return call[Result](ctx, c, http.MethodPost, "", httpapi.JSON(request))
	}
	q := url.Values{
		"type": {request.Type}, "everywhere": {strconv.FormatBool(request.Everywhere)}, "replace": {strconv.FormatBool(request.Replace)},
		"periodSeconds": {strconv.Itoa(request.PeriodSeconds)}, "durationSeconds": {strconv.Itoa(request.DurationSeconds)},
	}
	if request.ID.Present {
		q.Set("messageIdentifier", strconv.Itoa(int(request.ID.Value)))
	}
	return call[Result](ctx, c, http.MethodPost, "?"+q.Encode(), httpapi.Body{Type: "application/cap+xml", Content: request.CAP})
}

// Cancel ends an alert.
func (c Client) Cancel(ctx context.Context, id uint64) (Alert, error) {
	return call[Alert](ctx, c, http.MethodDelete, fmt.Sprintf("/%d", id), httpapi.Body{})
}

// List returns the newest alerts, as many pages as that takes.
func (c Client) List(ctx context.Context, most int, onlyOpen bool) (list []*Alert, _ error) {
	for before := ""; len(list) < most; before = fmt.Sprintf("&before=%d", list[len(list)-1].ID) {
		page, err := call[[]*Alert](ctx, c, http.MethodGet, fmt.Sprintf("?limit=%d&open=%t%s", min(most-len(list), MaxPage), onlyOpen, before), httpapi.Body{})
		if list = append(list, page...); err != nil || len(page) < MaxPage {
			return list, err
		}
	}
	return list, nil
}
