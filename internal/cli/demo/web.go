package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"slices"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/console"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
)

// Web is a lab of a gateway, a gNB and a CBC, with the web console.
type Web struct {
	Listen endpoint.Host
	Out    io.Writer
	// Capture may be nil.
	Capture *pcap.Writer
	Log     logrus.FieldLogger
}

// Run serves one of [SceneNames] until the context ends. When the page asks for
// another scene, a new lab takes the place of the old one, at the same address.
func (w *Web) Run(ctx context.Context, name string) error {
	for ctx.Err() == nil {
		i := slices.Index(SceneNames(), name)
		if i < 0 {
			return fmt.Errorf("there is no scene %q", name)
		}
		var err error
		if name, err = w.runScene(ctx, &scenes[i]); err != nil {
			return err
		}
	}
	return nil
}

// runScene returns the scene that is to follow. The lab's state is in a temporary folder, which it removes.
func (w *Web) runScene(ctx context.Context, s *scene) (next string, err error) {
	stateDir, err := os.MkdirTemp("", "nrcast-demo-")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(stateDir)) }()
	lab, err := w.open(ctx, s, stateDir)
	if err != nil {
		return "", err
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	asked := make(chan string, 1)
	change := func(name string) {
		select {
		case asked <- name:
		default: // another page was first
		}
		stop()
	}
	lab.Console.SetDemo(console.Demo{
		Scenes: SceneNames(), Scene: s.name, Caption: s.caption, Example: s.example, Change: change,
	})

	stopped := make(chan error, 1)
	go func() { stopped <- lab.Run(ctx) }()
	if err := w.setUp(ctx, s, lab); err != nil && ctx.Err() == nil {
		stop()
		return "", errors.Join(err, <-stopped)
	}
	err = <-stopped
	select {
	case next = <-asked:
	default:
	}
	return next, err
}

// open makes a scene's server, and keeps its port for the next.
func (w *Web) open(ctx context.Context, s *scene, stateDir string) (*server.Server, error) {
	file, err := config.Parse(s.name+".yaml", s.config)
	if err != nil {
		return nil, err
	}
	file.HTTP.Listen = w.Listen
	file.StateDir = stateDir

	// Alerts have to expire by the time of the air, which the page can pause and speed up.
	file.CBC.LongestSleep = 15 * time.Millisecond // about a second at 60 times the speed
	var lab *server.Server
	file.CBC.Now = func() time.Time {
		if lab == nil {
			return time.Now()
		}
		return lab.GNB.Now().Date
	}
	if lab, err = server.New(ctx, file, w.Capture, w.Log); err != nil {
		return nil, err
	}

	address, err := url.Parse(lab.HTTP.URL())
	if err == nil {
		w.Listen, err = endpoint.ParseHost(address.Host, 0)
	}
	return lab, err
}

// setUp adds the scene's phones and MBS sessions, and then prints the console's address.
func (w *Web) setUp(ctx context.Context, s *scene, lab *server.Server) error {
	for _, phone := range s.phones {
		if err := lab.Console.AddPhone(phone); err != nil {
			return err
		}
	}
	for _, session := range s.sessions {
		if err := startSession(ctx, lab, session.tmgi, session.area); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintf(w.Out, "Open %s in a browser. Ctrl-C stops the lab.\n", lab.HTTP.URL())
	return err
}

// startSession keeps trying, because the gateway refuses a session until the gNB has joined it.
func startSession(ctx context.Context, lab *server.Server, tmgi rrc.TMGI, area alert.Places) error {
	const (
		attempts      = 200
		retryInterval = 50 * time.Millisecond
	)
	var err error
	for range attempts {
		if _, err = lab.Sessions.Start(ctx, tmgi.String(), area); err == nil {
			return nil
		}
		role.Sleep(ctx, retryInterval)
	}
	return err
}
