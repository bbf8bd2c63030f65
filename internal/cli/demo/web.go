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
var webConfig []byte

var (
	city = geo.Point{Latitude: 24.778, Longitude: 120.985}

	// valley is the intended service area of the lab's MBS session. It lies around the hills.
	valley = geo.Polygon{
		{Latitude: 24.752, Longitude: 121.062},
		{Latitude: 24.745, Longitude: 121.125},
		{Latitude: 24.684, Longitude: 121.132},
		{Latitude: 24.678, Longitude: 121.070},
	}
)

// Web runs a gateway, a gNB, a CBC and the web console until the context ends. Their
// state is in a temporary folder, which it removes.
func Web(ctx context.Context, listen endpoint.Host, out io.Writer, capture *pcap.Writer, log logrus.FieldLogger) error {
	file, err := config.Parse("web.yaml", webConfig)
	if err != nil {
		return err
	}
	file.HTTP.Listen = listen
	file.StateDir, err = os.MkdirTemp("", "nrcast-demo-")
	if err != nil {
		return err
	}

	lab, err := server.New(ctx, file, capture, log)
	if err == nil {
		err = runLab(ctx, lab, out)
	}
	return errors.Join(err, os.RemoveAll(file.StateDir))
}

// runLab runs the server, and sets the lab up while it does. If that fails, it stops the server.
func runLab(ctx context.Context, lab *server.Server, out io.Writer) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	stopped := make(chan error, 1)
	go func() { stopped <- lab.Run(ctx) }()

	if err := setUpLab(ctx, lab, out); err != nil {
		stop()
		return errors.Join(err, <-stopped)
	}
	return <-stopped
}

// setUpLab adds three phones and an MBS session, and then prints the console's address.
func setUpLab(ctx context.Context, lab *server.Server, out io.Writer) error {
	err := errors.Join(
		lab.Console.AddPhone("Harbour", harbour),
		lab.Console.AddPhone("City", city),
		lab.Console.AddPhone("Hills", hills),
	)
	if err != nil {
		return err
	}
	if err := startValleySession(ctx, lab); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "Open %s in a browser. Ctrl-C stops the lab.\n", lab.HTTP.URL())
	return err
}

// startValleySession keeps trying, because the gateway refuses a session until the gNB has joined it.
func startValleySession(ctx context.Context, lab *server.Server) error {
	const (
		attempts      = 200
		retryInterval = 50 * time.Millisecond
	)

	var location free5gc.Location
	if _, err := location.AddShape(valley); err != nil {
		return err
	}
	node := lab.GNB.Identity()
	session := namf.Broadcast{
		SessionID: free5gc.SessionID{TMGI: taiwanNews.In(node.PLMN)},
		Slice:     node.Slices[0],
		Area:      free5gc.ServiceArea{location},
		Transfer:  free5gc.DefaultTransfer(),
	}

	var err error
	for range attempts {
		if _, err = lab.Gateway.CreateContext(ctx, session); err == nil {
			return nil
		}
		role.Sleep(ctx, retryInterval)
	}
	return err
}
