package cbc

import (
	"crypto/subtle"
	_ "embed"
	"fmt"
	"math"
	"mime"
	"net/http"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

const (
	alertsPath        = "/api/v1/alerts"
	cancellationsPath = "/api/v1/cancellations"
	nodesPath         = "/api/v1/nodes"
	callbackPath      = "/callbacks/"

	// MaxPage is the most alerts in one answer.
	MaxPage     = 1000
	defaultPage = 50
	// maxSelected is the most ids in one request to cancel.
	maxSelected = 10000
)

//go:embed openapi.yaml
var openAPI []byte

// Mount adds the routes that openapi.yaml describes, and the callback for the AMF.
func (c *CBC) Mount(server *httpapi.Server) {
	server.Mux.Handle("POST "+alertsPath, httpapi.Handler(c.handleSend))
	server.Mux.Handle("GET "+alertsPath, httpapi.Handler(c.handleList))
	server.Mux.Handle("GET "+alertsPath+"/{id}", withoutQuery(c.handleGet))
	server.Mux.Handle("DELETE "+alertsPath+"/{id}", withoutQuery(c.handleCancel))
	server.Mux.Handle("POST "+cancellationsPath, withoutQuery(c.handleCancelMany))
	server.Mux.Handle("GET "+nodesPath, withoutQuery(c.handleNodes))
	server.Mux.Handle("DELETE "+nodesPath, httpapi.Handler(c.handleForget))
	server.Mux.Handle("GET /api/v1/openapi.yaml", withoutQuery(handleOpenAPI))
	server.Open.Handle("POST "+callbackPath+"{secret}", httpapi.Handler(c.handleNotification))
}

func (c *CBC) handleSend(w http.ResponseWriter, r *http.Request) error {
	q := queryOf(r)
	dryRun := q.flag("dryRun")
	request, err := readRequest(r, q)
	if err != nil {
		return err
	}
	if err := q.finish(); err != nil {
		return err
	}

	var result Result
	if dryRun {
		result, err = DryRun(&c.config.Network, request, c.now())
	} else {
		result, err = c.Send(r.Context(), request, r.Header.Get("Idempotency-Key"))
	}
	if err != nil {
		return err
	}

	status := http.StatusOK
	if created := !dryRun && result.Alert != nil && !result.Duplicate; created {
		status = http.StatusCreated
		w.Header().Set("Location", fmt.Sprintf("%s/%d", alertsPath, result.Alert.ID))
	}
	if !result.Complete() {
		status = http.StatusAccepted
	}
	httpapi.Write(w, status, httpapi.JSON(result))
	return nil
}

// readRequest reads an alert in JSON, or one in CAP with its options in the query.
func readRequest(r *http.Request, q *query) (alert.Request, error) {
	body, err := httpapi.Read(r)
	if err != nil {
		return alert.Request{}, err
	}

	mediaType, _, _ := mime.ParseMediaType(body.Type) // empty if it cannot be read
	switch {
	case mediaType == "application/json":
		return httpapi.DecodeJSON[alert.Request](body.Content)
	case strings.HasSuffix(mediaType, "/xml"), strings.HasSuffix(mediaType, "+xml"):
		document := append([]byte{}, body.Content...) // never nil, which would make it a text alert
		options := readCAPOptions(q)
		return alert.Request{CAP: document, Options: options, Pick: q.text("pick"), Replay: q.flag("replay")}, nil
	}
	return alert.Request{}, httpapi.Problemf(http.StatusUnsupportedMediaType, "",
		"the body is %.60q, and not application/json or application/cap+xml", body.Type)
}

func readCAPOptions(q *query) alert.Options {
	options := alert.Options{Type: q.text("type")}
	if q.has("messageIdentifier") {
		id := q.number("messageIdentifier", 0, math.MaxUint16, 0)
		options.ID = rrc.Some(uint16(id))
	}
	options.Everywhere = q.flag("everywhere")
	options.Replace = q.flag("replace")
	options.PeriodSeconds = int(q.number("periodSeconds", 0, math.MaxInt32, 0))
	options.DurationSeconds = int(q.number("durationSeconds", 0, math.MaxInt32, 0))
	options.RecheckSeconds = q.optionalSeconds("recheckSeconds")
	options.MaxWaitSeconds = q.optionalSeconds("maxWaitSeconds")
	return options
}

func (c *CBC) handleList(w http.ResponseWriter, r *http.Request) error {
	q := queryOf(r)
	before := q.number("before", 1, math.MaxInt64, math.MaxInt64)
	limit := q.number("limit", 1, MaxPage, defaultPage)
	onlyOpen := q.flag("open")
	if err := q.finish(); err != nil {
		return err
	}

	c.catchUp(r.Context())
	list, err := c.List(uint64(before), int(limit), onlyOpen)
	if err != nil {
		return err
	}
	if list == nil {
		list = []*Alert{} // [] in JSON, where nil would be null
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(list))
	return nil
}

func (c *CBC) handleGet(w http.ResponseWriter, r *http.Request) error {
	id, err := alertIDOf(r)
	if err != nil {
		return err
	}
	c.catchUp(r.Context())
	a, err := c.Get(id)
	if err != nil {
		return err
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(a))
	return nil
}

func (c *CBC) handleCancel(w http.ResponseWriter, r *http.Request) error {
	id, err := alertIDOf(r)
	if err != nil {
		return err
	}
	a, err := c.Cancel(r.Context(), id)
	if err != nil {
		return err
	}

	status := http.StatusOK
	if a.hasProblems() {
		status = http.StatusAccepted
	}
	httpapi.Write(w, status, httpapi.JSON(a))
	return nil
}

func (c *CBC) handleCancelMany(w http.ResponseWriter, r *http.Request) error {
	selection, err := httpapi.ReadJSON[Selection](r)
	if err != nil {
		return err
	}
	if hasIDs := len(selection.IDs) > 0; hasIDs == selection.All || len(selection.IDs) > maxSelected {
		return httpapi.Problemf(http.StatusBadRequest, "", "give either up to %d ids, or all", maxSelected)
	}

	cancellation, err := c.CancelMany(r.Context(), selection)
	if err != nil {
		return err
	}
	status := http.StatusOK
	if !cancellation.Complete() {
		status = http.StatusAccepted
	}
	httpapi.Write(w, status, httpapi.JSON(cancellation))
	return nil
}

func (c *CBC) handleNodes(w http.ResponseWriter, r *http.Request) error {
	httpapi.Write(w, http.StatusOK, httpapi.JSON(c.Nodes(r.Context())))
	return nil
}

func (c *CBC) handleForget(w http.ResponseWriter, r *http.Request) error {
	q := queryOf(r)
	name := q.text("name")
	if err := q.finish(); err != nil {
		return err
	}
	node, err := c.Forget(r.Context(), name)
	if err != nil {
		return err
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(node))
	return nil
}

func alertIDOf(r *http.Request) (uint64, error) {
	text := r.PathValue("id")
	id, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return noAlert, httpapi.Problemf(http.StatusNotFound, "", "there is no alert %.40q", text)
	}
	return id, nil
}

func handleOpenAPI(w http.ResponseWriter, _ *http.Request) error {
	httpapi.Write(w, http.StatusOK, httpapi.Body{Type: "application/yaml", Content: openAPI})
	return nil
}

// handleNotification serves the AMF. That has no token of ours, so it proves
// itself by the secret in the callback's path.
func (c *CBC) handleNotification(w http.ResponseWriter, r *http.Request) error {
	if subtle.ConstantTimeCompare([]byte(r.PathValue("secret")), []byte(c.secret)) != 1 {
		return httpapi.Problemf(http.StatusNotFound, namf.SubscriptionNotFound, "there is no such subscription")
	}
	handle := namf.Callback(c.Notify)
	return handle(w, r)
}
