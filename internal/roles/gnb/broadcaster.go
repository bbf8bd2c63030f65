package gnb

import (
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A Broadcaster is a running node with its satellites, whose doings are logged, counted
// and captured. It is safe for concurrent use.
type Broadcaster struct {
	*live.Node
	around            role.Surroundings
	profile           rrc.Profile
	beams             []orbit.Beam
	transmissionCount *prometheus.CounterVec

	// The node's lock guards the rest.
	sky          *orbit.Sky
	carried      map[carriedSession]bool
	watchers     []func(plugin.Transmission)
	timeWatchers []func(live.Instant, *orbit.Sky)
}

type carriedSession struct {
	tmgi rrc.TMGI
	cell rrc.CGI
}

func startBroadcaster(config plugin.Config, beams []orbit.Beam, around role.Surroundings) (*Broadcaster, error) {
	b := &Broadcaster{
		around:            around,
		profile:           config.Profile,
		beams:             beams,
		carried:           make(map[carriedSession]bool),
		transmissionCount: around.Counter("gnb_transmissions_total", "Transmissions of all cells.", "channel"),
	}
	config = withLogging(config, around)
	config.OnSession = b.onSession
	var err error
	b.Node, err = live.Start(live.Config{
		NGAP:           free5gc.NGAP{OnError: func(err error) { around.Log.Warn(err) }},
		Configure:      func(node *plugin.Config) { *node = config },
		Steer:          b.moveBeams,
		OnTransmission: b.onTransmission,
		OnSent:         b.onSent,
		OnStall:        b.onStall,
	})
	return b, err
}

func withLogging(config plugin.Config, around role.Surroundings) plugin.Config {
	logEvent := around.WarningLogger()
	onEvent := config.OnEvent
	config.OnEvent = func(e pws.Event) {
		logEvent(e)
		if onEvent != nil {
			onEvent(e)
		}
	}
	return config
}

func (b *Broadcaster) onSession(e mbsarea.Event) {
	b.around.CellLog(e.Cell.Cell).Info(e)
	switch e.Kind {
	case mbsarea.Started:
		b.carried[carriedSession{tmgi: e.TMGI, cell: e.Cell}] = true
	case mbsarea.Stopped:
		delete(b.carried, carriedSession{tmgi: e.TMGI, cell: e.Cell})
	default:
	}
}

// Carries reports whether any cell has an MBS session at present. None has one that waits for a beam.
func (b *Broadcaster) Carries(tmgi rrc.TMGI) (isCarried bool) {
	b.Do(func(node *plugin.Node, _ live.Instant) {
		isCarried = slices.ContainsFunc(node.Identity().Cells, func(cell plugin.CellIdentity) bool {
			return b.carried[carriedSession{tmgi: tmgi, cell: cell.CGI}]
		})
	})
	return isCarried
}

func (b *Broadcaster) moveBeams(node *plugin.Node, now live.Instant) rrc.Slot {
	if b.sky == nil { // the satellites set out with the node's first slot
		b.sky = orbit.NewSky(b.beams, now.Date, now.Slot)
	}
	nextMove, err := b.sky.Move(node, now.Slot)
	if err != nil {
		b.around.Log.WithError(err).Error("a beam is not up to date")
	}
	return nextMove
}

func (b *Broadcaster) onTransmission(tx plugin.Transmission) {
	b.transmissionCount.WithLabelValues(tx.Channel.String()).Inc()
	if b.around.Capture != nil {
		b.around.Capture.Air(time.Now(), tx)
	}
	for _, watch := range b.watchers {
		watch(tx)
	}
}

func (b *Broadcaster) onSent(now live.Instant) {
	for _, watch := range b.timeWatchers {
		watch(now, b.sky)
	}
}

func (b *Broadcaster) onStall(stalled time.Duration) {
	b.around.Log.Warnf("the node has not run for %v; its air goes on from where it stopped", stalled)
}

// Profile returns the variant of RRC that the node broadcasts.
func (b *Broadcaster) Profile() rrc.Profile { return b.profile }

// Watch shows every transmission to a function. That runs under the node's lock,
// so it must not call the node.
func (b *Broadcaster) Watch(watch func(plugin.Transmission)) {
	b.Do(func(*plugin.Node, live.Instant) { b.watchers = append(b.watchers, watch) })
}

// WatchTime calls a function at once, and then each time that all transmissions up to an instant
// are sent. It too runs under the node's lock, and may read the sky only meanwhile.
func (b *Broadcaster) WatchTime(watch func(live.Instant, *orbit.Sky)) {
	b.Do(func(_ *plugin.Node, now live.Instant) {
		b.timeWatchers = append(b.timeWatchers, watch)
		watch(now, b.sky)
	})
}

// A Survey is the node's cells at one instant.
type Survey struct {
	live.Instant
	// Beams has what each satellite's cell covers, unless it is off.
	Beams      map[rrc.CellIdentity]geo.Circle
	Satellites []orbit.Satellite
	// WithWarning has the cells in which a warning is running, also between its broadcasts.
	WithWarning []rrc.CellIdentity
}

// Survey returns the present state of the cells.
func (b *Broadcaster) Survey() Survey {
	var survey Survey
	b.Do(func(node *plugin.Node, now live.Instant) {
		survey = Survey{
			Instant:     now,
			Beams:       b.sky.Positions(node.SubcarrierSpacing(), now.Slot),
			Satellites:  b.sky.Satellites(node.SubcarrierSpacing(), now.Slot),
			WithWarning: node.CellsWithWarning(),
		}
	})
	return survey
}
