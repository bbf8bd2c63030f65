package httpapi_test

import (
	"context"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"io"
	"math/big"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"
	"go.uber.org/goleak"

	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var quiet = &logrus.Logger{Out: io.Discard}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// echoProtocol reads the body, and answers with the version of HTTP that was spoken.
func echoProtocol(w http.ResponseWriter, r *http.Request) error {
	if _, err := httpapi.Read(r); err != nil {
		return err
	}
	httpapi.Write(w, http.StatusOK, httpapi.Body{Content: []byte(r.Proto)})
	return nil
}

// start runs a server until the test ends, and returns the URL of its only route.
func start(t *testing.T, config httpapi.Config) string {
	t.Helper()
	config.Listen = endpoint.Host{Name: "127.0.0.1"}
	server, err := httpapi.Listen(t.Context(), config, quiet)
	check(t, err)
	server.Mux.Handle("POST /alerts", httpapi.Handler(echoProtocol))

	stopped := make(chan error)
	go func() { stopped <- server.Serve(t.Context()) }()
	t.Cleanup(func() { check(t, <-stopped) })
	return server.URL() + "/alerts"
}

// post sends a body of the given size, and returns the answer.
func post(ctx context.Context, credentials httpapi.Credentials, url string, size int) (string, error) {
	client, err := httpapi.NewClient(credentials)
	if err != nil {
		return "", err
	}
	defer client.Close()
	response, err := client.Call(ctx, http.MethodPost, url, httpapi.Body{Content: make([]byte, size)})
	return string(response.Content), err
}

func TestAnOpenAddressNeedsATokenOrCertificates(t *testing.T) {
	_, err := httpapi.Listen(t.Context(), httpapi.Config{Listen: endpoint.Host{Name: "0.0.0.0"}}, quiet)
	if err == nil || !strings.Contains(err.Error(), "http.token") {
		t.Errorf("got %v, want an error that names http.token", err)
	}
}

func TestWhoMayCall(t *testing.T) {
	open := start(t, httpapi.Config{})
	guarded := start(t, httpapi.Config{Credentials: httpapi.Credentials{Token: "sesame"}})
	tests := map[string]struct {
		url, header, value string
		size, want         int
	}{
		"same origin, largest body": {open, "Sec-Fetch-Site", "same-origin", httpapi.MaxBody, http.StatusOK},
		"cross-site":                {open, "Sec-Fetch-Site", "cross-site", 0, http.StatusForbidden},
		"same site":                 {open, "Sec-Fetch-Site", "same-site", 0, http.StatusForbidden},
		"another origin":            {open, "Origin", "http://other.example", 0, http.StatusForbidden},
		"DNS rebinding":             {open, "Host", "rebound.example", 0, http.StatusForbidden},
		"localhost":                 {open, "Host", "localhost:1", 0, http.StatusOK},
		"unknown route":             {open + "/other", "Accept", "", 0, http.StatusNotFound},
		"no token":                  {guarded, "Accept", "", 0, http.StatusUnauthorized},
		"wrong token":               {guarded, "Authorization", "Bearer sesam", 0, http.StatusUnauthorized},
		"scheme in lower case":      {guarded, "Authorization", "bearer sesame", 0, http.StatusOK},
		"capitals and two spaces":   {guarded, "Authorization", "BEARER  sesame", 0, http.StatusOK},
		"token in another case":     {guarded, "Authorization", "Bearer Sesame", 0, http.StatusUnauthorized},
		"another scheme":            {guarded, "Authorization", "Basic sesame", 0, http.StatusUnauthorized},
		"right token":               {guarded, "Authorization", "Bearer sesame", 0, http.StatusOK},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			body := strings.NewReader(strings.Repeat("a", test.size))
			request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, test.url, body)
			check(t, err)
			request.Header.Set(test.header, test.value)
			if test.header == "Host" {
				request.Host = test.value
			}

			response, err := http.DefaultClient.Do(request)
			check(t, err)
			defer response.Body.Close()
			if response.StatusCode != test.want {
				t.Errorf("got %s, want %d", response.Status, test.want)
			}
			mediaType := response.Header.Get("Content-Type")
			if test.want != http.StatusOK && mediaType != "application/problem+json" {
				t.Errorf("the refusal is %q, and not ProblemDetails", mediaType)
			}
		})
	}

	t.Run("body over the limit", func(t *testing.T) {
		_, err := post(t.Context(), httpapi.Credentials{}, open, httpapi.MaxBody+1)
		if !httpapi.HasStatus(err, http.StatusRequestEntityTooLarge) {
			t.Errorf("got %v, want a 413", err)
		}
	})
}

