// Package cbc is a cell broadcast centre. It stores alerts, and has them broadcast
// and stopped through an AMF's Namf services.
//
// Package delivery decides what to ask of each node. This package tells it of the alerts,
// of the gateway's roster and of the nodes' answers, and carries out its plans.
package cbc

import (
	"cmp"
	"crypto/rand"
	"errors"
	"maps"
	mathrand "math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// MaxLive is how many alerts can be live or scheduled at once.
const MaxLive = 1000

const defaultRefresh = time.Minute

// Config describes a CBC.
type Config struct {
	Network alert.Network
	// Store is the path of the file that keeps the alerts.
	Store string
	// Disk lets a test skip fsync, or make writes fail.
	Disk Disk
	// Callback is the root URL of this server, as the AMF reaches it.
	Callback string
	// Refresh is how often live warnings are sent again, if the AMF does not list its nodes.
	Refresh time.Duration
	// FirstSerial is where the serial numbers of a new store begin, from 1. By default it is
	// random, so that phones and nodes do not take a warning for that of another CBC.
	FirstSerial int
	// Now defaults to the wall clock.
	Now func() time.Time
	// LongestSleep defaults to a second. A clock that runs faster than real time needs less.
	LongestSleep time.Duration
}

// A CBC is a cell broadcast centre. It is safe for concurrent use.
type CBC struct {
	role.Surroundings
	config     Config
	store      storage
	amf        namf.Service
	nfID       string // our name at the AMF, which stays the same across restarts
	secret     string // the last element of our callback's path
	alertCount *prometheus.CounterVec
	wake       chan struct{} // tells Run that a plan is due
	askAgain   chan struct{} // tells watchAMF not to wait

	mu      sync.Mutex
	changed chan struct{} // closed when a node or an alert next changes; nil if nobody waits
	link    link

	open       map[uint64]*Alert // the alerts that are scheduled, live or still to be stopped
	wanted     *delivery.Wanted  // their warnings, and the triggers for those
	rechecks   *delivery.Rechecks
	nextChange time.Time // when a warning is to start, or an alert to expire
	lastRank   uint64

	known delivery.Known
	// nextPlan has when to plan for each node again. No entry means at once, and the zero time means never.
	nextPlan  map[*delivery.Node]time.Time
	round     delivery.Round
	plannedAt time.Time

	dirty            map[uint64]bool // the alerts whose start, end or last statuses the store lacks
	hasUnstoredNodes bool
	unstoredNames    []string
	hasNews          bool // whether a node or an alert has changed since flushedAt
	flushedAt        time.Time
	storeFault       error // why the last write has failed
}

// New opens the store, and reads the open alerts from it. Nothing is sent until Run is called.
func New(config Config, amf namf.Service, around role.Surroundings) (*CBC, error) {
	store, err := openStore(config.Store, config.Disk)
	if err != nil {
		return nil, err
	}
	return newWithStore(config, store, amf, around)
}

func newWithStore(config Config, store storage, amf namf.Service, around role.Surroundings) (*CBC, error) {
	config.Refresh = cmp.Or(config.Refresh, defaultRefresh)
	config.LongestSleep = cmp.Or(config.LongestSleep, tick)
	config.FirstSerial = cmp.Or(config.FirstSerial, 1+mathrand.N(alert.SerialCount))
	if config.Now == nil {
		config.Now = time.Now
	}

	c := &CBC{
		Surroundings: around,
		config:       config,
		store:        store,
		amf:          amf,
		secret:       rand.Text(),
		wake:         make(chan struct{}, 1),
		open:         make(map[uint64]*Alert),
		dirty:        make(map[uint64]bool),
		askAgain:     make(chan struct{}, 1),
		link:         link{fault: errNotReachedYet},
		nextPlan:     make(map[*delivery.Node]time.Time),
		round:        delivery.Round(mathrand.Uint32()) << 16, // so that an answer to an earlier run fits no round
	}
	if err := store.view(c.restore); err != nil {
		return nil, errors.Join(err, c.Close())
	}

	c.alertCount = c.Counter("cbc_alerts_total", "Alerts that were posted.", "result")
	c.Gauge("cbc_live_alerts", "Alerts that are live.", c.countLive)
	return c, nil
}

// now returns the wall clock alone. The monotonic one stands still while the machine is suspended.
func (c *CBC) now() time.Time { return c.config.Now().Round(0) }

// Health returns what keeps the CBC from doing its job, or nil.
func (c *CBC) Health() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return errors.Join(c.storeFault, c.link.err())
}

// Close closes the store.
func (c *CBC) Close() error { return c.store.close() }

func (c *CBC) countLive() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.live())
}

// live returns the live alerts, the oldest first. The caller holds c.mu.
func (c *CBC) live() []*Alert {
	return slices.DeleteFunc(c.openAlerts(), func(a *Alert) bool { return a.State != Live })
}

// standing returns the alerts that are scheduled or live, the oldest first. The caller holds c.mu.
func (c *CBC) standing() []*Alert { return slices.DeleteFunc(c.openAlerts(), (*Alert).hasEnded) }

// unstopped returns the alerts that are scheduled, live or still to be stopped. The caller holds c.mu.
func (c *CBC) unstopped(now time.Time) []*Alert {
	return slices.DeleteFunc(c.openAlerts(), func(a *Alert) bool { return c.isOver(a, now) })
}

// isOver reports whether an alert has ended, is stored as ended, and is off the air everywhere. The caller holds
// c.mu.
func (c *CBC) isOver(a *Alert, now time.Time) bool {
	return a.hasEnded() && !a.isUnstored && c.hasStopped(a.ID, now)
}

// openAlerts returns the open alerts, the oldest first. The caller holds c.mu.
func (c *CBC) openAlerts() []*Alert {
	return slices.SortedFunc(maps.Values(c.open), func(a, b *Alert) int { return cmp.Compare(a.ID, b.ID) })
}

// load returns an alert from memory if it is open, and else from the store. An
// unknown id is a 404. The caller holds c.mu.
func (c *CBC) load(t tx, id uint64) (*Alert, error) {
	if a := c.open[id]; a != nil {
		return a, nil
	}
	return t.get(id)
}
