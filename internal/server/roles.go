package server

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/console"
	"github.com/nrcast/nrcast/internal/roles/cu"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// free5gcAMF is where the AMF of free5gc listens in its default configuration.
var free5gcAMF = endpoint.N2{Host: endpoint.Host{Name: "127.0.0.18", Port: sctp.NGAPPort}}

// openRoles opens the gateway first, as it is the default AMF of the other two.
func (s *Server) openRoles(ctx context.Context) error {
	if err := s.openGateway(ctx); err != nil {
		return err
	}
	if err := s.openGNB(ctx); err != nil {
		return err
	}
	if err := s.openStandIns(ctx); err != nil {
		return err
	}
	return s.openCBC()
}

func (s *Server) openGateway(ctx context.Context) error {
	if s.file.Gateway == nil {
		return nil
	}
	// This client sends notifications. It has no token, so that subscribers do not learn ours.
	client, err := s.newClient("")
	if err != nil {
		return err
	}

	section := *s.file.Gateway
	section.Network = s.file.SessionNetwork()
	section.OwnNodeCarries = func(tmgi rrc.TMGI) bool { return s.GNB != nil && s.GNB.Carries(tmgi) }
	if section.StateDir, err = s.stateDir(); err != nil {
		s.surroundings.Log.WithError(err).Warn("MBS sessions will not outlast a restart")
	}
	s.Gateway, err = gateway.New(ctx, section, client, s.surroundingsOf("gateway"))
	if err != nil {
		return fmt.Errorf("gateway: %w", err)
	}
	s.opened = append(s.opened, s.Gateway)
	namf.Mount(s.HTTP.Mux, s.Gateway)
	return nil
}

func (s *Server) openGNB(ctx context.Context) error {
	if s.file.GNB == nil {
		return nil
	}
	section := s.file.GNB.Config
	surroundings := s.surroundingsOf("gnb")
	switch {
	case section.AMFs == nil && s.Gateway != nil:
		section.AMFs = []endpoint.N2{s.Gateway.Endpoint()}
		surroundings.AirOnly = true // the gateway captures the NGAP between the two
	case section.AMFs == nil:
		section.AMFs = []endpoint.N2{free5gcAMF}
	}

	if s.file.GNB.F1 != nil {
		return s.openCU(ctx, section, surroundings)
	}

	var err error
	if section.StateDir, err = s.stateDir(); err != nil {
		return err
	}
	s.GNB, err = gnb.New(ctx, section, surroundings)
	if err != nil {
		return fmt.Errorf("gnb: %w", err)
	}
	s.opened = append(s.opened, s.GNB)
	return nil
}

// openCU opens the gnb role in the form that has DUs for its cells.
func (s *Server) openCU(ctx context.Context, section gnb.Config, surroundings role.Surroundings) error {
	settings := cu.Config{F1: *s.file.GNB.F1, Node: section.Node}
	settings.N2.AMFs = section.AMFs

	var err error
	if s.CU, err = cu.New(ctx, settings, surroundings); err != nil {
		return fmt.Errorf("gnb: f1: %w", err)
	}
	s.opened = append(s.opened, s.CU)
	return nil
}

func (s *Server) openStandIns(ctx context.Context) error {
	if s.Gateway == nil || s.file.Gateway.StandIn == nil {
		return nil
	}
	var err error
	s.StandIns, err = gnb.NewStandIns(ctx, s.file.Gateway.StandIn.LinkIP, s.GNB, s.surroundingsOf("standIn"))
	if err != nil {
		return fmt.Errorf("gateway: standIn: linkIp: %w", err)
	}
	s.opened = append(s.opened, s.StandIns)
	s.Gateway.UseStandIns(s.StandIns)
	return nil
}

func (s *Server) openCBC() error {
	if s.file.CBC == nil {
		return nil
	}
	section, err := s.cbcSection()
	if err != nil {
		return err
	}
	s.amfClient, err = s.newClient(section.AMFToken)
	if err != nil {
		return err
	}

	amf := namf.Client{Client: s.amfClient, Root: section.AMF}
	s.CBC, err = cbc.New(section.Config, amf, s.surroundingsOf("cbc"))
	if err != nil {
		return fmt.Errorf("cbc: %w", err)
	}
	s.CBC.Mount(s.HTTP)
	s.Sessions = console.NewSessions(s.HTTP.Mux, amf, s.file.SessionNetwork())
	s.Console = console.New(s.HTTP, section.Network, s.CBC, s.GNB)
	if s.StandIns != nil {
		s.Console.FollowStandIns(s.StandIns, s.file.Gateway.StandIn.Coverage)
	}
	return nil
}

// cbcSection returns the file's cbc section, with the defaults that depend on the rest of the server.
func (s *Server) cbcSection() (config.CBC, error) {
	section := *s.file.CBC
	section.Network = s.file.Network()
	if section.Callback == "" {
		section.Callback = s.HTTP.URL()
	}

	if section.AMF == "" {
		if s.Gateway == nil {
			return section, errors.New("cbc: without a gateway section, set cbc.amf to the URL of the gateway or AMF")
		}
		section.AMF = s.HTTP.URL()
		section.AMFToken = s.file.HTTP.Token
	}
	if isLoopbackURL(section.Callback) && !isLoopbackURL(section.AMF) {
		return section, errors.New(
			"cbc: the AMF is on another host, and cannot call back on loopback; set http.listen and cbc.callback")
	}

	if section.Store == "" {
		stateDir, err := s.stateDir()
		if err != nil {
			return section, err
		}
		section.Store = filepath.Join(stateDir, "alerts.db")
	}
	return section, nil
}

func isLoopbackURL(text string) bool {
	parsed, err := httpapi.ParseURL(text)
	return err == nil && httpapi.IsLoopback(parsed.Host)
}

// surroundingsOf returns the server's log, metrics and capture, with the role's name on each log line.
func (s *Server) surroundingsOf(roleName string) role.Surroundings {
	surroundings := s.surroundings
	surroundings.Log = surroundings.Log.WithField("role", roleName)
	return surroundings
}

// newClient returns an HTTP client with the certificates of the http section and the given token.
func (s *Server) newClient(token string) (*httpapi.Client, error) {
	credentials := s.file.HTTP.Credentials
	credentials.Token = token
	return httpapi.NewClient(credentials)
}

// stateDir returns the folder for what outlasts a restart: the file's stateDir, or else
// the one that the XDG Base Directory Specification gives.
func (s *Server) stateDir() (string, error) {
	if s.file.StateDir != "" {
		return s.file.StateDir, nil
	}
	if stateHome := os.Getenv("XDG_STATE_HOME"); stateHome != "" {
		return filepath.Join(stateHome, "nrcast"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("set stateDir: %w", err)
	}
	return filepath.Join(home, ".local", "state", "nrcast"), nil
}
