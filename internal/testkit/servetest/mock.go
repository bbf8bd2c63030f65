package servetest

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

// Mock serves a handler until the test ends, and returns its URL. It speaks HTTP/2 in
// cleartext, as nrcast's clients do.
func Mock(t testing.TB, handler http.Handler) string {
	server := httptest.NewUnstartedServer(handler)
	server.Config.Protocols = new(http.Protocols)
	server.Config.Protocols.SetUnencryptedHTTP2(true)
	server.Start()
	t.Cleanup(server.Close)
	return server.URL
}
