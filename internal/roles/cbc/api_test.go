package cbc_test

import (
	"bytes"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

const (
	alerts       = "/api/v1/alerts"
	nodesPath    = "/api/v1/nodes"
	documentPath = "/api/v1/openapi.yaml"
	plainAlert   = `{"type": "extreme", "text": "Go", "circles": ["1,2,3km"], "tais": ["1"]}`
)

func get(path string, status int) exchange {
	return exchange{method: http.MethodGet, path: path, status: status}
}

func cancel(id string, status int) exchange {
	return exchange{method: http.MethodDelete, path: alerts + "/" + id, status: status}
}

func cancelMany(body string, status int) exchange {
	return exchange{method: http.MethodPost, path: "/api/v1/cancellations", body: body, status: status}
}

func forget(name string, status int) exchange {
	return exchange{method: http.MethodDelete, path: nodesPath + "?name=" + url.QueryEscape(name), status: status}
}

func post(query, body string, status int) exchange {
	return exchange{method: http.MethodPost, path: alerts + query, body: body, status: status}
}

func postCAP(query, document string, status int) exchange {
	return post(query, document, status).with("Content-Type", capType)
}

// with returns the exchange with this as its request's only header.
func (e exchange) with(header, value string) exchange {
	e.header = http.Header{header: {value}}
	return e
}

func malformed(e exchange) exchange {
	e.malformed = true
	return e
}

// TestTheAPI checks every route, and holds each request and response to openapi.yaml.
func TestTheAPI(t *testing.T) {
	t.Parallel()
	c := loadContract(t)
	t.Run("text alerts", func(t *testing.T) { testTextAlerts(t, c) })
	t.Run("CAP alerts", func(t *testing.T) { testCAPAlerts(t, c) })
	t.Run("refusals", func(t *testing.T) { testRefusals(t, c) })
	t.Run("a gNB that has gone", func(t *testing.T) { testUnconfirmedCancel(t, c) })
	t.Run("a store that cannot be written", func(t *testing.T) { testClosedStore(t, c) })
	t.Run("a token", func(t *testing.T) { testToken(t, c) })
	t.Run("the document", func(t *testing.T) { testDocument(t, c) })
	c.checkAllSeen(t)
}

// A step is an exchange, with the states that the alerts should have after it.
type step struct {
	name     string
	exchange exchange
	states   string
}

// runSteps runs the steps in order, in a new lab.
func runSteps(t *testing.T, c *contract, steps []step) {
	l := startLab(t)
	for _, step := range steps {
		t.Run(step.name, func(t *testing.T) {
			c.run(t, l.HTTP.URL(), step.exchange)
			if got := l.states(); got != step.states {
				t.Errorf("the states are %q, want %q", got, step.states)
			}
		})
	}
}

func testTextAlerts(t *testing.T, c *contract) {
	const (
		key         = "Idempotency-Key"
		unservedTAI = `{"type": "extreme", "text": "Go", "tais": ["1", "9"], "cells": ["16"]}`
		alarm       = `{"type": "Earthquake", "everywhere": true}`
		allMembers  = `{
			"messageIdentifier": 4370, "text": "Geh", "language": "de",
			"everywhere": true, "replace": true, "periodSeconds": 5, "durationSeconds": 60,
			"recheckSeconds": 10, "maxWaitSeconds": 30,
			"tais": ["208-93-000001"], "cells": ["0x10"], "circles": ["1,2,3km"], "polygons": ["1,2 1,3 2,3"],
			"geojson": {"type": "Polygon", "coordinates": [[[5, 5], [6, 5], [6, 6], [5, 5]]]}}`
	)
	runSteps(t, c, []step{
		{"an empty list", get(alerts, 200), ""},
		{"a dry run", post("?dryRun=true", plainAlert, 200), ""},
		{"a dry run with every member", post("?dryRun=true", allMembers, 200), ""},
		{"a dry run of an alarm without a text", post("?dryRun=true", alarm, 200), ""},
		{"a new alert", post("", plainAlert, 201).with(key, "a"), "live"},
		{"the same content", post("", plainAlert, 200), "live"},
		{"a cancel", cancel("1", 200), "cancelled"},
		{"the same key after the cancel", post("", plainAlert, 200).with(key, "a"), "cancelled"},
		{"the same content after the cancel", post("", plainAlert, 201), "cancelled live"},
		{"a tracking area without a node", post("", unservedTAI, 202), "cancelled live live"},
		{"one alert", get(alerts+"/2", 200), "cancelled live live"},
		{"all alerts", get(alerts, 200), "cancelled live live"},
		{"a page", get(alerts+"?before=3&limit=1&open", 200), "cancelled live live"},
		{"a replacement", post("?dryRun=false", allMembers, 201), "cancelled replaced replaced live"},
		{"a cancel as a dry run", cancel("4?dryRun=true", 400), "cancelled replaced replaced live"},
		{"a cancel with a wrong id", cancelMany(`{"ids": [9, 4]}`, 202), "cancelled replaced replaced cancelled"},
		{"a cancel of all", cancelMany(`{"all": true}`, 200), "cancelled replaced replaced cancelled"},
	})
}

func testCAPAlerts(t *testing.T, c *contract) {
	const (
		everywhere = "?everywhere=true"
		allOptions = "?type=amber&everywhere&replace=true&periodSeconds=5&durationSeconds=60" +
			"&recheckSeconds=10&maxWaitSeconds=0"
	)
	first := capDocument("1", "Actual", "Alert", "", "Extreme")
	update := capDocument("2", "Actual", "Update", "lab,1,x", "Severe")
	mild := capDocument("3", "Actual", "Update", "lab,2,x", "Minor")
	exercise := capDocument("4", "Exercise", "Alert", "", "Severe")
	dryRun := postCAP(everywhere+"&type=&dryRun", first, 200)
	runSteps(t, c, []step{
		{"a dry run with every option", postCAP(allOptions+"&dryRun", first, 200), ""},
		{"a dry run with an identifier", postCAP(everywhere+"&messageIdentifier=4370&dryRun", first, 200), ""},
		{"a dry run as application/xml", dryRun.with("Content-Type", "application/xml"), ""},
		{"a dry run as text/xml", dryRun.with("Content-Type", "text/xml"), ""},
		{"an Alert", postCAP(everywhere, first, 201), "live"},
		{"an Update", postCAP(everywhere, update, 201), "replaced live"},
		{"an Update that only cancels", postCAP(everywhere, mild, 200), "replaced cancelled"},
		{"an exercise", postCAP(everywhere, exercise, 201), "replaced cancelled live"},
	})
}

func testRefusals(t *testing.T, c *contract) {
	const (
		misspeltMember = `{"type": "extreme", "text": "Go", "circle": "1,2,3km", "everywhere": true}`
		noType         = `{"text": "Go", "everywhere": true}`
		identifier     = `{"messageIdentifier": 65536, "text": "Go", "everywhere": true}`
		period         = `{"type": "extreme", "text": "Go", "everywhere": true, "periodSeconds": 131072}`
		duration       = `{"type": "extreme", "text": "Go", "everywhere": true, "durationSeconds": -1}`
	)
	document := capDocument("1", "Actual", "Alert", "", "Extreme")
	tests := map[string]exchange{
		"a misspelt parameter":         post("?dryrun=true", plainAlert, 400),
		"a CAP option with JSON":       post("?replace=true", plainAlert, 400),
		"a flag that is no boolean":    malformed(post("?dryRun=perhaps", plainAlert, 400)),
		"a misspelt member":            malformed(post("", misspeltMember, 400)),
		"broken JSON":                  malformed(post("", "{", 400)),
		"no type":                      post("", noType, 422),
		"an identifier over 16 bits":   malformed(post("", identifier, 400)),
		"too long a period":            malformed(post("", period, 422)),
		"a negative duration":          malformed(post("", duration, 422)),
		"CAP with a negative period":   malformed(postCAP("?everywhere&periodSeconds=-1", document, 400)),
		"CAP for over 30 days":         malformed(postCAP("?everywhere&durationSeconds=2592001", document, 422)),
		"CAP that is no XML":           postCAP("?everywhere", "Go", 422),
		"another media type":           malformed(post("", "Go", 415).with("Content-Type", "text/plain")),
		"a request from another site":  post("", plainAlert, 403).with("Sec-Fetch-Site", "cross-site"),
		"too large a page":             malformed(get(alerts+"?limit=1001", 400)),
		"a page before alert 0":        malformed(get(alerts+"?before=0", 400)),
		"an unknown alert":             get(alerts+"/9", 404),
		"an id that is no number":      malformed(get(alerts+"/first", 404)),
		"a semicolon in the query":     post("?dryRun=true;x=1", plainAlert, 400),
		"a broken escape in the query": post("?dryRun=%zz", plainAlert, 400),
		"a parameter given twice":      post("?dryRun=false&dryRun=true", plainAlert, 400),
		"a parameter for one alert":    get(alerts+"/1?open", 400),
		"a parameter for the document": get(documentPath+"?x", 400),
		"a parameter for the nodes":    get(nodesPath+"?x", 400),
		"an unknown node":              forget("gNB 9", 404),
		"a cancel of nothing":          cancelMany(`{}`, 400),
		"a cancel of ids and of all":   cancelMany(`{"ids": [1], "all": true}`, 400),
		"a cancel of no alert":         cancel("9", 404),
	}
	var steps []step
	for name, exchange := range tests {
		steps = append(steps, step{name: name, exchange: exchange, states: ""})
	}
	runSteps(t, c, steps)
}

func testUnconfirmedCancel(t *testing.T, c *contract) {
	core := servetest.Start(t, servetest.Gateway+servetest.CBC)
	node := servetest.Start(t, servetest.GNB, func(f *config.File) {
		f.GNB.AMFs = append(f.GNB.AMFs, core.Gateway.Endpoint())
	})
	core.Log.Await(t, "a node has joined", 1)
	c.run(t, core.HTTP.URL(), post("", plainAlert, 201))

	c.run(t, core.HTTP.URL(), get(nodesPath, 200))
	c.run(t, core.HTTP.URL(), forget("gNB 1 of 208/93", 409))

	node.Stop()
	c.run(t, core.HTTP.URL(), cancel("1", 202))
	core.Log.Await(t, "an association has ended", 1)
	c.run(t, core.HTTP.URL(), forget("gNB 1 of 208/93", 200))
	c.run(t, core.HTTP.URL(), cancel("1", 200))
}

func testClosedStore(t *testing.T, c *contract) {
	l := startLab(t)
	check(t, l.CBC.Close())
	c.run(t, l.HTTP.URL(), post("", plainAlert, 507))
	c.run(t, l.HTTP.URL(), cancel("1", 507))
	c.run(t, l.HTTP.URL(), get(alerts, 500))
}

func testToken(t *testing.T, c *contract) {
	l := startLab(t, func(f *config.File) { f.HTTP.Token = "sesame" })
	c.run(t, l.HTTP.URL(), get(alerts, 200).with("Authorization", "Bearer sesame"))
	withoutToken := []exchange{
		post("", plainAlert, 401),
		get(alerts, 401),
		get(alerts+"/1", 401),
		cancel("1", 401),
		get(documentPath, 401),
	}
	for _, e := range withoutToken {
		c.run(t, l.HTTP.URL(), e)
	}
}

func testDocument(t *testing.T, c *contract) {
	want, err := os.ReadFile("openapi.yaml")
	check(t, err)
	if got := c.run(t, startLab(t).HTTP.URL(), get(documentPath, 200)); !bytes.Equal(got, want) {
		t.Error("the server has another document than openapi.yaml")
	}

	var types []string
	for _, example := range c.document.Components.Schemas["Type"].Value.Examples {
		types = append(types, example.(string))
	}
	if !slices.Equal(types, alert.TypeNames()) {
		t.Errorf("the document lists the types %q, want %q", types, alert.TypeNames())
	}
}

func TestTheCallbackNeedsItsSecret(t *testing.T) {
	t.Parallel()
	l := startLab(t)
	_, err := l.Client.Call(t.Context(), http.MethodPost, l.HTTP.URL()+"/callbacks/guess", httpapi.Body{})
	if !httpapi.HasStatus(err, http.StatusNotFound) || !strings.Contains(err.Error(), "no such subscription") {
		t.Errorf("got %v, want a 404 for the subscription", err)
	}
}
