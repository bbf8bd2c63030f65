// Package httpapi is the HTTP server and client that all roles share. It decides
// who may call, and how errors look.
package httpapi

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	stdlog "log"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/sirupsen/logrus"
	"golang.org/x/net/netutil"

	"github.com/nrcast/nrcast/internal/transport/endpoint"
)

const (
	// DefaultPort is where nrcast serves, and where its commands look for a server.
	DefaultPort = 8412

	maxConnections = 1024
	// shutdownGrace is how long requests under way have to finish when the server stops.
	shutdownGrace = 2 * time.Second
)

// Config says where to listen, and who may call.
type Config struct {
	Listen endpoint.Host
	Credentials
	// ClientCA, a PEM file, makes the server ask every client for a certificate.
	ClientCA string
}

// authenticates reports whether callers have to show a token or a certificate.
func (c Config) authenticates() bool {
	return c.Token != "" || c.ClientCA != ""
}

// serverTLS returns nil for a server that speaks cleartext.
func (c Config) serverTLS() (*tls.Config, error) {
	if !c.hasCertificate() && c.ClientCA == "" {
		return nil, nil
	}
	config, err := c.tlsConfig()
	if err != nil {
		return nil, err
	}
	if c.ClientCA == "" {
		return config, nil
	}

	if !c.hasCertificate() {
		return nil, errors.New("http.clientCa needs http.cert and http.key")
	}
	config.ClientAuth = tls.RequireAndVerifyClientCert
	if config.ClientCAs, err = readPool(c.ClientCA); err != nil {
		return nil, err
	}
	return config, nil
}

// A Server speaks HTTP/1.1 and HTTP/2, in cleartext or over TLS.
type Server struct {
	// Mux has the routes that need the token, and Open those that do not.
	Mux, Open *http.ServeMux

	config   Config
	listener net.Listener
	server   *http.Server
}

// Listen opens the server's socket. It refuses an address that other hosts can
// reach, unless callers have to show a token or a certificate.
func Listen(ctx context.Context, config Config, log logrus.FieldLogger) (*Server, error) {
	address, err := config.Listen.Resolve(ctx)
	if err != nil {
		return nil, fmt.Errorf("http.listen: %w", err)
	}
	if !address.Addr().IsLoopback() && !config.authenticates() {
		const remedy = "set http.token, http.tokenFile or http.clientCa"
		return nil, fmt.Errorf("http.listen is %s, where anyone could send an alert: %s", address, remedy)
	}
	tlsConfig, err := config.serverTLS()
	if err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address.String())
	if err != nil {
		return nil, err
	}

	s := &Server{
		Mux:      http.NewServeMux(),
		Open:     http.NewServeMux(),
		config:   config,
		listener: netutil.LimitListener(listener, maxConnections),
	}
	s.server = newHTTPServer(s, tlsConfig, log)
	return s, nil
}

func newHTTPServer(handler http.Handler, tlsConfig *tls.Config, log logrus.FieldLogger) *http.Server {
	protocols := new(http.Protocols)
	protocols.SetHTTP1(true)
	protocols.SetHTTP2(true)
	protocols.SetUnencryptedHTTP2(true)

	return &http.Server{
		Handler:           handler,
		Protocols:         protocols,
		TLSConfig:         tlsConfig,
		ErrorLog:          stdlog.New(warningWriter{log: log}, "", 0),
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      2 * time.Minute,
		IdleTimeout:       2 * time.Minute,
	}
}

// URL returns the server's root, as this machine reaches it.
func (s *Server) URL() string { return s.rootAt(endpoint.Reachable(s.address())) }

// ListeningAt returns the root with the address that is listened on, which may stand for all.
func (s *Server) ListeningAt() string { return s.rootAt(endpoint.HostOf(s.address())) }

func (s *Server) address() netip.AddrPort {
	tcpAddress, _ := s.listener.Addr().(*net.TCPAddr)
	bound := tcpAddress.AddrPort()
	return netip.AddrPortFrom(bound.Addr().Unmap(), bound.Port())
}

func (s *Server) rootAt(host endpoint.Host) string {
	if s.config.hasCertificate() {
		return "https://" + host.String()
	}
	return "http://" + host.String()
}

// Close frees the socket of a server on which Serve will not be called.
func (s *Server) Close() error { return s.listener.Close() }

// Serve runs until the context ends, and gives requests under way a moment to finish.
func (s *Server) Serve(ctx context.Context) error {
	stopped := make(chan struct{})
	context.AfterFunc(ctx, func() {
		defer close(stopped)
		s.shutDown(context.WithoutCancel(ctx))
	})

	if err := s.acceptConnections(); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	<-stopped
	return nil
}

func (s *Server) acceptConnections() error {
	if s.config.hasCertificate() {
		return s.server.ServeTLS(s.listener, "", "") // the certificate is in TLSConfig
	}
	return s.server.Serve(s.listener)
}

func (s *Server) shutDown(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, shutdownGrace)
	defer cancel()
	if err := s.server.Shutdown(ctx); err != nil {
		_ = s.server.Close() // cuts off the requests that are left
	}
}

// A warningWriter passes the log lines of net/http on as warnings.
type warningWriter struct{ log logrus.FieldLogger }

func (w warningWriter) Write(line []byte) (int, error) {
	w.log.Warn(strings.TrimSpace(string(line)))
	return len(line), nil
}
