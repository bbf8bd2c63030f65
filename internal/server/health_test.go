package server_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func TestHealthFailsWhenTheCBCLosesItsGateway(t *testing.T) {
	gateway := servetest.Start(t, servetest.Gateway)
	s := servetest.Start(t, servetest.CBC, func(f *config.File) { f.CBC.AMF = gateway.HTTP.URL() })
	health := func() error {
		_, err := s.Client.Call(t.Context(), http.MethodGet, s.HTTP.URL()+"/healthz", httpapi.Body{})
		return err
	}
	servetest.Eventually(t, "a healthy CBC", func() bool { return health() == nil })

	gateway.Stop()
	servetest.Eventually(t, "a 503 that names the CBC", func() bool {
		err := health()
		return httpapi.HasStatus(err, http.StatusServiceUnavailable) && strings.HasPrefix(err.Error(), "cbc: ")
	})
}

func TestAServerWhosePeersAreAllAwayStartsAndIsLive(t *testing.T) {
	const nowhere = "not..there" // no resolver is asked about such a name
	s := servetest.Start(t, "http: {token: sesame}\n"+
		"gnb: {amfs: ["+nowhere+"], cells: [{linkIp: '127.0.0.1:0', upstream: "+nowhere+"}]}")
	s.Log.Await(t, "the upstream is not found", 1)

	s.Client.Token = ""
	if _, err := s.Client.Call(t.Context(), http.MethodGet, s.HTTP.URL()+"/livez", httpapi.Body{}); err != nil {
		t.Errorf("/livez: %v", err)
	}
	_, err := s.Client.Call(t.Context(), http.MethodGet, s.HTTP.URL()+"/healthz", httpapi.Body{})
	if !httpapi.HasStatus(err, http.StatusServiceUnavailable) {
		t.Errorf("/healthz: %v", err)
	}
}

func TestA401SaysWhetherItWantsOAuth2OrOurToken(t *testing.T) {
	// This is how free5gc's AMF refuses a request without a token.
	amf := servetest.Mock(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, `{"error":"verify OAuth Authorization header invalid"}`, http.StatusUnauthorized)
	}))
	gateway := servetest.Start(t, "http: {token: sesame}\n"+servetest.Gateway)

	for root, want := range map[string]string{amf: "wants an OAuth2", gateway.HTTP.URL(): httpapi.WrongToken} {
		s := servetest.Start(t, servetest.CBC, func(f *config.File) { f.CBC.AMF = root })
		request := alert.Request{Options: alert.Options{Type: "extreme", Everywhere: true}, Text: "Go"}
		result, err := s.Centre().Send(t.Context(), request)
		if text := result.String(); err != nil || result.Complete() || !strings.Contains(text, want) {
			t.Errorf("got %v, want %q in\n%s", err, want, text)
		}
		if root != amf && strings.Contains(result.String(), "OAuth2") {
			t.Errorf("our gateway is said to want OAuth2:\n%s", result)
		}
	}
}
