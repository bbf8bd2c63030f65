// Package gateway is the part of the AMF that free5gc lacks. It stands between the
// nodes and the AMF, relays all that they say, and adds the requests that it is
// given over Namf.
package gateway

import (
	"context"
	"errors"
	"maps"
	"math"
	"net"
	"net/http"
	"path"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// MaxAssociations is how many nodes can be connected. Others are closed at once.
const MaxAssociations = 4096

// Config describes a gateway.
type Config struct {
	Listen endpoint.N2
	// AMF is nil for a gateway that answers NG Setup itself.
	AMF *endpoint.N2
	// Exclude has the ids, or patterns for the names, of nodes that get no requests.
	Exclude []string
	// CallbackHosts has the names, addresses and prefixes to which notifications may go, beside loopback.
	CallbackHosts []string
}

// DefaultConfig listens where the stock nr-gnb looks for its AMF, and excludes
// nr-gnb, which a long warning would crash.
func DefaultConfig() Config {
	return Config{Listen: endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1", Port: sctp.NGAPPort}}, Exclude: []string{"UERANSIM-*"}}
}

// A Gateway is a [namf.Service].
type Gateway struct {
	role.Surroundings
	config      Config
	listener    *sctp.Listener
	subscribers *subscribers
	sessions    sessions
	injected    *prometheus.CounterVec

	mu    sync.Mutex
	nodes map[free5gc.NodeID]*node
}

// New listens for nodes. client is for notifications.
func New(ctx context.Context, config Config, client *httpapi.Client, around role.Surroundings) (*Gateway, error) {
	listener, err := config.Listen.Listen(ctx, around.Log)
	if err != nil {
		return nil, err
	}
	g := &Gateway{Surroundings: around, config: config, listener: listener, nodes: make(map[free5gc.NodeID]*node)}
	g.subscribers, g.sessions.byRef = newSubscribers(client, around), make(map[string]*session)
	g.injected = g.Counter("gateway_requests_total", "Requests for nodes, by whether the node's queue took them.", "result")
	g.Gauge("gateway_nodes", "Nodes that can be sent requests.", func() int { return len(g.allNodes()) })
	return g, nil
}

// Endpoint returns what a node on this host dials.
func (g *Gateway) Endpoint() endpoint.N2 {
	address := g.listener.Address()
	return endpoint.N2{Host: endpoint.Reachable(address.AddrPort), UDPPort: address.UDPPort, Mode: g.listener.Mode()}
}

// Close is for a gateway that is not going to run.
func (g *Gateway) Close() error { return g.listener.Close() }

// Run serves nodes until the context ends.
func (g *Gateway) Run(ctx context.Context) error {
	var associations sync.WaitGroup
	places := make(chan struct{}, MaxAssociations)
	for ctx.Err() == nil {
		conn, err := g.listener.Accept(ctx)
		if errors.Is(err, net.ErrClosed) {
			break
		} else if err != nil {
			role.Sleep(ctx, 100*time.Millisecond) // out of file descriptors, most likely
			continue
		}
		select {
		case places <- struct{}{}:
			associations.Go(func() {
				g.serve(ctx, conn)
				<-places
			})
		default:
			g.Log.Warnf("refused %s: there are %d associations, which is the limit", conn.Remote(), MaxAssociations)
			associations.Go(func() { _ = conn.Close() })
		}
	}
	err := g.listener.Close()
	associations.Wait()
	g.subscribers.close()
	return err
}

func (g *Gateway) excludes(id free5gc.NodeID, name string) bool {
	return id.Kind > free5gc.NgENB || slices.ContainsFunc(g.config.Exclude, func(pattern string) bool {
		matches, _ := path.Match(pattern, name) // checked with the configuration
		number, err := notation.Number(pattern, 0, math.MaxUint32)
		return matches || err == nil && uint32(number) == id.ID
	})
}

// join takes the place of an older association of the same node.
func (g *Gateway) join(a *association, setup free5gc.NGSetupRequest) {
	g.leave(a)
	log := a.log.WithFields(logrus.Fields{"node": setup.Node.String(), "name": setup.Name})
	if g.excludes(setup.Node, setup.Name) {
		log.Info("a node is relayed, and excluded from broadcasts")
		return
	}
	n := &node{id: setup.Node, tais: make(map[rrc.TAI]bool), association: a}
	for _, area := range setup.TrackingAreas {
		for _, network := range area.Networks {
			n.tais[rrc.TAI{PLMN: network.PLMN, TAC: area.TAC}] = true
		}
	}
	g.mu.Lock()
	g.nodes[n.id], a.node = n, n
	g.mu.Unlock()
	log.Info("a node has joined")
	g.catchUp(n)
}

func (g *Gateway) leave(a *association) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if a.node != nil && g.nodes[a.node.id] == a.node {
		delete(g.nodes, a.node.id)
	}
	a.node = nil
}

func (g *Gateway) allNodes() []*node {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.Collect(maps.Values(g.nodes))
}

// A node is what an association has said of itself. It does not change.
type node struct {
	id   free5gc.NodeID
	tais map[rrc.TAI]bool
	*association
}

func (n *node) servesAny(tais []rrc.TAI) bool {
	return len(tais) == 0 || slices.ContainsFunc(tais, func(tai rrc.TAI) bool { return n.tais[tai] })
}

func noNode() error {
	return httpapi.Problemf(http.StatusNotFound, namf.NoMatchingNode, "no node that takes broadcasts is connected for that area")
}

// Transfer is part of [namf.Service].
func (g *Gateway) Transfer(_ context.Context, t namf.Transfer) (result namf.TransferResult, _ error) {
	message, err := free5gc.Parse(t.PDU)
	_, isWrite := message.(*free5gc.WriteReplaceWarningRequest)
	if _, isCancel := message.(*free5gc.PWSCancelRequest); err != nil || !isWrite && !isCancel {
		return result, httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT", "the NGAP part is not a Write-Replace Warning Request or a PWS Cancel Request")
	}
	served, taken := make(map[rrc.TAI]bool), false
	for _, n := range g.allNodes() {
		for tai := range n.tais {
			served[tai] = true
		}
		if t.Nodes != nil && !slices.Contains(t.Nodes, n.id) || t.Nodes == nil && (!n.servesAny(t.TAIs) || t.RAT.Present && t.RAT.Value != n.id.RAT()) {
			continue
		}
		result.Nodes = append(result.Nodes, n.id)
		taken = n.inject(t.PDU, message, func(answer free5gc.Message, pdu []byte) {
			if t.WantAnswers && answer != nil && answer.Header().Role != free5gc.Initiating {
				g.subscribers.notify(namf.Notification{Node: n.id, Message: answer, PDU: pdu})
			}
		}) || taken
	}
	switch {
	case result.Nodes == nil:
		return result, noNode()
	case !taken:
		return result, httpapi.Problemf(http.StatusServiceUnavailable, "NF_CONGESTION", "every node for that area has %d requests unanswered", maxUnanswered)
	}
	result.UnknownTAIs = slices.DeleteFunc(slices.Clone(t.TAIs), func(tai rrc.TAI) bool { return served[tai] })
	result.NotSubscribed = t.WantAnswers && !g.subscribers.has(t.Caller)
	return result, nil
}