func TestAnotherSiteCanOnlyLinkToAnOpenPage(t *testing.T) {
	server := &httpapi.Server{Mux: http.NewServeMux(), Open: http.NewServeMux()}
	server.Open.Handle("/{$}", httpapi.Handler(echoProtocol))
	server.Mux.Handle("/alerts", httpapi.Handler(echoProtocol))
	fetch := func(site, mode, destination string) http.Header {
		return http.Header{"Sec-Fetch-Site": {site}, "Sec-Fetch-Mode": {mode}, "Sec-Fetch-Dest": {destination}}
	}
	link := fetch("cross-site", "navigate", "document")

	tests := map[string]struct {
		method, path string
		header       http.Header
		allowed      bool
	}{
		"a program":            {"GET", "/alerts", http.Header{}, true},
		"the address bar":      {"GET", "/alerts", fetch("none", "navigate", "document"), true},
		"our own page":         {"GET", "/alerts", fetch("same-origin", "cors", "empty"), true},
		"a link to the page":   {"GET", "/", link, true},
		"a link to the API":    {"GET", "/alerts", link, false},
		"a form":               {"POST", "/", link, false},
		"a frame":              {"GET", "/", fetch("cross-site", "navigate", "iframe"), false},
		"a script":             {"GET", "/alerts", fetch("cross-site", "cors", "empty"), false},
		"an image, other port": {"GET", "/", fetch("same-site", "no-cors", "image"), false},
		"HEAD":                 {"HEAD", "/alerts", fetch("cross-site", "no-cors", "empty"), false},
		"a preflight":          {"OPTIONS", "/alerts", fetch("cross-site", "cors", "empty"), false},
		"only an Origin":       {"GET", "/alerts", http.Header{"Origin": {"http://other.example"}}, false},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			request := httptest.NewRequestWithContext(t.Context(), test.method, "http://localhost"+test.path, nil)
			request.Header = test.header
			response := httptest.NewRecorder()
			server.ServeHTTP(response, request)

			want := http.StatusForbidden
			if test.allowed {
				want = http.StatusOK
			}
			if response.Code != want {
				t.Errorf("got %d, want %d", response.Code, want)
			}
		})
	}
}

// selfSigned returns a new certificate for 127.0.0.1, with its key.
func selfSigned(t *testing.T) httpapi.Credentials {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	check(t, err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1),
		NotAfter:     time.Now().Add(time.Hour),
		IPAddresses:  []net.IP{{127, 0, 0, 1}},
	}
	cert, err := x509.CreateCertificate(nil, template, template, public, private)
	check(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	check(t, err)
	return httpapi.Credentials{Cert: writePEM(t, "CERTIFICATE", cert), Key: writePEM(t, "PRIVATE KEY", key)}
}

func writePEM(t *testing.T, kind string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file.pem")
	check(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}), 0o600))
	return path
}

func TestHTTP2InCleartextAndWithClientCertificates(t *testing.T) {
	server := selfSigned(t)
	friend := selfSigned(t)
	friend.CA = server.Cert
	stranger := selfSigned(t)
	stranger.CA = server.Cert

	cleartext := start(t, httpapi.Config{})
	plainTLS := start(t, httpapi.Config{Credentials: server})
	mutualTLS := start(t, httpapi.Config{Credentials: server, ClientCA: friend.Cert})
	tests := map[string]struct {
		url      string
		caller   httpapi.Credentials
		admitted bool
	}{
		"cleartext":                       {url: cleartext, admitted: true},
		"TLS, from the same process":      {url: plainTLS, caller: server, admitted: true},
		"mutual TLS, known certificate":   {url: mutualTLS, caller: friend, admitted: true},
		"mutual TLS, unknown certificate": {url: mutualTLS, caller: stranger},
		"mutual TLS, no certificate":      {url: mutualTLS, caller: httpapi.Credentials{CA: server.Cert}},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			protocol, err := post(t.Context(), test.caller, test.url, 0)
			if admitted := protocol == "HTTP/2.0"; admitted != test.admitted {
				t.Errorf("got %q and %v, want admitted to be %t", protocol, err, test.admitted)
			}
		})
	}
}
