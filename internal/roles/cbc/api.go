package cbc

import (
	"bytes"
	"cmp"
	"crypto/subtle"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

const (
	alertsPath   = "/api/v1/alerts"
	callbackPath = "/callbacks/"
	// MaxPage is the most alerts in one answer.
	MaxPage = 1000
)

//go:embed openapi.yaml
var openAPI []byte

// Mount serves the API. An AMF has no token of ours, so the callback has a secret
// in its path instead.
func (c *CBC) Mount(server *httpapi.Server) {
	server.Mux.Handle("POST "+alertsPath, httpapi.Handler(c.post))
	server.Mux.Handle("GET "+alertsPath, httpapi.Handler(c.list))
	server.Mux.Handle("GET "+alertsPath+"/{id}", oneAlert(func(_ *http.Request, id uint64) (*Alert, error) { return c.Get(id) }))
	server.Mux.Handle("DELETE "+alertsPath+"/{id}", oneAlert(func(r *http.Request, id uint64) (*Alert, error) { return c.Cancel(r.Context(), id) }))
	server.Mux.HandleFunc("GET /api/v1/openapi.yaml", func(w http.ResponseWriter, _ *http.Request) {
		httpapi.Write(w, http.StatusOK, httpapi.Body{Type: "application/yaml", Content: openAPI})
	})
	server.Open.Handle("POST "+callbackPath+"{secret}", httpapi.Handler(func(w http.ResponseWriter, r *http.Request) error {
		if subtle.ConstantTimeCompare([]byte(r.PathValue("secret")), []byte(c.secret)) != 1 {
			return httpapi.Problemf(http.StatusNotFound, "SUBSCRIPTION_NOT_FOUND", "there is no such subscription")
		}
		return namf.Callback(c.Notify)(w, r)
	}))
}

// A query reads parameters, and keeps the first fault.
type query struct {
	url.Values
	err error
}

func (q *query) number(name string, least, most, otherwise int64) int64 {
	if !q.Has(name) {
		return otherwise
	}
	n, err := notation.Number(q.Get(name), least, most)
	q.note(name, err)
	return n
}

func (q *query) flag(name string) bool {
	set, err := strconv.ParseBool(cmp.Or(q.Get(name), strconv.FormatBool(q.Has(name))))
	q.note(name, err)
	return set
}

func (q *query) note(name string, err error) {
	if q.Del(name); err != nil {
		q.err = cmp.Or(q.err, fmt.Errorf("%s: %w", name, err))
	}
}

// done refuses what is left, as a misspelt dryRun must not send an alert.
func (q *query) done() error {
	for name := range q.Values {
		q.note(name, errors.New("there is no such parameter here"))
	}
	if q.err != nil {
		return httpapi.Problemf(http.StatusBadRequest, "", "%v", q.err)
	}
	return nil
}

func readRequest(r *http.Request, q *query) (request alert.Request, _ error) {
	body, err := httpapi.Read(r)
	if err != nil {
		return request, err
	}
	switch kind, _, _ := mime.ParseMediaType(body.Type); {
	case kind == "application/json":
		text, err := textfile.JSON(body.Content)
		decoder := json.NewDecoder(bytes.NewReader(text))
		if decoder.DisallowUnknownFields(); err == nil {
			err = decoder.Decode(&request)
		}
		if err != nil {
			return request, httpapi.Problemf(http.StatusBadRequest, "", "the body cannot be read: %v", err)
		}
	case strings.HasSuffix(kind, "/xml"), strings.HasSuffix(kind, "+xml"):
		request.CAP, request.Type, request.ID.Present = append([]byte{}, body.Content...), q.Get("type"), q.Has("messageIdentifier")
		q.Del("type")
		request.ID.Value = uint16(q.number("messageIdentifier", 0, math.MaxUint16, 0))
		request.Everywhere, request.Replace = q.flag("everywhere"), q.flag("replace")
		request.PeriodSeconds, request.DurationSeconds = int(q.number("periodSeconds", 0, math.MaxInt32, 0)), int(q.number("durationSeconds", 0, math.MaxInt32, 0))
	default:
		return request, httpapi.Problemf(http.StatusUnsupportedMediaType, "", "the body is %.60q, and not application/json or application/cap+xml", body.Type)
	}
	return request, q.done()
}

func (c *CBC) post(w http.ResponseWriter, r *http.Request) error {
	q := &query{Values: r.URL.Query()}
	dryRun := q.flag("dryRun")
	request, err := readRequest(r, q)
	if err != nil {
		return err
	}
	var result Result
	if dryRun {
		result, err = DryRun(&c.config.Network, request, c.config.Now())
	} else {
		result, err = c.Send(r.Context(), request, r.Header.Get("Idempotency-Key"))
	}
	if err != nil {
		return err
	}
	status := http.StatusOK
	if isNew := !dryRun && result.Alert != nil && !result.Duplicate; isNew {
		status = http.StatusCreated
		w.Header().Set("Location", fmt.Sprintf("%s/%d", alertsPath, result.Alert.ID))
	}
	if !result.Complete() {
		status = http.StatusAccepted
	}
	httpapi.Write(w, status, httpapi.JSON(result))
	return nil
}

func (c *CBC) list(w http.ResponseWriter, r *http.Request) error {
	q := &query{Values: r.URL.Query()}
	before, limit, onlyOpen := q.number("before", 1, math.MaxInt64, math.MaxInt64), q.number("limit", 1, MaxPage, 50), q.flag("open")
	if err := q.done(); err != nil {
		return err
	}
	list, err := c.List(uint64(before), int(limit), onlyOpen)
	if err == nil {
		httpapi.Write(w, http.StatusOK, httpapi.JSON(append([]*Alert{}, list...)))
	}
	return err
}

func oneAlert(do func(*http.Request, uint64) (*Alert, error)) httpapi.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		id, err := strconv.ParseUint(r.PathValue("id"), 10, 64)
		if err != nil {
			return httpapi.Problemf(http.StatusNotFound, "", "there is no alert %.40q", r.PathValue("id"))
		}
		a, err := do(r, id)
		if err != nil {
			return err
		}
		status := http.StatusOK
		if r.Method == http.MethodDelete && a.Problems != nil {
			status = http.StatusAccepted
		}
		httpapi.Write(w, status, httpapi.JSON(a))
		return nil
	}
}
