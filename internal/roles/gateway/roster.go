package gateway

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// pausePerNode delays a watcher's next roster by about what it costs to write and read.
// When many nodes join at once, each roster then brings many of them.
const pausePerNode = 100 * time.Microsecond

// WatchNodes is part of [namf.NodeWatcher].
func (g *Gateway) WatchNodes(ctx context.Context, caller string, after namf.Version) (namf.Roster, error) {
	version, changed := g.nodes.version()
	if version == after {
		select {
		case <-changed:
		case <-time.After(namf.MaxWatch):
		case <-ctx.Done():
			return namf.Roster{}, ctx.Err()
		case <-g.stopping:
			return namf.Roster{}, httpapi.Problemf(http.StatusServiceUnavailable, "", "the gateway is stopping")
		}
	}
	if after != "" {
		role.Sleep(ctx, time.Duration(len(g.nodes.all()))*pausePerNode)
	}

	// The version is read first, so a change to the rest that this misses brings a new one.
	roster := g.nodes.roster(caller, time.Now())
	if g.config.StandIn != nil {
		roster.StandInFor = g.config.StandIn.Nodes
	}
	roster.Subscribed = g.subscribers.getsAnswers(caller)
	if err := g.Health(); err != nil {
		roster.AMFFault = err.Error()
	}
	return roster, nil
}

// version returns the roster's version, and a channel that is closed when there is a newer one.
func (t *nodeTable) version() (namf.Version, <-chan struct{}) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.currentVersion(), t.changed
}

// currentVersion needs the lock.
func (t *nodeTable) currentVersion() namf.Version {
	return namf.Version(fmt.Sprintf("%s.%d", t.run, t.changes))
}

// publish makes a new version, and wakes the watchers. The caller holds the lock.
func (t *nodeTable) publish() {
	t.changes++
	close(t.changed)
	t.changed = make(chan struct{})
}

// touch publishes a change to a part of the roster that the table does not hold.
func (t *nodeTable) touch() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.publish()
}

// changeAir applies a change to the air of an instance, unless that has gone. change reports whether it made one.
func (t *nodeTable) changeAir(instance namf.Instance, change func(*air) bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if n := t.byInstance[instance]; n != nil && change(n.air) {
		t.publish()
	}
}

func (t *nodeTable) roster(caller string, now time.Time) namf.Roster {
	t.mu.Lock()
	defer t.mu.Unlock()
	roster := namf.Roster{Version: t.currentVersion()}
	for _, n := range t.joined {
		roster.Nodes = append(roster.Nodes, namf.Node{
			ID:       n.id,
			Instance: n.instance,
			Name:     n.name,
			Peer:     n.toNode.Remote().String(),
			TAIs:     n.taiList,
			Losses:   n.air.lossesOf(caller),
			ETWS:     n.air.runningETWS(now),
			OCUDU:    n.ocudu,
		})
	}
	return roster
}
