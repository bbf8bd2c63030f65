// Package cbc is a cell broadcast centre. It stores alerts, and has them broadcast
// and stopped through an AMF's Namf services.
//
// Namf does not say when a node comes or goes. So at every refresh the CBC repeats
// the request for each live warning, which a node that has it takes as a duplicate,
// and each cancel that a node has yet to answer.
package cbc

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// MaxLive is how many alerts can be live at once.
const MaxLive = 1000

const defaultRefresh = 5 * time.Second

// Config describes a CBC.
type Config struct {
	Network alert.Network
	// Store is the path of the file that keeps the alerts.
	Store string
	// Disk is for tests.
	Disk Disk
	// Callback is the root URL of this server, as the AMF reaches it.
	Callback string
	// Refresh is how often the requests for warnings and cancels are repeated.
	Refresh time.Duration
	// Now defaults to the wall clock.
	Now func() time.Time
}

// A CBC is a cell broadcast centre. It is safe for concurrent use.
type CBC struct {
	role.Surroundings
	config     Config
	store      *store
	amf        namf.Service
	nfID       string // our name at the AMF, which stays the same across restarts
	secret     string // the last element of our callback's path
	alertCount *prometheus.CounterVec
	wake       chan struct{} // tells Run that a node has restarted

	// dispatch is held for each transfer, so that a warning's request and its cancel
	// keep their order. It also guards the three fields below it.
	dispatch     sync.Mutex
	subscription string // the id of our latest subscription at the AMF
	subscribed   bool
	amfFault     string // the latest failure to subscribe, which is not logged twice

	mu        sync.Mutex
	open      map[uint64]*Alert       // the alerts that are live or still to be stopped
	dirty     map[uint64]bool         // the open alerts whose statuses are newer than the store's
	heard     map[string]time.Time    // when each node was last heard from
	newNodes  bool                    // whether heard has a node that the store lacks
	restarted map[free5gc.NodeID]bool // the nodes that wait to be sent the live warnings again
	changed   chan struct{}           // closed and replaced at each notification
}

// New opens the store, and reads the open alerts from it. Nothing is sent until Run or Send is called.
func New(config Config, amf namf.Service, around role.Surroundings) (*CBC, error) {
	config.Refresh = cmp.Or(config.Refresh, defaultRefresh)
	if config.Now == nil {
		config.Now = time.Now
	}
	store, err := openStore(config.Store, config.Disk)
	if err != nil {
		return nil, err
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
		restarted:    make(map[free5gc.NodeID]bool),
		changed:      make(chan struct{}),
	}
	if err := store.view(c.restore); err != nil {
		return nil, errors.Join(err, c.Close())
	}

	c.alertCount = c.Counter("cbc_alerts_total", "Alerts that were posted.", "result")
	c.Gauge("cbc_live_alerts", "Alerts that are live.", c.countLive)
	return c, nil
}

// restore reads what the CBC keeps in memory from the store.
func (c *CBC) restore(t tx) error {
	c.nfID = t.nfID()
	c.heard = t.knownNodes()
	for _, id := range t.newestIDs(openBucket, math.MaxUint64, math.MaxInt) {
		a, err := t.get(id)
		if err != nil {
			return fmt.Errorf("%s: alert %d: %w", c.config.Store, id, err)
		}
		c.open[id] = a
	}
	return nil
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
	var live []*Alert
	for _, id := range slices.Sorted(maps.Keys(c.open)) {
		if a := c.open[id]; a.State == Live {
			live = append(live, a)
		}
	}
	return live
}

// load returns an alert from memory if it is open, and else from the store. An
// unknown id is a 404. The caller holds c.mu.
func (c *CBC) load(t tx, id uint64) (*Alert, error) {
	if a := c.open[id]; a != nil {
		return a, nil
	}
	return t.get(id)
}
