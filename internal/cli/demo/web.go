package demo

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

//go:embed web.yaml
var webLab []byte

var valley = geo.Polygon{{Latitude: 24.752, Longitude: 121.062}, {Latitude: 24.745, Longitude: 121.125}, {Latitude: 24.684, Longitude: 121.132}, {Latitude: 24.678, Longitude: 121.070}}

// Web runs a whole lab with its console until the context ends. It keeps nothing.
func Web(ctx context.Context, listen endpoint.Host, out io.Writer, capture *pcap.Writer, log logrus.FieldLogger) (err error) {
	file, err := config.Parse("web.yaml", webLab)
	if err != nil {
		return err
	}
	if file.StateDir, err = os.MkdirTemp("", "nrcast-demo-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(file.StateDir)) }()
	file.HTTP.Listen = listen
	server, err := server.New(ctx, file, capture, log)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	stopped := make(chan error, 1)
	go func() { stopped <- server.Run(ctx) }()
	if err = furnish(ctx, server); err == nil {
		_, err = fmt.Fprintf(out, "Open %s in a browser. Ctrl-C stops the lab.\n", server.HTTP.URL())
	}
	if err != nil {
		stop()
	}
	return errors.Join(err, <-stopped)
}

// furnish adds three phones, and an MBS session as soon as the gNB has joined.
func furnish(ctx context.Context, server *server.Server) error {
	var location free5gc.Location
	_, err := location.AddShape(valley)
	err = errors.Join(err,
		server.Console.AddPhone("Harbour", harbour), server.Console.AddPhone("City", geo.Point{Latitude: 24.778, Longitude: 120.985}), server.Console.AddPhone("Hills", hills))
	if err != nil {
		return err
	}
	node := server.GNB.Identity()
	session := namf.Broadcast{SessionID: free5gc.SessionID{TMGI: taiwanNews.In(node.PLMN)}, Slice: node.Slices[0], Area: free5gc.ServiceArea{location}, Transfer: free5gc.DefaultTransfer()}
	for range 200 {
		if _, err = server.Gateway.CreateContext(ctx, session); err == nil {
			return nil
		}
		role.Sleep(ctx, 50*time.Millisecond)
	}
	return err
}
