package integration

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A loadedNetwork is a CBC and a gateway with their defaults, and real nodes, on loopback
// sockets. Each cell is a tracking area of its own.
type loadedNetwork struct {
	b     *testing.B
	core  *servetest.Server
	nodes []*loadedNode
	cells []plugin.CellConfig
}

func newLoadedNetwork(b *testing.B) *loadedNetwork {
	return &loadedNetwork{b: b, core: servetest.Start(b, servetest.Gateway+"cbc: {}\n")}
}

type loadedNode struct {
	network *loadedNetwork
	config  plugin.Config
	stop    func()
	// started counts the warnings that the cells have started in this run of the node.
	started atomic.Int64
	// hang, while locked, stops the node at its next event. Its association stays up.
	hang sync.Mutex
}

func (n *loadedNetwork) addNode(cells int) *loadedNode {
	const cellBits = 4
	node := &loadedNode{network: n, config: plugin.DefaultConfig()}
	node.config.ID = uint32(len(n.nodes) + 1)
	node.config.OnEvent = node.onEvent
	node.config.Cells = nil
	for i := range cells {
		id := rrc.CellIdentity(node.config.ID)<<cellBits + rrc.CellIdentity(i)
		cell := plugin.CellConfig{ID: id, TAC: rrc.TAC(len(n.cells) + 1)}
		node.config.Cells = append(node.config.Cells, cell)
		n.cells = append(n.cells, cell)
	}

	n.nodes = append(n.nodes, node)
	node.start()
	n.b.Cleanup(func() { node.stop() })
	n.core.Log.Await(n.b, "a node has joined", len(n.nodes))
	return node
}

func (node *loadedNode) start() {
	n := node.network
	config := gnb.Config{Node: node.config, AMFs: []endpoint.N2{n.core.Gateway.Endpoint()}}
	running, err := gnb.New(n.b.Context(), config, role.Surroundings{Log: n.core.Logger})
	if err != nil {
		n.b.Fatal(err)
	}

	node.started.Store(0)
	ctx, cancel := context.WithCancel(context.Background())
	var run sync.WaitGroup
	run.Go(func() { _ = running.Run(ctx) }) // It has neither a radio nor a file to close.
	node.stop = func() {
		cancel()
		run.Wait()
	}
}

func (node *loadedNode) onEvent(e pws.Event) {
	node.hang.Lock()
	defer node.hang.Unlock()
	if e.Kind == pws.Started {
		node.started.Add(1)
	}
}

// sendAlerts makes as many alerts live as a CBC takes. They go to the cells in
// turn, half of them by tracking area and half by cell identity.
func (n *loadedNetwork) sendAlerts() {
	for i := range cbc.MaxLive {
		cell := n.cells[i%len(n.cells)]
		request := alert.Request{Options: alert.Options{Type: "severe"}, Text: fmt.Sprint("alert ", i)}
		if i < cbc.MaxLive/2 {
			request.TAIs = []string{strconv.Itoa(int(cell.TAC))}
		} else {
			request.Cells = []string{cell.ID.String()}
		}

		result, err := n.core.Centre().Send(n.b.Context(), request)
		if err != nil || !result.Complete() {
			n.b.Fatalf("sending: %v\n%s", err, result)
		}
	}
}

// metric returns the sum of the server's metrics whose line starts with the prefix.
func (n *loadedNetwork) metric(prefix string) float64 {
	page, err := n.core.Client.Call(n.b.Context(), http.MethodGet, n.core.HTTP.URL()+"/metrics", httpapi.Body{})
	if err != nil {
		n.b.Fatal(err)
	}

	var sum float64
	for line := range strings.Lines(string(page.Content)) {
		if !strings.HasPrefix(line, prefix) {
			continue
		}
		fields := strings.Fields(line)
		value, err := strconv.ParseFloat(fields[len(fields)-1], 64)
		if err != nil {
			n.b.Fatal(err)
		}
		sum += value
	}
	return sum
}
