package integration

import (
	"net/http"
	"testing"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/ue"
)

func TestAServerWithF1BroadcastsThroughADUOverSCTP(t *testing.T) {
	s := servetest.Start(t, servetest.Gateway+servetest.CBC+"gnb: {f1: {listen: '127.0.0.1:0'}}")
	health := func() error {
		_, err := s.Client.Call(t.Context(), http.MethodGet, s.HTTP.URL()+"/healthz", httpapi.Body{})
		return err
	}
	if err := health(); !httpapi.HasStatus(err, http.StatusServiceUnavailable) {
		t.Errorf("without a DU, the health is %v", err)
	}

	du := fakedu.Start(t, fakedu.Config{CU: s.CU.Endpoint()})
	servetest.Eventually(t, "the server is healthy", func() bool { return health() == nil })
	options := alert.Options{Type: "extreme", Everywhere: true}
	_, err := s.Centre().Send(t.Context(), alert.Request{Options: options, Text: "Go"})
	check(t, err)
	servetest.Eventually(t, "a phone shows the alert", func() bool {
		shown := du.Shown(fakedu.DefaultCGI(), 0, ue.Config{})
		return len(shown) == 1 && shown[0].Alert.Text.Body == "Go"
	})
}
