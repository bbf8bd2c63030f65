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
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// remote is the flags by which a command finds a server.
type remote struct {
	server, configPath string
	httpapi.Credentials
	file func() (*config.File, error)
}

func remoteFlags(command *cobra.Command) *remote {
	r, flags := new(remote), command.Flags()
	flags.StringVar(&r.server, "server", "", fmt.Sprintf("`URL` of the server (default $NRCAST_SERVER, or http://127.0.0.1:%d)", httpapi.DefaultPort))
	flags.StringVar(&r.configPath, "config", "", "take the server's address, its token and its places from this `file`")
	flags.StringVar(&r.Token, "token", "", "bearer `token` (default $NRCAST_TOKEN)")
	flags.StringVar(&r.CA, "ca", "", "trust the certificates in this PEM `file`")
	flags.StringVar(&r.Cert, "cert", "", "client certificate, a PEM `file`")
	flags.StringVar(&r.Key, "key", "", "its key, a PEM `file`")
	r.file = sync.OnceValues(r.load)
	return r
}

func (r *remote) load() (*config.File, error) {
	if r.configPath == "" {
		return config.Default(), nil
	}
	return config.Load(r.configPath)
}

// call runs do with a client of the server.
func (r *remote) call(command *cobra.Command, do func(ctx context.Context, client *httpapi.Client, root string) error) error {
	file, err := r.file()
	if err != nil {
		return err
	}
	own, listen := file.HTTP.Credentials, file.HTTP.Listen
	if address, err := netip.ParseAddr(listen.Name); err == nil {
		listen = endpoint.Reachable(netip.AddrPortFrom(address, listen.Port))
	}
	root := map[bool]string{false: "http://", true: "https://"}[own.Cert != ""] + listen.String()
	if r.configPath == "" {
		root = cmp.Or(os.Getenv("NRCAST_SERVER"), root)
	}
	if root = strings.TrimSuffix(cmp.Or(r.server, root), "/"); !strings.Contains(root, "://") {
		root = "http://" + root
	}
	if _, err := httpapi.ParseURL(root); err != nil {
		return misusef("--server: %w", err)
	}
	client, err := httpapi.NewClient(httpapi.Credentials{
		Token: cmp.Or(r.Token, own.Token, os.Getenv("NRCAST_TOKEN")), Cert: cmp.Or(r.Cert, own.Cert), Key: cmp.Or(r.Key, own.Key), CA: cmp.Or(r.CA, own.CA),
	})
	if err != nil {
		return err
	}
	defer client.Close()
	ctx, cancel := context.WithTimeout(command.Context(), time.Minute)
	defer cancel()
	err = do(ctx, client, root)
	if failed, ok := errors.AsType[*net.OpError](err); ok && failed.Op == "dial" {
		return fmt.Errorf("no server answers at %s; start one with nrcast serve, or give --server (%w)", root, failed.Err)
	}
	return err
}
