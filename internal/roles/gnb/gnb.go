// Package gnb runs a broadcast-only NG-RAN node in real time, between its AMFs and
// the simulated radio link.
package gnb

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/roles/n2"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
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
	config            Config
	history           historyFile
	links             []*ueransim.Link
	linkOf            map[rrc.CellIdentity]*ueransim.Link
	amfs              *n2.Client
	transmissionCount *prometheus.CounterVec

	mu    sync.Mutex
	node  *plugin.Node
	clock slotClock
	sky   *orbit.Sky
	// failed is true for each cell that does not match its upstream cell.
	failed       map[rrc.CellIdentity]bool
	watchers     []func(plugin.Transmission)
	timeWatchers []func(Instant, *orbit.Sky)
}

// New opens the radio links, and takes over the value-tag history of the previous run.
func New(ctx context.Context, config Config, around role.Surroundings) (*GNB, error) {
	g := &GNB{
		Surroundings: around,
		config:       config,
		history:      historyFileOf(config),
		linkOf:       make(map[rrc.CellIdentity]*ueransim.Link),
		failed:       make(map[rrc.CellIdentity]bool),
	}
	g.transmissionCount = g.Counter("gnb_transmissions_total", "Transmissions of all cells.", "channel")
	g.amfs = n2.NewClient(n2.Config{AMFs: config.AMFs, Jitter: config.Jitter}, g, around)

	var err error
	if g.node, err = g.newNode(); err != nil {
		return nil, err
	}
	if err := g.openLinks(ctx); err != nil {
		return nil, errors.Join(err, g.closeLinks())
	}
	if err := g.history.markRunning(); err != nil {
		return nil, errors.Join(err, g.closeLinks())
	}
	g.Gauge("gnb_ues", "UEs on the radio links.", g.countUEs)
	for _, advice := range g.node.Advice() {
		g.Log.Warn(advice)
	}

	g.clock = newSlotClock(g.node.SubcarrierSpacing())
	g.sky = orbit.NewSky(config.Beams, g.clock.base.Date, g.clock.base.Slot)
	g.transmit()
	return g, nil
}

// newNode makes the node with its stored history, and has its events logged and counted.
func (g *GNB) newNode() (*plugin.Node, error) {
	logEvent := g.WarningLogger()
	config := g.config.Node
	config.OnEvent = func(e pws.Event) {
		logEvent(e)
		if onEvent := g.config.Node.OnEvent; onEvent != nil {
			onEvent(e)
		}
	}
	config.OnSession = func(e mbsarea.Event) { g.CellLog(e.Cell.Cell).Info(e) }

	if err := g.history.restore(&config, g.Log); err != nil {
		return nil, err
	}
	return plugin.New(config)
}

// Identity returns the node's id and its cells.
func (g *GNB) Identity() plugin.Identity { return g.node.Identity() }

// Profile returns the variant of RRC that the node broadcasts.
func (g *GNB) Profile() rrc.Profile { return g.config.Node.Profile }

// SubcarrierSpacing converts between the node's slots and time.
func (g *GNB) SubcarrierSpacing() rrc.SubcarrierSpacing { return g.node.SubcarrierSpacing() }

// Connected reports whether NG Setup is done with at least one AMF.
func (g *GNB) Connected() bool { return g.amfs.Connected() }

// Run broadcasts until the context ends, whether or not an AMF is there.
func (g *GNB) Run(ctx context.Context) error {
	var tasks sync.WaitGroup
	for _, link := range g.links {
		tasks.Go(func() { link.Serve(ctx) })
	}
	tasks.Go(func() { g.amfs.Run(ctx) })

	for ctx.Err() == nil {
		untilNext := g.transmit()
		role.Sleep(ctx, untilNext)
	}

	tasks.Wait()
	return g.Close()
}

// Close closes the radio links and saves the history. Run calls it when it ends.
func (g *GNB) Close() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	closeErr := g.closeLinks()
	history := g.node.History(g.now())
	return errors.Join(closeErr, g.history.save(history))
}

// transmit moves the beams and sends what is due, and returns the time until either is due again.
func (g *GNB) transmit() time.Duration {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := g.now()
	nextMove, err := g.sky.Move(g.node, now)
	if err != nil {
		g.Log.WithError(err).Error("a beam is not up to date")
	}

	for tx := range g.node.Transmissions(now) {
		if link := g.linkOf[tx.Cell.Cell]; link != nil {
			link.Transmit(tx)
		}
		g.transmissionCount.WithLabelValues(tx.Channel.String()).Inc()
		if g.Capture != nil {
			g.Capture.Air(time.Now(), tx)
		}
		for _, watch := range g.watchers {
			watch(tx)
		}
	}
	for _, watch := range g.timeWatchers {
		watch(g.clock.instant(now), g.sky)
	}
	return g.clock.until(min(g.node.Next(), nextMove))
}
