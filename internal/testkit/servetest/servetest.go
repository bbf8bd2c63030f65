// Package servetest runs servers for tests, on loopback and on ports that are free.
package servetest

import (
	"context"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/server"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// These are configuration sections for the three roles. Join them with + for [Start].
const (
	Gateway = "gateway: {listen: '127.0.0.1:0'}\n"
	GNB     = "gnb: {linkIp: '127.0.0.1:0'}\n"
	CBC     = "cbc: {refresh: 200ms}\n"
)

const (
	// patience is how long [Eventually] waits. It is long, as it only ends a test that has failed.
	patience     = time.Minute
	pollInterval = 5 * time.Millisecond
)

// A Server runs until the test ends, or until Stop is called.
type Server struct {
	*server.Server
	// Log has all that Logger has written. It is printed if the test fails.
	Log    *Log
	Logger *logrus.Logger
	// Client has the credentials that the server asks for.
	Client *httpapi.Client
	// Stop returns when the server has stopped. It may be called more than once.
	Stop func()
}

// Start runs a server from a YAML configuration, after applying the changes to it.
// If the server has both a gNB and a gateway, the gNB has joined when Start returns.
func Start(t testing.TB, yaml string, changes ...func(*config.File)) *Server {
	t.Helper()
	file, err := config.Parse("test.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	file.HTTP.Listen.Port = 0
	file.StateDir = t.TempDir()
	for _, change := range changes {
		change(file)
	}

	s := &Server{Log: new(Log), Logger: logrus.New()}
	s.Logger.SetOutput(s.Log)
	if s.Client, err = httpapi.NewClient(file.HTTP.Credentials); err != nil {
		t.Fatal(err)
	}
	if s.Server, err = server.New(t.Context(), file, nil, s.Logger); err != nil {
		t.Fatal(err)
	}

	s.runInBackground(t)
	if s.GNB != nil && s.Gateway != nil {
		s.Log.Await(t, "a node has joined", 1)
	}
	return s
}

// runInBackground starts the server, and sets Stop.
func (s *Server) runInBackground(t testing.TB) {
	// The test's context would end before the test's own cleanups, which may need the server.
	ctx, cancel := context.WithCancel(context.WithoutCancel(t.Context()))
	stopped := make(chan error)
	go func() { stopped <- s.Run(ctx) }()

	s.Stop = sync.OnceFunc(func() {
		s.Client.Close()
		cancel()
		if t.Failed() {
			t.Log(s.Log)
		}
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(s.Stop)
}

// Centre returns a client of the server's CBC.
func (s *Server) Centre() cbc.Client {
	return cbc.Client{Client: s.Client, Root: s.HTTP.URL()}
}

// Eventually waits until a condition holds, and fails the test if it never does.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for !holds() {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting: %s", what)
		}
		time.Sleep(pollInterval)
	}
}

// A Log collects what goroutines or a process write.
type Log struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// Await waits until the text has been written at least that many times.
func (l *Log) Await(t testing.TB, text string, times int) {
	t.Helper()
	Eventually(t, text, func() bool { return strings.Count(l.String(), text) >= times })
}
