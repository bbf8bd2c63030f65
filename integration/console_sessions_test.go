package integration

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/internal/roles/console"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A sessionPage calls the routes of sessions as the console's page does.
type sessionPage struct {
	*servetest.Server
	t *testing.T
}

func (p sessionPage) call(method, path, body string) ([]byte, error) {
	content := httpapi.Body{Type: "application/json", Content: []byte(body)}
	response, err := p.Client.Call(p.t.Context(), method, p.HTTP.URL()+"/console/sessions"+path, content)
	return response.Content, err
}

func (p sessionPage) want(method, path, body, wantAnswer string) {
	p.t.Helper()
	answer, err := p.call(method, path, body)
	if err != nil || !strings.Contains(string(answer), wantAnswer) {
		p.t.Fatalf("%s %s: got %s and %v, want %s", method, body, answer, err, wantAnswer)
	}
}

func (p sessionPage) wantProblem(method, path, body string, status int, detail string) {
	p.t.Helper()
	_, err := p.call(method, path, body)
	got := fmt.Sprint(err)
	namesFlag := strings.Contains(got, "--")
	if !httpapi.HasStatus(err, status) || !strings.Contains(got, detail) || namesFlag {
		p.t.Errorf("%s %s: got %v, want %d with %q", method, body, err, status, detail)
	}
}

// listenIn puts a phone that wants session 2 into a cell. The result waits until it receives that, or does not.
func (p sessionPage) listenIn(cell rrc.CellIdentity, position geo.Point) (await func(receives bool)) {
	var mu sync.Mutex
	phone := ue.New(ue.Config{Position: &position, Services: []rrc.TMGI{{Service: 2}}})
	phone.EnterCell(0)
	p.GNB.Watch(func(tx plugin.Transmission) {
		mu.Lock()
		defer mu.Unlock()
		if tx.Cell.Cell == cell {
			phone.Receive(tx.Slot, tx.Channel, tx.Payload)
		}
	})
	return func(receives bool) {
		p.t.Helper()
		servetest.Eventually(p.t, "a change at the phone at "+position.String(), func() bool {
			mu.Lock()
			defer mu.Unlock()
			return receives == slices.ContainsFunc(phone.Services(), func(s ue.Service) bool { return s.Receiving })
		})
	}
}

func TestTheConsoleStartsMovesAndStopsASession(t *testing.T) {
	t.Parallel()
	const path = "/000002-208-93"
	const config = "http: {token: sesame}" + servetest.TwoTowns + servetest.Gateway + servetest.CBC
	page := sessionPage{servetest.Start(t, config), t}
	awaitSouth := page.listenIn(0x10, geo.Point{Latitude: 24, Longitude: 121})
	awaitNorth := page.listenIn(0x11, geo.Point{Latitude: 25, Longitude: 121})
	page.want("GET", "", "", `{"sessions":[]}`)

	page.want("POST", "", `{"session": "000002", "circles": ["24,121,2km"]}`,
		`{"session":"000002-208-93","context":"000002-208-93","complete":true,"notes":["area 1 is enlarged`)
	awaitSouth(true)
	awaitNorth(false)
	page.want("GET", "", "", `"service":"000002","context":"000002-208-93","state":"running",`+
		`"nodes":[{"node":"gNB 1 of 208/93","state":"on air"}],"shapes":[{"circle":`)
	page.wantProblem("POST", "", `{"session": "000002"}`, http.StatusForbidden, "is running")

	before, err := page.call("GET", "", "")
	check(t, err)
	page.wantProblem("PUT", path, `{"circles": ["48,11,10km"]}`, http.StatusForbidden, "touches none of the 2 cells")
	page.wantProblem("PUT", path, `{"cells": ["0x99@1"]}`, http.StatusForbidden, "no connected gNB has cell 0x99")
	page.wantProblem("PUT", path, `{"tais": ["9"]}`, http.StatusNotFound, "no connected gNB has tracking area 000009")
	page.wantProblem("PUT", path, `{"areaSessionId": 7}`, http.StatusNotFound, "the session has no location 7")
	page.wantProblem("PUT", "/9", `{"areaSessionId": 7}`, http.StatusNotFound, "there is no session 9")
	page.wantProblem("PUT", path, `{"intendedServiceAreas": ["00"]}`, http.StatusBadRequest, "intended area 1")
	page.want("GET", "", "", string(before))

	page.want("PUT", path, `{"cells": ["0x11"]}`, `"complete":true,"notes":[],"problems":[]}`)
	awaitNorth(true)
	awaitSouth(false)
	page.want("GET", "", "", `"shapes":[],"tais":[],"cells":["0x11@123456"],"locations":[{"shapes":[]`)

	page.want("PUT", path, `{}`, `"complete":true`)
	awaitSouth(true)

	page.want("DELETE", path, "", `{"session":"000002-208-93","context":"000002-208-93","complete":true`)
	awaitSouth(false)
	awaitNorth(false)
	page.want("GET", "", "", `{"sessions":[]}`)
	page.wantProblem("PUT", path, `{}`, http.StatusNotFound, "there is no session")
}

