package httpapi_test

import (
	"crypto/tls"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// redirectOrEcho redirects as its query says, and otherwise answers with what it was given.
func redirectOrEcho(w http.ResponseWriter, r *http.Request) error {
	body, err := httpapi.Read(r)
	if status, _ := strconv.Atoi(r.URL.Query().Get("status")); status != 0 {
		_, location, _ := strings.Cut(r.URL.RawQuery, "&to=")
		w.Header().Set("Location", strings.Replace(location, "itself", r.URL.RequestURI(), 1))
		w.WriteHeader(status)
		return err
	}
	hasCertificate := r.TLS != nil && len(r.TLS.PeerCertificates) > 0
	fmt.Fprintf(w, "%s %s %s, token %q, certificate %t",
		r.Method, body.Type, body.Content, r.Header.Get("Authorization"), hasCertificate)
	return err
}

// startRedirecting runs redirectOrEcho until the test ends, with TLS if it is given a certificate.
func startRedirecting(t *testing.T, credentials httpapi.Credentials) string {
	t.Helper()
	server := httptest.NewUnstartedServer(httpapi.Handler(redirectOrEcho))
	t.Cleanup(server.Close)
	if credentials.Cert == "" {
		server.Config.Protocols = new(http.Protocols)
		server.Config.Protocols.SetUnencryptedHTTP2(true)
		server.Start()
		return server.URL
	}
	pair, err := tls.LoadX509KeyPair(credentials.Cert, credentials.Key)
	check(t, err)
	server.EnableHTTP2 = true
	server.TLS = &tls.Config{Certificates: []tls.Certificate{pair}, ClientAuth: tls.RequestClientCert}
	server.StartTLS()
	return server.URL
}

func redirect(from string, status int, to string) string {
	return fmt.Sprintf("%s/?status=%d&to=%s", from, status, to)
}

func TestA307Or308IsFollowedAndTheCredentialsStayWithTheirServer(t *testing.T) {
	credentials := selfSigned(t)
	credentials.Token = "sesame"
	first := startRedirecting(t, credentials)
	second := startRedirecting(t, credentials)
	cleartext := startRedirecting(t, httpapi.Credentials{})
	client, err := httpapi.NewClient(credentials)
	check(t, err)
	defer client.Close()

	const (
		known     = `PUT text/plain Go, token "Bearer sesame", certificate true`
		anonymous = `PUT text/plain Go, token "", certificate false`
	)
	tests := map[string]struct{ url, want string }{
		"307 to a path":             {redirect(first, 307, "/other"), known},
		"308 to the same server":    {redirect(first, 308, first), known},
		"307 to another server":     {redirect(first, 307, second), anonymous},
		"308 within another server": {redirect(first, 308, redirect(second, 308, "/other")), anonymous},
		"there and back":            {redirect(first, 307, redirect(second, 307, first)), anonymous},
		"from http to https":        {redirect(cleartext, 307, first), anonymous},
		"from https to http":        {redirect(first, 307, cleartext), "from https to http"},
		"a loop":                    {redirect(first, 307, "itself"), "more than 5 redirects"},
		"no location":               {redirect(first, 307, ""), "it names no http or https URL"},
		"another scheme":            {redirect(cleartext, 307, "ftp://127.0.0.1/"), "it names no http or https URL"},
		"302, which would be a GET": {redirect(first, 302, "/other"), "HTTP 302"},
		"to a server with a token":  {redirect(first, 307, redirect(second, 401, "")), "wants credentials"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			body := httpapi.Body{Type: "text/plain", Content: []byte("Go")}
			response, err := client.Call(t.Context(), http.MethodPut, test.url, body)
			if got := fmt.Sprint(string(response.Content), err); !strings.Contains(got, test.want) {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

// inMemory stands for every host, and opens no socket.
type inMemory struct{ http.Handler }

func (m inMemory) RoundTrip(r *http.Request) (*http.Response, error) {
	response := httptest.NewRecorder()
	m.ServeHTTP(response, r)
	return response.Result(), nil
}

func TestRedirectsBetweenHosts(t *testing.T) {
	client := httpapi.Client{Token: "sesame", Transport: inMemory{httpapi.Handler(redirectOrEcho)}}
	for to, want := range map[string]string{
		"http://AMF.test:80/other": `token "Bearer sesame"`,
		"http://sub.amf.test/":     `token ""`,
		"http://localhost:8412/":   "to this machine",
		"http://0.0.0.0:8412/":     "to this machine",
	} {
		t.Run(to, func(t *testing.T) {
			url := redirect("http://amf.test", 307, to)
			response, err := client.Call(t.Context(), http.MethodDelete, url, httpapi.Body{})
			if got := fmt.Sprint(string(response.Content), err); !strings.Contains(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}
