// Package gnb runs a node in real time, between its AMFs and the radio link.
package gnb

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// maxLag is how far the node may fall behind before it gives up the lost time.
const maxLag = 500 * time.Millisecond

// Config describes a broadcast-only NG-RAN node.
type Config struct {
	Node plugin.Config
	AMFs []endpoint.N2
	// Radios has an entry for each cell of Node.
	Radios []Radio
	// StateDir keeps the value-tag history. Without one, every start is a first.
	StateDir string
}

// A GNB is safe for concurrent use.
type GNB struct {
	role.Surroundings
	config    Config
	history   historyFile
	links     []*ueransim.Link
	linkOf    map[rrc.CellIdentity]*ueransim.Link
	connected atomic.Int32
	sent      *prometheus.CounterVec

	mu    sync.Mutex
	node  *plugin.Node
	epoch time.Time // of slot first
	first rrc.Slot
	// failed has the cells whose upstream does not fit them.
	failed   map[rrc.CellIdentity]bool
	watchers []func(plugin.Transmission)
}

// New opens the radio links, and takes over the history of the node before it.
func New(ctx context.Context, config Config, around role.Surroundings) (_ *GNB, err error) {
	g := &GNB{Surroundings: around, config: config, failed: make(map[rrc.CellIdentity]bool)}
	g.reportEvents(&config.Node)
	g.history = historyFileOf(config)
	if err := g.history.restore(&config.Node, g.Log); err != nil {
		return nil, err
	}
	if g.node, err = plugin.New(config.Node); err != nil {
		return nil, err
	}
	if err = g.openLinks(ctx); err == nil {
		err = g.history.markRunning()
	}
	if err != nil {
		return nil, errors.Join(err, g.closeLinks())
	}
	for _, advice := range g.node.Advice() {
		g.Log.Warn(advice)
	}
	// Slots count from 1970, so that a UE's clock goes on across our restart.
	g.epoch = time.Now()
	g.first = g.node.SubcarrierSpacing().Slots(g.epoch.Sub(time.Unix(0, 0)))
	g.transmit()
	return g, nil
}

func (g *GNB) reportEvents(config *plugin.Config) {
	events := g.Counter("gnb_warning_events_total", "What has happened to warnings in cells.", "event")
	g.sent = g.Counter("gnb_transmissions_total", "Transmissions of all cells.", "channel")
	g.Gauge("gnb_amfs", "AMFs with which NG Setup is done.", func() int { return int(g.connected.Load()) })
	config.OnEvent = func(e pws.Event) {
		events.WithLabelValues(e.Kind.String()).Inc()
		level := logrus.InfoLevel
		if e.Kind == pws.Duplicate || errors.Is(e.Reason, pws.ErrNoCell) { // a CBC asks again and again
			level = logrus.DebugLevel
		} else if e.Reason != nil {
			level = logrus.WarnLevel
		}
		g.Log.WithField("cell", e.Cell.Cell.String()).Log(level, e)
	}
	config.OnSession = func(e mbsarea.Event) { g.Log.WithField("cell", e.Cell.Cell.String()).Info(e) }
}

// Identity returns the node and its cells.
func (g *GNB) Identity() plugin.Identity { return g.node.Identity() }

// Profile returns the dialect of the air.
func (g *GNB) Profile() rrc.Profile { return g.config.Node.Profile }

// Connected reports whether NG Setup is done with at least one AMF.
func (g *GNB) Connected() bool { return g.connected.Load() > 0 }

// Watch shows every transmission to a function, which must not call back.
func (g *GNB) Watch(watch func(plugin.Transmission)) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.watchers = append(g.watchers, watch)
}

// Run broadcasts until the context ends, whether or not an AMF is there.
func (g *GNB) Run(ctx context.Context) error {
	var tasks sync.WaitGroup
	for _, link := range g.links {
		tasks.Go(func() { link.Serve(ctx) })
	}
	for _, amf := range g.config.AMFs {
		tasks.Go(func() { g.stayConnected(ctx, amf) })
	}
	for ctx.Err() == nil {
		role.Sleep(ctx, g.transmit())
	}
	tasks.Wait()
	return g.Close()
}

// Close saves the history. Run does so itself.
func (g *GNB) Close() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return errors.Join(g.closeLinks(), g.history.save(g.node.History(g.now())))
}

// transmit sends what is due, and returns the time until more is.
func (g *GNB) transmit() time.Duration {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := g.now()
	for tx := range g.node.Transmissions(now) {
		g.linkOf[tx.Cell.Cell].Transmit(tx)
		g.sent.WithLabelValues(tx.Channel.String()).Inc()
		if g.Capture != nil {
			g.Capture.Air(time.Now(), tx)
		}
		for _, watch := range g.watchers {
			watch(tx)
		}
	}
	return time.Until(g.epoch.Add(g.node.SubcarrierSpacing().Duration(g.node.Next() - g.first)))
}

// now stands still while the process does. Catching up in a burst would count
// broadcasts that no UE could hear.
func (g *GNB) now() rrc.Slot {
	scs := g.node.SubcarrierSpacing()
	now, limit := g.first+scs.Slots(time.Since(g.epoch)), max(g.first, g.node.Next())+scs.Slots(maxLag)
	if now <= limit {
		return now
	}
	g.Log.Warnf("the node has not run for %v; its air goes on from where it stopped", scs.Duration(now-limit)+maxLag)
	g.epoch, g.first = time.Now(), limit
	return limit
}
