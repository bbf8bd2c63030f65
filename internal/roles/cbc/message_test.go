package cbc_test

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
)

// A message is a CAP document from the sender "lab".
type message struct {
	id       string
	msgType  string
	refersTo string
	sent     time.Time // the present by default
	infos    []string  // each has what an <info> has beside that of a plain extreme alert
}

const (
	blocked  = "<parameter><valueName>BLOCKCHANNEL</valueName><value>CMAS</value></parameter>"
	allClear = "<responseType>AllClear</responseType>"
	circle   = "<area><circle>48,11 5</circle></area>"
)

// between returns the times of an <info>, counted from the present.
func between(effective, expires time.Duration) string {
	at := func(d time.Duration) string { return time.Now().Add(d).UTC().Format(time.RFC3339) }
	return fmt.Sprintf("<effective>%s</effective><expires>%s</expires>", at(effective), at(expires))
}

func alertOf(id string, infos ...string) alert.Request {
	return message{id: id, msgType: "Alert", infos: infos}.request()
}

func updateOf(refersTo, id string, infos ...string) alert.Request {
	return message{id: id, msgType: "Update", refersTo: refersTo, infos: infos}.request()
}

func cancelOf(refersTo string) alert.Request {
	return message{id: "cancel-" + refersTo, msgType: "Cancel", refersTo: refersTo}.request()
}

func (m message) request() alert.Request {
	if m.sent.IsZero() {
		m.sent = time.Now()
	}
	var document strings.Builder
	fmt.Fprintf(&document, `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
		<identifier>%s</identifier><sender>lab</sender><sent>%s</sent><status>Actual</status><msgType>%s</msgType>`,
		m.id, m.sent.UTC().Format(time.RFC3339), m.msgType)
	if m.refersTo != "" {
		fmt.Fprintf(&document, "<references>lab,%s,x</references>", m.refersTo)
	}
	for _, info := range m.infos {
		fmt.Fprintf(&document, `<info><urgency>Immediate</urgency><severity>Extreme</severity>
			<certainty>Observed</certainty><headline>Go</headline>%s</info>`, info)
	}
	document.WriteString("</alert>")
	return alert.Request{Options: alert.Options{Everywhere: true}, CAP: []byte(document.String())}
}

func ofType(alertType string, request alert.Request) alert.Request {
	request.Type = alertType
	return request
}

func replayed(request alert.Request) alert.Request {
	request.Replay = true
	return request
}

// wantStates wants the states of all alerts, the oldest first, with spaces between them.
func (f *field) wantStates(want string) {
	f.t.Helper()
	all, err := f.List(1<<62, 1<<30, false)
	check(f.t, err)
	var states []string
	for _, a := range slices.Backward(all) {
		states = append(states, string(a.State))
	}
	if got := strings.Join(states, " "); got != want {
		f.t.Errorf("the states are %q, want %q", got, want)
	}
}

func (f *field) wantRefusal(request alert.Request, text string) {
	f.t.Helper()
	if result, err := f.Send(f.t.Context(), request, ""); err == nil || !strings.Contains(err.Error(), text) {
		f.t.Errorf("want a refusal with %q, got %v\n%s", text, err, result)
	}
}
