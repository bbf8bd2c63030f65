// Package gnb runs a broadcast-only NG-RAN node in real time, between its AMFs and
// the simulated radio link. It also runs the gateway's stand-ins.
package gnb

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/roles/n2"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// Config describes a broadcast-only NG-RAN node.
type Config struct {
	Node plugin.Config
	AMFs []endpoint.N2
	// Radios has an entry for each cell of Node. With none, the cells are heard only through Watch.
	Radios []Radio
	// Beams has an entry for each cell of Node that is a satellite's.
	Beams []orbit.Beam
	// StateDir is the folder for the value-tag history. Without one, the node starts as new every time.
	StateDir string
	// Jitter returns a random duration below its argument, for the pauses between attempts
	// to reach an AMF. The default is rand.N.
	Jitter func(time.Duration) time.Duration
}

// A GNB is a running node. It is safe for concurrent use.
type GNB struct {
	role.Surroundings
	*Broadcaster
	config  Config
	history historyFile
	links   []*ueransim.Link
	amfs    *n2.Client
	// failed is true for each cell that does not match its upstream cell. The node's lock guards it.
	failed map[rrc.CellIdentity]bool
}

// New opens the radio links, takes over the value-tag history of the previous run, and begins to broadcast.
func New(ctx context.Context, config Config, around role.Surroundings) (*GNB, error) {
	g := &GNB{
		Surroundings: around,
		config:       config,
		history:      historyFileOf(config),
		failed:       make(map[rrc.CellIdentity]bool),
	}
	g.amfs = n2.NewClient(n2.Config{AMFs: config.AMFs, Jitter: config.Jitter}, g, around)

	err := g.history.restore(&config.Node, g.Log)
	if err != nil {
		return nil, err
	}
	if g.Broadcaster, err = startBroadcaster(config.Node, config.Beams, around); err != nil {
		return nil, err
	}
	if err := g.openLinks(ctx); err != nil {
		return nil, errors.Join(err, g.stop())
	}
	if err := g.history.saveRunning(g.currentHistory()); err != nil {
		return nil, errors.Join(err, g.stop())
	}

	g.Gauge("gnb_ues", "UEs on the radio links.", g.countUEs)
	g.Do(func(node *plugin.Node, _ live.Instant) {
		for _, advice := range node.Advice() {
			g.Log.Warn(advice)
		}
	})
	return g, nil
}

// Connected reports whether NG Setup is done with at least one AMF.
func (g *GNB) Connected() bool { return g.amfs.Connected() }

// Run serves the AMFs and the radio links until the context ends, whether or not an AMF is there.
func (g *GNB) Run(ctx context.Context) error {
	var tasks sync.WaitGroup
	for _, link := range g.links {
		tasks.Go(func() { link.Serve(ctx) })
	}
	tasks.Go(func() { g.amfs.Run(ctx) })
	if g.history.path != "" {
		tasks.Go(func() { g.keepHistory(ctx) })
	}

	<-ctx.Done()
	g.Node.Close() // at once, as an association may take its time to end
	tasks.Wait()
	return g.Close()
}

// Close ends the broadcasts and saves the history. Run calls it when it ends.
func (g *GNB) Close() error {
	stopErr := g.stop()
	return errors.Join(stopErr, g.history.saveStopped(g.currentHistory()))
}

func (g *GNB) stop() error {
	g.Node.Close()
	return g.closeLinks()
}
