package server_test

import (
	"net/http"
	"strings"
	"testing"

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
