// Package server runs, in one process, the roles that a configuration file has sections
// for: gNB, gateway and CBC. They share one HTTP listener.
package server

import (
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/sirupsen/logrus"
	"golang.org/x/sync/errgroup"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/console"
	"github.com/nrcast/nrcast/internal/roles/cu"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A Server is the roles of one configuration file. A role that it does not run is nil.
type Server struct {
	HTTP    *httpapi.Server
	Gateway *gateway.Gateway
	GNB     *gnb.GNB
	CU      *cu.CU // in place of GNB, if its section has f1
	CBC     *cbc.CBC
	Console *console.Console // runs with the CBC

	Sessions *console.Sessions // runs with the console
	StandIns *gnb.StandIns     // runs with a gateway that has standIn

	file         *config.File
	surroundings role.Surroundings
	amfClient    *httpapi.Client // the CBC's
	opened       []io.Closer     // what New has to close if a later role fails to open
}

// New opens every socket and file, so that a bad configuration fails here and not in
// [Server.Run]. capture may be nil.
func New(ctx context.Context, file *config.File, capture *pcap.Writer, log logrus.FieldLogger) (*Server, error) {
	if file.GNB == nil && file.Gateway == nil && file.CBC == nil {
		return nil, errors.New("the configuration has no gnb, gateway or cbc section")
	}
	listener, err := httpapi.Listen(ctx, file.HTTP, log)
	if err != nil {
		return nil, err
	}

	metrics := prometheus.NewRegistry()
	metrics.MustRegister(collectors.NewGoCollector())
	metrics.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	s := &Server{
		HTTP:         listener,
		file:         file,
		surroundings: role.Surroundings{Log: log, Metrics: metrics, Capture: capture},
		opened:       []io.Closer{listener},
	}
	s.surroundings.OnNGAP = s.showNGAP
	s.HTTP.Mux.Handle("GET /metrics", promhttp.HandlerFor(metrics, promhttp.HandlerOpts{}))
	s.HTTP.Open.HandleFunc("GET /healthz", s.serveHealth)
	s.HTTP.Open.HandleFunc("GET /livez", serveOK) // whatever the peers do, as a restart would not help

	if err := s.openRoles(ctx); err != nil {
		for _, closer := range slices.Backward(s.opened) {
			err = errors.Join(err, closer.Close())
		}
		return nil, err
	}
	log.Infof("serving HTTP at %s", s.HTTP.ListeningAt())
	return s, nil
}

// showNGAP stands in for the console, which is made after the roles that have N2.
func (s *Server) showNGAP(pdu []byte) {
	if s.Console != nil {
		s.Console.ShowNGAP(pdu)
	}
}

// serveHealth answers 503 with the causes while a role cannot do its work.
func (s *Server) serveHealth(w http.ResponseWriter, r *http.Request) {
	if faults := s.faults(); len(faults) > 0 {
		problem := httpapi.Problemf(http.StatusServiceUnavailable, "", "%s", strings.Join(faults, "; "))
		httpapi.WriteError(w, problem)
		return
	}
	serveOK(w, r)
}

func serveOK(w http.ResponseWriter, _ *http.Request) {
	httpapi.Write(w, http.StatusOK, httpapi.Body{Type: "text/plain", Content: []byte("ok\n")})
}

// faults says what is wrong with each role that is not healthy.
func (s *Server) faults() []string {
	var faults []string
	if s.Gateway != nil {
		if err := s.Gateway.Health(); err != nil {
			faults = append(faults, "gateway: "+err.Error())
		}
	}
	if s.CBC != nil {
		if err := s.CBC.Health(); err != nil {
			faults = append(faults, "cbc: "+err.Error())
		}
	}
	if s.GNB != nil && !s.GNB.Connected() { // no warning can reach it
		faults = append(faults, "the gNB broadcasts, and has no AMF")
	}
	if s.CU != nil {
		if err := s.CU.Health(); err != nil {
			faults = append(faults, "gnb: "+err.Error())
		}
	}
	return faults
}

// Run serves until the context ends or a role fails, and then closes everything. The CBC
// stops first, so that it can still unsubscribe from a gateway in the same process.
func (s *Server) Run(ctx context.Context) error {
	othersCtx, stopOthers := context.WithCancel(context.WithoutCancel(ctx))
	defer stopOthers()

	others, ctx := errgroup.WithContext(ctx) // from here on, ctx also ends when one of them fails
	others.Go(func() error { return s.HTTP.Serve(othersCtx) })
	if s.Gateway != nil {
		others.Go(func() error { return s.Gateway.Run(othersCtx) })
	}
	if s.GNB != nil {
		others.Go(func() error { return s.GNB.Run(othersCtx) })
	}
	if s.StandIns != nil {
		others.Go(func() error { return s.StandIns.Run(othersCtx) })
	}
	if s.CU != nil {
		others.Go(func() error { return s.CU.Run(othersCtx) })
	}
	if s.CBC == nil {
		context.AfterFunc(ctx, stopOthers)
		return others.Wait()
	}

	s.CBC.Run(ctx)
	s.amfClient.Close()
	stopOthers()
	err := others.Wait()
	return errors.Join(err, s.CBC.Close())
}
