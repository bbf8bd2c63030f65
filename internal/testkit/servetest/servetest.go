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

// The sections of the three roles.
const (
	Gateway = "gateway: {listen: '127.0.0.1:0'}\n"
	GNB     = "gnb: {linkIp: '127.0.0.1:0'}\n"
	CBC     = "cbc: {refresh: 200ms}\n"
)

// A Server runs until the test ends, or Stop.
type Server struct {
	*server.Server
	Log    *Log
	Logger *logrus.Logger
	Client *httpapi.Client
	Stop   func()
}

// Start takes a configuration, and changes to what is read from it. A gNB beside
// a gateway has joined when Start returns.
func Start(t testing.TB, yaml string, changes ...func(*config.File)) *Server {
	t.Helper()
	file, err := config.Parse("test.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	file.HTTP.Listen.Port, file.StateDir = 0, t.TempDir()
	for _, change := range changes {
		change(file)
	}
	s, log := &Server{Log: new(Log)}, logrus.New()
	s.Logger = log
	log.SetOutput(s.Log)
	if s.Client, err = httpapi.NewClient(file.HTTP.Credentials); err != nil {
		t.Fatal(err)
	}
	if s.Server, err = server.New(t.Context(), file, nil, log); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- s.Run(ctx) }()
	s.Stop = sync.OnceFunc(func() {
		s.Client.Close()
		if cancel(); t.Failed() {
			t.Log(s.Log)
		}
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	if t.Cleanup(s.Stop); s.GNB != nil && s.Gateway != nil {
		s.Log.Await(t, "a node has joined", 1)
	}
	return s
}

// Centre returns a client of the CBC.
func (s *Server) Centre() cbc.Client { return cbc.Client{Client: s.Client, Root: s.HTTP.URL()} }

// Eventually waits for a condition. The bound only ends a test that has failed.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting: %s", what)
		}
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

// Await waits until the text has been written so many times.
func (l *Log) Await(t testing.TB, text string, times int) {
	t.Helper()
	Eventually(t, text, func() bool { return strings.Count(l.String(), text) >= times })
}
