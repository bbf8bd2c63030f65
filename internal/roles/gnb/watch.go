package gnb

import (
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// Watch shows every transmission to a function. That runs under the GNB's lock,
// so it must not call the GNB.
func (g *GNB) Watch(watch func(plugin.Transmission)) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.watchers = append(g.watchers, watch)
}

// WatchTime calls a function at once, and then each time that all transmissions up to an instant
// are sent. It too runs under the GNB's lock, and may read the sky only meanwhile.
func (g *GNB) WatchTime(watch func(Instant, *orbit.Sky)) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.timeWatchers = append(g.timeWatchers, watch)
	watch(g.clock.instant(g.now()), g.sky)
}

// A Survey is the node's cells at one instant.
type Survey struct {
	Instant
	Speed Speed
	// Beams has what each satellite's cell covers, unless it is off.
	Beams map[rrc.CellIdentity]geo.Circle
	// WithWarning has the cells in which a warning is running, also between its broadcasts.
	WithWarning []rrc.CellIdentity
}

// Survey returns the present state of the cells.
func (g *GNB) Survey() Survey {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := g.now()
	return Survey{
		Instant:     g.clock.instant(now),
		Speed:       g.clock.speed,
		Beams:       g.sky.Positions(g.node.SubcarrierSpacing(), now),
		WithWarning: g.node.CellsWithWarning(),
	}
}
