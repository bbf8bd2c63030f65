package deliverysim

import (
	"context"
	"net/netip"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

const gatewayHost = "127.0.0.1:8412"

var gatewayN2 = netip.AddrPortFrom(netip.MustParseAddr("127.0.0.1"), sctp.NGAPPort)

type gatewayProcess struct {
	process
	trouble
	freezer
	world *world
	host  *memnet.Host
	site  *site
}

func (g *gatewayProcess) start() {
	w := g.world
	g.host = w.n2.NewHost(gatewayN2.Addr())
	g.host.Latency = w.dice.UpTo(w.layout.latency)
	g.site = w.web.newSite(w.dice.UpTo(w.layout.latency))
	g.site.wait = g.pass
	g.host.Inbound = func([]byte) bool {
		g.pass()
		return true
	}
	around := w.transcript.surroundings("the gateway", logrus.InfoLevel)

	config := gateway.DefaultConfig()
	config.Listen = endpoint.N2{Host: endpoint.HostOf(gatewayN2), Memory: g.host}
	if w.layout.configureGateway != nil {
		w.layout.configureGateway(&config)
	}
	running, err := gateway.New(context.Background(), config, g.site.client(), around)
	w.must(err)
	if w.layout.prepareGateway != nil {
		w.layout.prepareGateway(running)
	}
	if w.layout.amf == standardAMF {
		namf.Mount(g.site.Mux, standardNamf{Service: running})
	} else {
		namf.Mount(g.site.Mux, running)
	}
	g.site.listen(gatewayHost)

	site := g.site
	g.launch(func(ctx context.Context) {
		_ = running.Run(ctx) // it can fail only to close a socket
		site.leave()
	})
}

// crash cuts the gateway off before it stops, so that it says nothing more to anyone.
func (g *gatewayProcess) crash() {
	g.site.leave()
	g.host.Unplug()
	g.stop()
}

// standardNamf hides all that our gateway adds to Namf.
type standardNamf struct{ namf.Service }

func (s standardNamf) Transfer(ctx context.Context, t namf.Transfer) (namf.TransferResult, error) {
	t.Instances = nil
	t.Request = 0
	result, err := s.Service.Transfer(ctx, t)
	if namf.HasCause(err, namf.NoMatchingNode) {
		return namf.TransferResult{}, nil
	}
	return namf.TransferResult{UnknownTAIs: result.UnknownTAIs, NotSubscribed: result.NotSubscribed}, err
}

func (s standardNamf) Subscribe(ctx context.Context, subscription namf.Subscription) (string, error) {
	subscription.Extended = false
	return s.Service.Subscribe(ctx, subscription)
}
