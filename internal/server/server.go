// Package server runs the roles that a configuration has sections for.
package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/sirupsen/logrus"
	"golang.org/x/sync/errgroup"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/console"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// stockAMF is where free5gc's AMF listens.
var stockAMF = endpoint.N2{Host: endpoint.Host{Name: "127.0.0.18", Port: sctp.NGAPPort}}

// A Server has nil for each role that it does not run.
type Server struct {
	HTTP    *httpapi.Server
	Gateway *gateway.Gateway
	GNB     *gnb.GNB
	CBC     *cbc.CBC
	Console *console.Console

	file    *config.File
	around  role.Surroundings
	closers []io.Closer // for a start that fails
	amf     *httpapi.Client
}

// New opens every socket and file, so that Run has nothing left to refuse. capture may be nil.
func New(ctx context.Context, file *config.File, capture *pcap.Writer, log logrus.FieldLogger) (_ *Server, err error) {
	if file.GNB == nil && file.Gateway == nil && file.CBC == nil {
		return nil, errors.New("the configuration has no gnb, gateway or cbc section")
	}
	metrics := prometheus.NewRegistry()
	metrics.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	s := &Server{file: file, around: role.Surroundings{Log: log, Metrics: metrics, Capture: capture}}
	if s.HTTP, err = httpapi.Listen(ctx, file.HTTP, log); err != nil {
		return nil, err
	}
	s.closers = append(s.closers, s.HTTP)
	s.HTTP.Mux.Handle("GET /metrics", promhttp.HandlerFor(metrics, promhttp.HandlerOpts{}))
	s.HTTP.Open.HandleFunc("GET /healthz", s.health)
	for _, open := range []func(context.Context) error{s.openGateway, s.openGNB, s.openCBC} {
		if err := open(ctx); err != nil {
			for _, closer := range slices.Backward(s.closers) {
				err = errors.Join(err, closer.Close())
			}
			return nil, err
		}
	}
	log.Infof("serving HTTP at %s", s.HTTP.URL())
	return s, nil
}

func (s *Server) surroundings(name string) role.Surroundings {
	around := s.around
	around.Log = around.Log.WithField("role", name)
	return around
}

func (s *Server) stateDir() (string, error) {
	if s.file.StateDir != "" {
		return s.file.StateDir, nil
	}
	if state := os.Getenv("XDG_STATE_HOME"); state != "" {
		return filepath.Join(state, "nrcast"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("set stateDir: %w", err)
	}
	return filepath.Join(home, ".local", "state", "nrcast"), nil
}

func (s *Server) client(token string) (*httpapi.Client, error) {
	credentials := s.file.HTTP.Credentials
	credentials.Token = token
	return httpapi.NewClient(credentials)
}

func (s *Server) openGateway(ctx context.Context) error {
	if s.file.Gateway == nil {
		return nil
	}
	client, err := s.client("") // our token is not for subscribers
	if err != nil {
		return err
	}
	if s.Gateway, err = gateway.New(ctx, *s.file.Gateway, client, s.surroundings("gateway")); err != nil {
		return fmt.Errorf("gateway: %w", err)
	}
	s.closers = append(s.closers, s.Gateway)
	namf.Mount(s.HTTP.Mux, s.Gateway)
	return nil
}

func (s *Server) openGNB(ctx context.Context) (err error) {
	if s.file.GNB == nil {
		return nil
	}
	config, around := s.file.GNB.Config, s.surroundings("gnb")
	if config.AMFs == nil && s.Gateway != nil {
		config.AMFs, around.AirOnly = []endpoint.N2{s.Gateway.Endpoint()}, true
	} else if config.AMFs == nil {
		config.AMFs = []endpoint.N2{stockAMF}
	}
	if config.StateDir, err = s.stateDir(); err != nil {
		return err
	}
	if s.GNB, err = gnb.New(ctx, config, around); err != nil {
		return fmt.Errorf("gnb: %w", err)
	}
	s.closers = append(s.closers, s.GNB)
	return nil
}

func (s *Server) openCBC(context.Context) (err error) {
	if s.file.CBC == nil {
		return nil
	}
	section := *s.file.CBC
	section.Network, section.Callback = s.file.Network(), cmp.Or(section.Callback, s.HTTP.URL())
	if section.AMF == "" {
		if section.AMF, section.AMFToken = s.HTTP.URL(), s.file.HTTP.Token; s.Gateway == nil {
			return errors.New("cbc: without a gateway section, set cbc.amf to the URL of the gateway or AMF")
		}
	}
	amf, _ := httpapi.ParseURL(section.AMF) // checked with the configuration
	if callback, _ := httpapi.ParseURL(section.Callback); httpapi.IsLoopback(callback.Host) && !httpapi.IsLoopback(amf.Host) {
		return errors.New("cbc: the AMF is on another host, and cannot call back on loopback; set http.listen and cbc.callback")
	}
	if section.Store == "" {
		dir, err := s.stateDir()
		if section.Store = filepath.Join(dir, "alerts.db"); err != nil {
			return err
		}
	}
	if s.amf, err = s.client(section.AMFToken); err != nil {
		return err
	}
	if s.CBC, err = cbc.New(section.Config, namf.Client{Client: s.amf, Root: section.AMF}, s.surroundings("cbc")); err != nil {
		return fmt.Errorf("cbc: %w", err)
	}
	s.CBC.Mount(s.HTTP)
	s.Console = console.New(s.HTTP, section.Network.Cells, s.GNB)
	return nil
}

// health is 503 while a gNB has no AMF, as no warning can then reach it.
func (s *Server) health(w http.ResponseWriter, _ *http.Request) {
	if s.GNB != nil && !s.GNB.Connected() {
		httpapi.WriteError(w, httpapi.Problemf(http.StatusServiceUnavailable, "", "the gNB broadcasts, and has no AMF"))
		return
	}
	httpapi.Write(w, http.StatusOK, httpapi.Body{Type: "text/plain", Content: []byte("ok\n")})
}

// Run serves until the context ends or a role fails, and then closes everything.
// The CBC stops first, while its AMF is still there to take its leave.
func (s *Server) Run(ctx context.Context) error {
	rest, stopRest := context.WithCancel(context.WithoutCancel(ctx))
	defer stopRest()
	roles, ctx := errgroup.WithContext(ctx)
	roles.Go(func() error { return s.HTTP.Serve(rest) })
	if s.Gateway != nil {
		roles.Go(func() error { return s.Gateway.Run(rest) })
	}
	if s.GNB != nil {
		roles.Go(func() error { return s.GNB.Run(rest) })
	}
	if s.CBC == nil {
		context.AfterFunc(ctx, stopRest)
		return roles.Wait()
	}
	s.CBC.Run(ctx)
	s.amf.Close()
	stopRest()
	return errors.Join(roles.Wait(), s.CBC.Close())
}