func TestTheConsoleTakesBackThePlacesThatItLists(t *testing.T) {
	t.Parallel()
	page := sessionPage{servetest.Start(t, servetest.TwoTowns+servetest.Gateway+servetest.CBC), t}
	places := alert.Places{TAIs: []string{"0x123456", "001-01-7"}, Cells: []string{"0x10", "001-01-0x5@001-01-7"}}
	result, err := page.Sessions.Start(t.Context(), "000002", places)
	check(t, err)
	wantNotes := []string{
		"no connected gNB has tracking area 001-01-000007",
		"no connected gNB has cell 001-01-0x5@001-01-000007",
	}
	if !slices.Equal(result.Notes, wantNotes) {
		t.Errorf("the notes are %q, want %q", result.Notes, wantNotes)
	}

	listed, err := page.call("GET", "", "")
	check(t, err)
	var list struct{ Sessions []alert.Places }
	check(t, json.Unmarshal(listed, &list))
	page.want("PUT", "/"+result.Context, string(httpapi.JSON(list.Sessions[0]).Content), `"complete":true`)
	page.want("GET", "", "", string(listed))
}

func TestTheConsoleRefusesABadSession(t *testing.T) {
	t.Parallel()
	page := sessionPage{servetest.Start(t, servetest.TwoTowns+servetest.Gateway+servetest.CBC), t}
	for body, detail := range map[string]string{
		`{}`:                                  "is not a TMGI",
		`{"session": "000002", "circle": []}`: `unknown field "circle"`,
		`{"session": "000002", "circles": ["1"]}`:    "circle 1",
		`{"session": "000002", "cells": ["0x99"]}`:   "with its tracking area",
		`{"session": "000002", "cells": ["0x10@x"]}`: "with its tracking area",
	} {
		page.wantProblem("POST", "", body, http.StatusBadRequest, detail)
	}

	text := httpapi.Body{Type: "text/plain", Content: []byte(`{"session": "000002"}`)}
	_, err := page.Client.Call(t.Context(), "POST", page.HTTP.URL()+"/console/sessions", text)
	if !httpapi.HasStatus(err, http.StatusUnsupportedMediaType) {
		t.Errorf("plain text gets %v", err)
	}
	page.want("GET", "", "", `{"sessions":[]}`)
}

func TestTheConsoleKnowsCellsThatARemoteGatewayDoesNot(t *testing.T) {
	t.Parallel()
	core := servetest.Start(t, servetest.Gateway+servetest.GNB)
	cbc := "cbc: {amf: '" + core.HTTP.URL() + "', cells: [{nci: 0x10, position: '24,121', radius: 10km}]}"
	page := sessionPage{servetest.Start(t, cbc), t}

	page.wantProblem("POST", "", `{"session": "000002", "circles": ["48,11,1km"]}`, http.StatusForbidden, "reach")
	page.want("POST", "", `{"session": "000002", "circles": ["24,121,1km", "48,11,1km"]}`, "area 2, the circle round 4")
	sessionPage{core, t}.listenIn(0x10, geo.Point{Latitude: 24, Longitude: 121})(true)

	core.Stop()
	page.want("GET", "", "", `{"sessions":[],"unavailable":"the AMF does not answer`)
	page.wantProblem("DELETE", "/000002-208-93", "", http.StatusBadGateway, "the AMF does not answer")
}

func TestTheConsoleSaysWhyItHasNoListOfSessions(t *testing.T) {
	t.Parallel()
	silent, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { check(t, silent.Close()) })
	silentURL := "http://" + silent.Addr().String()

	for want, root := range map[string]string{
		"the AMF does not answer":         silentURL,
		"only an nrcast gateway lists":    servetest.Start(t, "cbc: {amf: '"+silentURL+"'}").HTTP.URL(),
		"the AMF does not serve this CBC": servetest.Start(t, "http: {token: sesame}\n"+servetest.Gateway).HTTP.URL(),
	} {
		client, err := httpapi.NewClient(httpapi.Credentials{})
		check(t, err)
		mux := http.NewServeMux()
		console.NewSessions(mux, namf.Client{Client: client, Root: root}, mbs.Network{})
		answer := httptest.NewRecorder()
		mux.ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), "GET", "/console/sessions", nil))
		client.Close()
		if answer.Code != http.StatusOK || !strings.Contains(answer.Body.String(), `[],"unavailable":"`+want) {
			t.Errorf("got %d %s, want %q", answer.Code, answer.Body, want)
		}
	}
}
