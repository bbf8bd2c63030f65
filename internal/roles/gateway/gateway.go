// Package gateway is the part of the AMF that free5gc lacks. It stands on N2 between
// the NG-RAN nodes and the AMF, relays all that they say, and adds the warning and
// MBS requests that it is given over Namf.
package gateway

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
)

// MaxAssociations is how many nodes can be connected. Further ones are closed at once.
const MaxAssociations = 4096

// acceptRetryDelay is the pause after a failed Accept, which most likely means
// that the process is out of file descriptors.
const acceptRetryDelay = 100 * time.Millisecond

// A Gateway serves nodes on N2, and implements namf.Service and namf.NodeWatcher.
// It is safe for concurrent use.
type Gateway struct {
	role.Surroundings
	config       Config
	listener     *sctp.Listener
	nodes        *nodeTable
	keys         keyTable
	subscribers  *subscriberTable
	sessions     *sessionTable
	requestCount *prometheus.CounterVec
	amf          *amfMonitor // nil if the gateway runs without an AMF
	admissions   admissionTable
	standIns     *gnb.StandIns // nil without Config.StandIn
	stopping     chan struct{} // closed when Run begins to end

	transferMu sync.Mutex
	transfers  uint64 // how many there have been
}

// New listens for nodes. The gateway posts notifications to its subscribers with client.
func New(ctx context.Context, config Config, client *httpapi.Client, around role.Surroundings) (*Gateway, error) {
	nodes := newNodeTable()
	sessions, err := openSessions(config, nodes, around.Log)
	if err != nil {
		return nil, err
	}
	listener, err := config.Listen.Listen(ctx, around.Log)
	if err != nil {
		return nil, err
	}

	g := &Gateway{
		Surroundings: around,
		config:       config,
		listener:     listener,
		nodes:        nodes,
		keys:         keyTable{nodes: nodes, uses: make(map[cbs.Key]*keyUse)},
		admissions:   admissionTable{refused: make(map[free5gc.NodeID]bool)},
		stopping:     make(chan struct{}),
		subscribers:  newSubscriberTable(client, nodes, around),
		sessions:     sessions,
	}
	if config.AMF != nil {
		g.amf = newAMFMonitor(*config.AMF, around.Log, nodes.touch)
	}
	g.requestCount = g.Counter("gateway_requests_total",
		"Requests for nodes, by whether the node's queue took them.", "result")
	g.Gauge("gateway_nodes", "Nodes that can be sent requests.", func() int { return len(g.nodes.all()) })
	return g, nil
}

// Endpoint returns the address at which a node on this machine reaches the gateway.
func (g *Gateway) Endpoint() endpoint.N2 {
	address := g.listener.Address()
	return endpoint.N2{
		Host:    endpoint.Reachable(address.AddrPort),
		UDPPort: address.UDPPort,
		Mode:    g.listener.Mode(),
	}
}

// Health returns an error while the configured AMF cannot be reached.
func (g *Gateway) Health() error {
	if g.amf == nil {
		return nil
	}
	if outage := g.amf.currentOutage(); outage != nil {
		return outage.cause
	}
	return nil
}

// Close frees the socket of a gateway on which Run will not be called.
func (g *Gateway) Close() error { return g.listener.Close() }

// Run serves nodes until the context ends.
func (g *Gateway) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var associations sync.WaitGroup
	if g.amf != nil {
		associations.Go(func() { g.amf.run(ctx) })
	}
	var sessions sync.WaitGroup
	nodesHaveLeft := make(chan struct{})
	sessions.Go(func() { g.sessions.run(nodesHaveLeft) })
	g.acceptNodes(ctx, &associations)
	stop()
	close(g.stopping)

	err := g.listener.Close()
	associations.Wait()
	close(nodesHaveLeft)
	sessions.Wait()
	g.subscribers.close()
	return err
}

// acceptNodes starts a goroutine for each association, until the context or the listener ends.
func (g *Gateway) acceptNodes(ctx context.Context, associations *sync.WaitGroup) {
	semaphore := make(chan struct{}, MaxAssociations)
	wasFull := false // only the first of a run of refusals is logged
	for ctx.Err() == nil {
		conn, err := g.listener.Accept(ctx)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			role.Sleep(ctx, acceptRetryDelay)
			continue
		}

		select {
		case semaphore <- struct{}{}:
			wasFull = false
			associations.Go(func() {
				g.serve(ctx, conn)
				<-semaphore
			})
		default:
			if !wasFull {
				g.Log.Warnf("refused %s: there are %d associations, which is the limit", conn.Remote(), MaxAssociations)
			}
			wasFull = true
			associations.Go(func() { _ = conn.Close() })
		}
	}
}
