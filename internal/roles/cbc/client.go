package cbc

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"reflect"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// maxParallelCancels is the number of streams that an HTTP/2 server should allow (RFC 9113 §6.5.2).
const maxParallelCancels = 100

// A Client calls the API of the CBC whose URL is Root.
type Client struct {
	*httpapi.Client
	Root string
}

// Send posts an alert.
func (c Client) Send(ctx context.Context, request alert.Request) (Result, error) {
	if request.CAP == nil || addsToCAP(request) {
		return call[Result](ctx, c, http.MethodPost, alertsPath, httpapi.JSON(request))
	}
	body := httpapi.Body{Type: "application/cap+xml", Content: request.CAP}
	return call[Result](ctx, c, http.MethodPost, alertsPath+"?"+capQuery(request).Encode(), body)
}

// addsToCAP reports whether a request has a text or places, which only JSON can carry beside a CAP document.
func addsToCAP(request alert.Request) bool {
	return request.Text != "" || request.Language != "" || !reflect.ValueOf(request.Places).IsZero()
}

// capQuery puts the options in the query, as a CAP document has no place for them.
func capQuery(request alert.Request) url.Values {
	options := request.Options
	values := url.Values{
		"type":            {options.Type},
		"everywhere":      {strconv.FormatBool(options.Everywhere)},
		"replace":         {strconv.FormatBool(options.Replace)},
		"periodSeconds":   {strconv.Itoa(options.PeriodSeconds)},
		"durationSeconds": {strconv.Itoa(options.DurationSeconds)},
	}
	if options.ID.Present {
		values.Set("messageIdentifier", strconv.Itoa(int(options.ID.Value)))
	}
	if options.RecheckSeconds.Present {
		values.Set("recheckSeconds", strconv.Itoa(options.RecheckSeconds.Value))
	}
	if options.MaxWaitSeconds.Present {
		values.Set("maxWaitSeconds", strconv.Itoa(options.MaxWaitSeconds.Value))
	}
	if request.Pick != "" {
		values.Set("pick", request.Pick)
	}
	if request.Replay {
		values.Set("replay", "true")
	}
	return values
}

// Get returns one alert.
func (c Client) Get(ctx context.Context, id uint64) (*Alert, error) {
	a, err := call[Alert](ctx, c, http.MethodGet, fmt.Sprintf("%s/%d", alertsPath, id), httpapi.Body{})
	return &a, err
}

// Cancel ends an alert.
func (c Client) Cancel(ctx context.Context, id uint64) (Alert, error) {
	return call[Alert](ctx, c, http.MethodDelete, fmt.Sprintf("%s/%d", alertsPath, id), httpapi.Body{})
}

// CancelMany ends several alerts, or all, with one wait for the nodes. After an error,
// the Cancellation has those that have ended all the same.
func (c Client) CancelMany(ctx context.Context, selection Selection) (Cancellation, error) {
	cancellation, err := call[Cancellation](ctx, c, http.MethodPost, cancellationsPath, httpapi.JSON(selection))
	if !httpapi.HasStatus(err, http.StatusNotFound) {
		return cancellation, err
	}

	// A server of the first release has only the route for one alert.
	if !selection.All {
		return c.cancelEach(ctx, selection.IDs)
	}
	open, listErr := c.List(ctx, math.MaxInt, true)
	var ids []uint64
	for _, a := range open {
		ids = append(ids, a.ID)
	}
	cancellation, err = c.cancelEach(ctx, ids)
	return cancellation, errors.Join(listErr, err)
}

// cancelEach makes its requests side by side, as each may have to wait for a silent node.
func (c Client) cancelEach(ctx context.Context, ids []uint64) (Cancellation, error) {
	type answer struct {
		alert Alert
		err   error
	}
	answers := make(map[uint64]*answer)
	var distinct []uint64
	var requests errgroup.Group
	requests.SetLimit(maxParallelCancels)
	for _, id := range ids {
		if answers[id] != nil {
			continue
		}
		a := new(answer)
		answers[id] = a
		distinct = append(distinct, id)
		requests.Go(func() error {
			a.alert, a.err = c.Cancel(ctx, id)
			return nil
		})
	}
	errs := requests.Wait()

	var cancellation Cancellation
	for _, id := range distinct {
		switch a := answers[id]; {
		case a.err == nil:
			cancellation.Alerts = append(cancellation.Alerts, &a.alert)
		case isNoSuchAlert(a.err):
			cancellation.Unknown = append(cancellation.Unknown, id)
		default:
			errs = errors.Join(errs, fmt.Errorf("alert %d: %w", id, a.err))
		}
	}
	return cancellation, errs
}

// isNoSuchAlert tells the 404 for an alert from that for a route, which has a cause,
// and from that of another kind of server, which has no detail.
func isNoSuchAlert(err error) bool {
	problem := httpapi.ProblemOf(err)
	return problem.Status == http.StatusNotFound && problem.Cause == "" && problem.Detail != ""
}

// List returns up to limit alerts, the newest first. It fetches as many pages as that takes.
func (c Client) List(ctx context.Context, limit int, onlyOpen bool) ([]*Alert, error) {
	var list []*Alert
	values := url.Values{"open": {strconv.FormatBool(onlyOpen)}}
	for len(list) < limit {
		pageSize := min(limit-len(list), MaxPage)
		values.Set("limit", strconv.Itoa(pageSize))
		page, err := call[[]*Alert](ctx, c, http.MethodGet, alertsPath+"?"+values.Encode(), httpapi.Body{})
		if err != nil {
			return list, err
		}

		list = append(list, page...)
		if len(page) < MaxPage {
			break
		}
		oldest := page[len(page)-1]
		values.Set("before", strconv.FormatUint(oldest.ID, 10))
	}
	return list, nil
}

// Nodes returns the nodes that the CBC knows.
func (c Client) Nodes(ctx context.Context) ([]Node, error) {
	return call[[]Node](ctx, c, http.MethodGet, nodesPath, httpapi.Body{})
}

// Forget has the CBC stop waiting for a node that is away.
func (c Client) Forget(ctx context.Context, name string) (Node, error) {
	return call[Node](ctx, c, http.MethodDelete, nodesPath+"?"+url.Values{"name": {name}}.Encode(), httpapi.Body{})
}

// call makes a request for a path, and decodes the answer.
func call[T any](ctx context.Context, c Client, method, path string, body httpapi.Body) (T, error) {
	var answer T
	response, err := c.Call(ctx, method, c.Root+path, body)
	if err != nil {
		return answer, err
	}
	if err := json.Unmarshal(response.Content, &answer); err != nil {
		return answer, fmt.Errorf("%s does not answer as a CBC: %w", c.Root, err)
	}
	return answer, nil
}
