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
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

var quiet = &logrus.Logger{Out: io.Discard}

func start(t *testing.T, config httpapi.Config) string {
	config.Listen = endpoint.Host{Name: "127.0.0.1"}
	server, err := httpapi.Listen(t.Context(), config, quiet)
	if err != nil {
		t.Fatal(err)
	}
	server.Mux.Handle("POST /alerts", httpapi.Handler(func(w http.ResponseWriter, r *http.Request) error {
		_, err := httpapi.Read(r)
		if err == nil {
			httpapi.Write(w, http.StatusOK, httpapi.Body{Content: []byte(r.Proto)})
		}
		return err
	}))
	stopped := make(chan error)
	go func() { stopped <- server.Serve(t.Context()) }()
	t.Cleanup(func() {
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	return server.URL() + "/alerts"
}

func TestAnOpenAddressNeedsATokenOrCertificates(t *testing.T) {
	if _, err := httpapi.Listen(t.Context(), httpapi.Config{Listen: endpoint.Host{Name: "0.0.0.0"}}, quiet); err == nil || !strings.Contains(err.Error(), "http.token") {
		t.Errorf("it gives %v", err)
	}
}

func TestWhoMayCall(t *testing.T) {
	open, guarded := start(t, httpapi.Config{}), start(t, httpapi.Config{Credentials: httpapi.Credentials{Token: "sesame"}})
	tests := []struct {
		url, header, value string
		size, want         int
	}{
		{open, "Sec-Fetch-Site", "same-origin", httpapi.MaxBody, http.StatusOK},
		{open, "Sec-Fetch-Site", "cross-site", 0, http.StatusForbidden},
		{open, "Sec-Fetch-Site", "same-site", 0, http.StatusForbidden},
		{open, "Origin", "http://other.example", 0, http.StatusForbidden},
		{open, "Host", "rebound.example", 0, http.StatusForbidden},
		{open, "Host", "localhost:1", 0, http.StatusOK},
		{open + "/other", "Accept", "", 0, http.StatusNotFound},
		{guarded, "Accept", "", 0, http.StatusUnauthorized},
		{guarded, "Authorization", "Bearer sesam", 0, http.StatusUnauthorized},
		{guarded, "Authorization", "Bearer sesame", 0, http.StatusOK},
	}
	for _, test := range tests {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, test.url, strings.NewReader(strings.Repeat("a", test.size)))
		if request.Header.Set(test.header, test.value); test.header == "Host" {
			request.Host = test.value
		}
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		if _ = response.Body.Close(); response.StatusCode != test.want || test.want != http.StatusOK && response.Header.Get("Content-Type") != "application/problem+json" {
			t.Errorf("%+v: %s", test, response.Status)
		}
	}
	if _, err := call(t.Context(), httpapi.Credentials{}, open, httpapi.MaxBody+1); !httpapi.HasStatus(err, http.StatusRequestEntityTooLarge) {
		t.Errorf("a body over the limit gives %v", err)
	}
}

func call(ctx context.Context, credentials httpapi.Credentials, url string, size int) (string, error) {
	client, err := httpapi.NewClient(credentials)
	if err != nil {
		return "", err
	}
	defer client.Close()
	response, err := client.Call(ctx, http.MethodPost, url, httpapi.Body{Content: make([]byte, size)})
	return string(response.Content), err
}

func selfSigned(t *testing.T) httpapi.Credentials {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}}
	cert, _ := x509.CreateCertificate(nil, template, template, public, private)
	key, _ := x509.MarshalPKCS8PrivateKey(private)
	write := func(kind string, content []byte) string {
		path := filepath.Join(t.TempDir(), "file.pem")
		if err := os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	return httpapi.Credentials{Cert: write("CERTIFICATE", cert), Key: write("PRIVATE KEY", key)}
}

func TestHTTP2InCleartextAndWithClientCertificates(t *testing.T) {
	server, friend, stranger := selfSigned(t), selfSigned(t), selfSigned(t)
	friend.CA, stranger.CA = server.Cert, server.Cert
	mutual := start(t, httpapi.Config{Credentials: server, ClientCA: friend.Cert})
	for _, test := range []struct {
		url      string
		caller   httpapi.Credentials
		admitted bool
	}{
		{start(t, httpapi.Config{}), httpapi.Credentials{}, true},
		{start(t, httpapi.Config{Credentials: server}), server, true},
		{mutual, friend, true}, {mutual, stranger, false}, {mutual, httpapi.Credentials{CA: server.Cert}, false},
	} {
		if protocol, err := call(t.Context(), test.caller, test.url, 0); (protocol == "HTTP/2.0") != test.admitted {
			t.Errorf("%+v: %q, %v", test, protocol, err)
		}
	}
}
