// Package httpapi is the HTTP that all roles share: who may call, and how errors look.
package httpapi

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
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
	// DefaultPort is where nrcast serves, and where its commands look.
	DefaultPort = 8412
	// MaxBody is the largest request, in octets.
	MaxBody        = 8 << 20
	maxConnections = 1024
)

// Config says where to listen, and who may call.
type Config struct {
	Listen endpoint.Host
	Credentials
	// ClientCA, a PEM file, makes the server ask every client for a certificate.
	ClientCA string
}

// A Server speaks HTTP/1.1 and HTTP/2, in cleartext or over TLS.
type Server struct {
	// Mux has the routes that need the token, and Open those that do not.
	Mux, Open *http.ServeMux

	config   Config
	listener net.Listener
	server   *http.Server
}

// Listen refuses an address that other hosts can reach, unless callers have to
// show a token or a certificate.
func Listen(ctx context.Context, config Config, log logrus.FieldLogger) (*Server, error) {
	address, err := config.Listen.Resolve(ctx)
	if err != nil {
		return nil, fmt.Errorf("http.listen: %w", err)
	}
	if !address.Addr().IsLoopback() && config.Token == "" && config.ClientCA == "" {
		return nil, fmt.Errorf("http.listen is %s, where anyone could send an alert: set http.token, http.tokenFile or http.clientCa", address)
	}
	s := &Server{Mux: http.NewServeMux(), Open: http.NewServeMux(), config: config}
	s.server = &http.Server{
		Handler: s, Protocols: new(http.Protocols), ErrorLog: stdlog.New(logWriter{log}, "", 0),
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, WriteTimeout: 2 * time.Minute, IdleTimeout: 2 * time.Minute,
	}
	s.server.Protocols.SetHTTP1(true)
	s.server.Protocols.SetHTTP2(true)
	s.server.Protocols.SetUnencryptedHTTP2(true)
	if s.server.TLSConfig, err = config.serverTLS(); err != nil {
		return nil, err
	}
	if s.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", address.String()); err != nil {
		return nil, err
	}
	s.listener = netutil.LimitListener(s.listener, maxConnections)
	return s, nil
}

func (c Config) serverTLS() (*tls.Config, error) {
	if c.Cert == "" && c.Key == "" && c.ClientCA == "" {
		return nil, nil
	}
	config, err := c.tls()
	if err == nil && config.Certificates == nil {
		err = errors.New("http.clientCa needs http.cert and http.key")
	}
	if err == nil && c.ClientCA != "" {
		config.ClientAuth = tls.RequireAndVerifyClientCert
		config.ClientCAs, err = readPool(c.ClientCA)
	}
	return config, err
}

// URL returns the server's root, as this host reaches it.
func (s *Server) URL() string {
	address, _ := s.listener.Addr().(*net.TCPAddr)
	host := endpoint.Reachable(netip.AddrPortFrom(address.AddrPort().Addr().Unmap(), address.AddrPort().Port())).String()
	if s.config.Cert != "" {
		return "https://" + host
	}
	return "http://" + host
}

// Close is for a server that is not going to serve.
func (s *Server) Close() error { return s.listener.Close() }

// Serve runs until the context ends, and gives requests under way a moment to finish.
func (s *Server) Serve(ctx context.Context) (err error) {
	stopped := make(chan struct{})
	context.AfterFunc(ctx, func() {
		defer close(stopped)
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
		defer cancel()
		if s.server.Shutdown(grace) != nil {
			_ = s.server.Close()
		}
	})
	if s.config.Cert != "" {
		err = s.server.ServeTLS(s.listener, "", "")
	} else {
		err = s.server.Serve(s.listener)
	}
	if !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	<-stopped
	return nil
}

var crossOrigin = http.NewCrossOriginProtection()

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, MaxBody)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	_, open := s.Open.Handler(r)
	_, guarded := s.Mux.Handler(r)
	switch {
	case crossOrigin.Check(r) != nil:
		WriteError(w, Problemf(http.StatusForbidden, "", "another site may not call this server"))
	case s.config.Token == "" && s.config.ClientCA == "" && !IsLoopback(r.Host):
		// A site can point a name of its own at loopback, and is then not cross-origin.
		WriteError(w, Problemf(http.StatusForbidden, "", "without a token, call this server as localhost or by its address"))
	case open != "":
		s.Open.ServeHTTP(w, r)
	case !s.hasToken(r):
		w.Header().Set("WWW-Authenticate", "Bearer")
		WriteError(w, Problemf(http.StatusUnauthorized, "", "the bearer token is missing or wrong"))
	case guarded == "":
		WriteError(w, Problemf(http.StatusNotFound, "RESOURCE_URI_STRUCTURE_NOT_FOUND", "this server has no %s %q; does it run that role?", r.Method, r.URL.Path))
	default:
		s.Mux.ServeHTTP(w, r)
	}
}

func (s *Server) hasToken(r *http.Request) bool {
	got, want := sha256.Sum256([]byte(r.Header.Get("Authorization"))), sha256.Sum256([]byte("Bearer "+s.config.Token))
	return s.config.Token == "" || subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

// IsLoopback reports whether a host, with or without a port, can only be this machine.
func IsLoopback(host string) bool {
	parsed, _ := endpoint.ParseHost(host, 0)
	address, err := netip.ParseAddr(parsed.Name)
	return strings.EqualFold(parsed.Name, "localhost") || err == nil && address.IsLoopback()
}

type logWriter struct{ log logrus.FieldLogger }

func (w logWriter) Write(line []byte) (int, error) {
	w.log.Warn(strings.TrimSpace(string(line)))
	return len(line), nil
}
