package deliverysim

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

var errNoConnection = errors.New("the connection is refused or reset")

// A web carries HTTP requests to the real handlers, without sockets.
type web struct {
	sites    sync.Map // each *site by its host and port
	requests sync.WaitGroup
}

// A site is the HTTP server and client of one run of a process.
type site struct {
	*httpapi.Server
	web     *web
	latency time.Duration
	// gone is closed by leave, when the process ends. It then neither answers nor asks.
	gone  chan struct{}
	leave func()
	// cutOff keeps other processes from the site, and it from them. The operator still reaches it.
	cutOff atomic.Bool
	// losesResponses has the requests between it and other processes carried out, and their responses lost.
	losesResponses atomic.Bool
	// wait returns once the process is not frozen.
	wait func()
}

func (w *web) newSite(latency time.Duration) *site {
	s := &site{Server: &httpapi.Server{Mux: http.NewServeMux(), Open: http.NewServeMux()}, web: w, latency: latency}
	s.wait = func() {}
	s.gone = make(chan struct{})
	s.leave = sync.OnceFunc(func() { close(s.gone) })
	return s
}

func (s *site) listen(host string) { s.web.sites.Store(host, s) }

func (s *site) client() *httpapi.Client { return &httpapi.Client{Transport: s} }

// RoundTrip carries a request of this site's process to another.
func (s *site) RoundTrip(request *http.Request) (*http.Response, error) {
	s.wait()
	role.Sleep(request.Context(), s.latency)
	found, _ := s.web.sites.Load(request.URL.Host)
	server, _ := found.(*site)
	if server == nil || !s.reaches(server) {
		return nil, errNoConnection
	}

	response, err := server.serve(request)
	role.Sleep(request.Context(), s.latency)
	if !s.reaches(server) || s.losesResponses.Load() || server.losesResponses.Load() {
		return nil, errNoConnection
	}
	return response, err
}

func (s *site) hasGone() bool {
	select {
	case <-s.gone:
		return true
	default:
		return false
	}
}

func (s *site) reaches(other *site) bool {
	return !s.hasGone() && !s.cutOff.Load() && !other.cutOff.Load()
}

// serve runs the handler. It gives up when the caller does, or when the process ends.
func (s *site) serve(request *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancel(request.Context())
	defer cancel()
	if s.hasGone() || ctx.Err() != nil {
		return nil, errors.Join(errNoConnection, ctx.Err())
	}

	answered := make(chan *http.Response, 1)
	s.web.requests.Go(func() {
		recorder := httptest.NewRecorder()
		s.wait()
		s.ServeHTTP(recorder, request.Clone(ctx))
		s.wait()
		answered <- recorder.Result()
	})
	select {
	case response := <-answered:
		return response, nil
	case <-s.gone:
		return nil, errNoConnection
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// An operator sits at a site's machine, so commands arrive at once.
type operator struct{ *site }

func (o operator) RoundTrip(request *http.Request) (*http.Response, error) { return o.serve(request) }
