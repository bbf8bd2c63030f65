// Package cbc is a cell broadcast centre. It stores alerts, and keeps the air as
// they say through Namf alone.
//
// Namf does not tell of a node that comes or goes. So every live warning is asked
// for again and again, which a node that has it takes as a duplicate, and so is
// every cancel that a node has yet to answer.
package cbc

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// MaxLive is how many alerts can be live.
const MaxLive = 1000

// Config describes a CBC.
type Config struct {
	Network alert.Network
	// Store is the file of alerts.
	Store string
	// Callback is the root of this server, as the AMF reaches it.
	Callback string
	// Refresh is how often warnings and cancels are asked for again.
	Refresh time.Duration
	// Now defaults to the wall clock.
	Now func() time.Time
}

// A CBC is safe for concurrent use.
type CBC struct {
	role.Surroundings
	config       Config
	store        *store
	amf          namf.Service
	nfID, secret string
	outcomes     *prometheus.CounterVec
	wake         chan struct{}

	// dispatch is held for each transfer, so that a start cannot overtake its cancel.
	dispatch     sync.Mutex
	subscription string
	subscribed   bool
	amfFault     string

	mu sync.Mutex
	// open has the alerts that are live or still to be stopped, and dirty those of
	// them whose statuses are newer than the store's.
	open      map[uint64]*Alert
	dirty     map[uint64]bool
	heard     map[string]time.Time
	newNodes  bool
	restarted map[free5gc.NodeID]bool
	changed   chan struct{} // closed and replaced with each answer
}

// New opens the store.
func New(config Config, amf namf.Service, around role.Surroundings) (_ *CBC, err error) {
	if config.Refresh = cmp.Or(config.Refresh, 5*time.Second); config.Now == nil {
		config.Now = time.Now
	}
	c := &CBC{
		Surroundings: around, config: config, amf: amf, secret: rand.Text(), wake: make(chan struct{}, 1), changed: make(chan struct{}),
		open: make(map[uint64]*Alert), dirty: make(map[uint64]bool), restarted: make(map[free5gc.NodeID]bool),
	}
	if c.store, c.nfID, err = openStore(config.Store); err != nil {
		return nil, err
	}
	err = c.store.view(func(t tx) (err error) {
		c.heard = t.knownNodes()
		for _, id := range t.ids(open, math.MaxUint64, math.MaxInt) {
			if c.open[id], err = t.get(id); err != nil {
				return fmt.Errorf("%s: alert %d: %w", config.Store, id, err)
			}
		}
		return nil
	})
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	c.outcomes = c.Counter("cbc_alerts_total", "Alerts that were posted.", "result")
	c.Gauge("cbc_live_alerts", "Alerts that are live.", func() int {
		c.mu.Lock()
		defer c.mu.Unlock()
		return len(c.live())
	})
	return c, nil
}

// Close closes the store.
func (c *CBC) Close() error { return c.store.close() }

// sorted returns the open alerts, the oldest first.
func (c *CBC) sorted() []*Alert {
	return slices.SortedFunc(maps.Values(c.open), func(a, b *Alert) int { return cmp.Compare(a.ID, b.ID) })
}

func (c *CBC) live() []*Alert {
	return slices.DeleteFunc(c.sorted(), func(a *Alert) bool { return a.State != Live })
}

// load prefers what is in memory, and returns nil for an unknown id.
func (c *CBC) load(t tx, id uint64) (*Alert, error) {
	if a := c.open[id]; a != nil {
		return a, nil
	}
	return t.get(id)
}

// shown returns a copy with its problems. An answer that the refresh should have
// renewed, and has not, no longer counts.
func (c *CBC) shown(a *Alert) *Alert {
	a, now := a.clone(), c.config.Now()
	for _, w := range a.Warnings {
		problems := w.endedProblems()
		if a.State == Live && now.Before(w.Expires) {
			for name, status := range w.Nodes {
				if now.Sub(status.At) > 2*c.config.Refresh+answerWait {
					w.Nodes[name] = NodeStatus{State: NoAnswer, At: status.At}
				}
			}
			if problems = w.liveProblems(); c.overtaken(a, w) {
				problems = []string{"a newer ETWS alert has its place, as a cell carries one"}
			}
		}
		if w.Fault != "" && (a.State == Live || c.open[a.ID] != nil) {
			problems = append(problems, w.Fault)
		}
		for _, problem := range problems {
			a.Problems = append(a.Problems, fmt.Sprintf("%s: %s", w.Key, problem))
		}
	}
	return a
}

// overtaken keeps two ETWS alerts from replacing each other in turn.
func (c *CBC) overtaken(a *Alert, w *Warning) bool {
	if !w.ID.IsETWS() {
		return false
	}
	for _, newer := range c.open {
		if first := newer.Warnings[0]; newer.ID > a.ID && newer.State == Live && first.ID.IsETWS() && first.MayShareCells(&w.Warning) {
			return true
		}
	}
	return false
}

func (c *CBC) show(choose func(tx) []uint64) (list []*Alert, _ error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	err := c.store.view(func(t tx) error {
		for _, id := range choose(t) {
			a, err := c.load(t, id)
			if err != nil {
				return err
			} else if a == nil {
				return httpapi.Problemf(http.StatusNotFound, "", "there is no alert %d", id)
			}
			list = append(list, c.shown(a))
		}
		return nil
	})
	return list, err
}

// Get returns one alert.
func (c *CBC) Get(id uint64) (*Alert, error) {
	list, err := c.show(func(tx) []uint64 { return []uint64{id} })
	if err != nil {
		return nil, err
	}
	return list[0], nil
}

// List returns at most so many alerts from before an id, the newest first.
func (c *CBC) List(before uint64, most int, onlyOpen bool) ([]*Alert, error) {
	return c.show(func(t tx) []uint64 {
		if onlyOpen {
			return t.ids(open, before, most)
		}
		return t.ids(alerts, before, most)
	})
}

// Cancel ends an alert, and waits for the nodes. One that has ended is asked to stop again.
func (c *CBC) Cancel(ctx context.Context, id uint64) (*Alert, error) {
	err := c.commit(func(change *change) error { return change.end(id, Cancelled) })
	if err != nil {
		return nil, err
	}
	c.deliver(ctx, []uint64{id}, false)
	return c.Get(id)
}

// A change is alerts that are stored together, and only then take effect.
type change struct {
	tx
	cbc    *CBC
	now    time.Time
	alerts []*Alert
}

func (c *CBC) commit(do func(*change) error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	change := &change{cbc: c, now: c.config.Now()}
	err := c.store.update(func(t tx) error {
		change.tx = t
		return do(change)
	})
	if err != nil {
		return err
	}
	for _, a := range change.alerts {
		c.open[a.ID] = a
		c.Log.WithField("alert", a.ID).Infof("%s: %s, %s", a.State, a.Warnings[0].Key, a.Warnings[0].Class)
	}
	return nil
}

func (ch *change) end(id uint64, state State) error {
	a, err := ch.cbc.load(ch.tx, id)
	switch {
	case err != nil:
		return err
	case a == nil:
		return httpapi.Problemf(http.StatusNotFound, "", "there is no alert %d", id)
	case a.State != Live || slices.ContainsFunc(ch.alerts, func(other *Alert) bool { return other.ID == id }):
		return nil
	}
	a = a.ended(state, ch.now)
	ch.alerts = append(ch.alerts, a)
	return ch.put(a, true)
}
