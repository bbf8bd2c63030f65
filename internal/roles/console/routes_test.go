package console_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/console"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A page calls the console's routes.
type page struct {
	*servetest.Server
	t *testing.T
}

func start(t *testing.T, gnb string) page {
	return page{Server: servetest.Start(t, servetest.Gateway+servetest.CBC+gnb), t: t}
}

// call takes a request such as "PUT /console/speed".
func (p page) call(request, body string) ([]byte, error) {
	method, path, _ := strings.Cut(request, " ")
	content := httpapi.Body{Type: "application/json", Content: []byte(body)}
	response, err := p.Client.Call(p.t.Context(), method, p.HTTP.URL()+path, content)
	return response.Content, err
}

func (p page) must(request, body string) []byte {
	p.t.Helper()
	content, err := p.call(request, body)
	if err != nil {
		p.t.Fatalf("%s: %v", request, err)
	}
	return content
}

func get[T any](p page, path string) T {
	p.t.Helper()
	var value T
	if err := json.Unmarshal(p.must("GET "+path, ""), &value); err != nil {
		p.t.Fatal(err)
	}
	return value
}

func (p page) send(alertType, text string) {
	p.t.Helper()
	options := alert.Options{Type: alertType, Everywhere: true, PeriodSeconds: 1}
	if _, err := p.Centre().Send(p.t.Context(), alert.Request{Options: options, Text: text}); err != nil {
		p.t.Fatal(err)
	}
}

// firstState has the members that the state has had since its first release.
type firstState struct {
	Types  []string
	Cells  []alert.Cell
	HasAir bool
	Phones []struct {
		ID              int
		Name, Cell, Why string
		Position        geo.Point
		Shown           []struct{ Class, Text string }
	}
	Timeline []firstEntry
}

type firstEntry struct {
	Number             int
	Source, Kind, Text string
}

func TestAScriptForTheFirstReleaseStillReadsTheState(t *testing.T) {
	t.Parallel()
	p := start(t, servetest.GNB)
	p.must("POST /console/phones", `{"position": {"latitude": 1, "longitude": 2}, "unknown": 3}`)
	p.send("national", "Go")

	var s firstState
	servetest.Eventually(t, "the phone rings", func() bool {
		s = get[firstState](p, "/console/state")
		return s.Phones[0].Shown != nil
	})
	phone := s.Phones[0]
	if phone.ID != 1 || phone.Name != "Phone 1" || phone.Cell != "0x10" || phone.Position.Longitude != 2 ||
		phone.Shown[0].Class != "national alert" || phone.Shown[0].Text != "Go" {
		t.Errorf("the phone is %+v", phone)
	}
	if !s.HasAir || len(s.Cells) != 1 || !slices.Contains(s.Types, "extreme") {
		t.Errorf("the lab is %+v", s)
	}
	for _, kind := range []string{"sib1", "short-message", "warning", "phone"} {
		if !slices.ContainsFunc(s.Timeline, func(e firstEntry) bool { return e.Kind == kind }) {
			t.Errorf("the timeline has no %s: %v", kind, s.Timeline)
		}
	}

	p.must("PUT /console/phones/1", `{"dismiss": true}`)
	if phone := get[firstState](p, "/console/state").Phones[0]; phone.Shown != nil || phone.Why != "duplicate" {
		t.Errorf("after Dismiss the phone is %+v", phone)
	}
}

func TestARepeatedWarningAddsNoLines(t *testing.T) {
	t.Parallel()
	type state struct {
		Timeline []struct {
			Topic   string
			Repeats int
		}
	}
	p := start(t, "gnb: {linkIp: '127.0.0.1:0', profile: standard}")
	p.GNB.SetSpeed(20)
	lines := func(topic string) (count, repeats int) {
		for _, e := range get[state](p, "/console/state").Timeline {
			if e.Topic == topic {
				count++
				repeats += e.Repeats
			}
		}
		return count, repeats
	}

	for sent, text := range []string{"One", "Two"} {
		p.send("severe", text)
		_, before := lines("warning")
		servetest.Eventually(t, "many repeats", func() bool {
			_, repeats := lines("warning")
			return repeats > before+100
		})
		for _, topic := range []string{"warning", "paging"} {
			if count, _ := lines(topic); count != sent+1 {
				t.Errorf("%d warnings have made %d lines of %s", sent+1, count, topic)
			}
		}
	}
}

func TestBadRequestsNameTheirCause(t *testing.T) {
	t.Parallel()
	lab := start(t, servetest.GNB)
	alone := start(t, "")
	ferry := console.Phone{Name: "Ferry", Route: &console.Route{Track: []geo.Point{{}, {Latitude: 1}}, Speed: 1}}
	if err := lab.Console.AddPhone(ferry); err != nil {
		t.Fatal(err)
	}

	for _, c := range []struct {
		page                page
		request, body, want string
	}{
		{lab, "PUT /console/speed", `{"speed": 0}`, "only the lab of nrcast demo --web"},
		{lab, "PUT /console/scene", `{"scene": "ground"}`, "only the lab of nrcast demo --web"},
		{lab, "POST /console/phones", `{"model": "rotary"}`, "rotary"},
		{lab, "POST /console/phones", `{"position": {"latitude": 91}}`, "91"},
		{lab, "PUT /console/phones/1", `{"position": {"latitude": 5}}`, "Ferry keeps to its route"},
		{lab, "PUT /console/phones", `{"remove": true}`, "can only dismiss"},
		{lab, "GET /console/phones/2/alerts", "", "no such phone"},
		{lab, "GET /console/cells/0x11", "", "does not run cell 0x11"},
		{lab, "GET /console/timeline/99999", "", "no such message"},
		{lab, "GET /console/state?upTo=last", "", "upTo"},
		{lab, "POST /console/shapes", `{"circles": ["1,2"]}`, "circle 1"},
		{lab, "POST /console/files", " ", "neither CAP"},
		{alone, "POST /console/phones", `{}`, "need a gnb section"},
	} {
		_, err := c.page.call(c.request, c.body)
		isOurFault := httpapi.HasStatus(err, http.StatusInternalServerError)
		if err == nil || isOurFault || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: got %v, want %q", c.request, c.body, err, c.want)
		}
	}
}

func TestAPreviewTellsWhatWouldEndAndChangesNothing(t *testing.T) {
	t.Parallel()
	p := start(t, servetest.GNB)
	p.send("severe", "Go")

	const same = `"type": "severe", "text": "Go", "everywhere": true, "periodSeconds": 1`
	for request, want := range map[string]string{
		`{` + same + `}`:                   `{"duplicateOf":1,`,
		`{` + same + `, "replace": true}`:  `"ends":[1]`,
		`{"type": "severe", "text": "Go"}`: `{"refusal":"the alert has no area`,
	} {
		if got := string(p.must("POST /console/previews", request)); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", request, got, want)
		}
	}
	alerts, err := p.Centre().List(t.Context(), 10, false)
	if err != nil || len(alerts) != 1 || alerts[0].State != "live" {
		t.Errorf("the alerts are %v, %v", alerts, err)
	}
}
