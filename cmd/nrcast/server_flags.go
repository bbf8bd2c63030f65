package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// serverTimeout bounds all that one command asks of the server.
const serverTimeout = time.Minute

// serverFlags is the flags by which a command finds a running "nrcast serve". A flag
// overrides the configuration file, and that overrides the environment.
type serverFlags struct {
	url         string
	configPath  string
	credentials httpapi.Credentials

	command *cobra.Command
	file    *config.File // once it has been read
}

func (f *serverFlags) addTo(command *cobra.Command) {
	f.command = command
	flags := command.Flags()
	flags.StringVar(&f.url, "server", "",
		fmt.Sprintf("`URL` of the server (default $NRCAST_SERVER, or http://127.0.0.1:%d)", httpapi.DefaultPort))
	flags.StringVar(&f.configPath, "config", "",
		"take the server's address, token, cells and geocodes from this configuration `file`")
	flags.StringVar(&f.credentials.Token, "token", "", "the server's bearer `token` (default $NRCAST_TOKEN)")
	flags.StringVar(&f.credentials.CA, "ca", "", "for https, trust the certificates in this PEM `file`")
	flags.StringVar(&f.credentials.Cert, "cert", "", "for https, show the client certificate in this PEM `file`")
	flags.StringVar(&f.credentials.Key, "key", "", "the private key of --cert, in a PEM `file`")
}

// config returns the configuration that --config names, or else the default one. It
// reads the file only once, as that may be a pipe.
func (f *serverFlags) config() (*config.File, error) {
	if f.configPath == "" {
		return config.Default(), nil
	}
	if f.file != nil {
		return f.file, nil
	}
	var err error
	f.file, err = loadUnlessDone(f.command.Context(), f.configPath, config.Load)
	return f.file, err
}

// withCBC calls use with a client of the server's alert API.
func (f *serverFlags) withCBC(ctx context.Context, use func(context.Context, cbc.Client) error) error {
	return f.withClient(ctx, func(ctx context.Context, client *httpapi.Client, root string) error {
		return use(ctx, cbc.Client{Client: client, Root: root})
	})
}

// withAMF calls use with a client of the server's Namf services.
func (f *serverFlags) withAMF(ctx context.Context, use func(context.Context, namf.Client) error) error {
	return f.withClient(ctx, func(ctx context.Context, client *httpapi.Client, root string) error {
		return use(ctx, namf.Client{Client: client, Root: root})
	})
}

// withClient calls use with an HTTP client and the server's root URL, under serverTimeout.
func (f *serverFlags) withClient(ctx context.Context, use func(context.Context, *httpapi.Client, string) error) error {
	file, err := f.config()
	if err != nil {
		return err
	}
	root := f.rootURL(file.HTTP)
	if _, err := httpapi.ParseURL(root); err != nil {
		return usageErrorf("--server: %w", err)
	}
	client, err := httpapi.NewClient(f.mergeCredentials(file.HTTP.Credentials))
	if err != nil {
		return err
	}
	defer client.Close()

	ctx, cancel := context.WithTimeout(ctx, serverTimeout)
	defer cancel()
	err = use(ctx, client, root)
	if netErr, ok := errors.AsType[*net.OpError](err); ok && netErr.Op == "dial" {
		return fmt.Errorf("no server answers at %s; start one with nrcast serve, or give --server (%w)",
			root, netErr.Err)
	}
	return err
}

// rootURL returns the server's URL, with a scheme and without a slash at its end.
func (f *serverFlags) rootURL(configured httpapi.Config) string {
	root := f.url
	if root == "" && f.configPath == "" {
		root = os.Getenv("NRCAST_SERVER")
	}
	if root == "" {
		root = listenerURL(configured)
	}

	root = strings.TrimSuffix(root, "/")
	if !strings.Contains(root, "://") {
		return "http://" + root
	}
	return root
}

// listenerURL returns the URL at which a server with this http section is reached from its own host.
func listenerURL(configured httpapi.Config) string {
	host := configured.Listen
	if address, err := netip.ParseAddr(host.Name); err == nil {
		host = endpoint.Reachable(netip.AddrPortFrom(address, host.Port))
	}
	if configured.Cert != "" {
		return "https://" + host.String()
	}
	return "http://" + host.String()
}

func (f *serverFlags) mergeCredentials(configured httpapi.Credentials) httpapi.Credentials {
	return httpapi.Credentials{
		Token: cmp.Or(f.credentials.Token, configured.Token, os.Getenv("NRCAST_TOKEN")),
		Cert:  cmp.Or(f.credentials.Cert, configured.Cert),
		Key:   cmp.Or(f.credentials.Key, configured.Key),
		CA:    cmp.Or(f.credentials.CA, configured.CA),
	}
}
