package gateway

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"sync"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A node is a gNB or an ng-eNB that can be sent requests. Its fields never change: a RAN
// Configuration Update makes a new one, with the same instance and air.
type node struct {
	id       free5gc.NodeID
	name     string
	taiList  []rrc.TAI
	tais     map[rrc.TAI]bool
	ocudu    rrc.Optional[ocudu.GNB]
	instance namf.Instance
	air      *air // guarded by the nodeTable's lock
	// isStandIn says that its broadcasts end with its association.
	isStandIn bool
	*association
}

func newNode(a *association, setup free5gc.NGSetupRequest) *node {
	n := &node{id: setup.Node, name: setup.Name, tais: make(map[rrc.TAI]bool), association: a}
	n.isStandIn = a.standIn != nil
	n.taiList = namf.TAIsOf(&setup)
	for _, tai := range n.taiList {
		n.tais[tai] = true
	}
	return n
}

// servesAny reports whether the node serves one of the tracking areas. An empty list means all.
func (n *node) servesAny(tais []rrc.TAI) bool {
	return len(tais) == 0 || slices.ContainsFunc(tais, func(tai rrc.TAI) bool { return n.tais[tai] })
}

// A nodeTable has the nodes that have joined. Its lock also guards association.node.
type nodeTable struct {
	// run is in every instance and version, and sets them apart from those before a restart.
	run string
	// onJoin and onLeave are called under the lock, and so in order. They must not wait.
	onJoin, onLeave func(*node)

	mu         sync.Mutex
	joined     []*node // the oldest first
	byInstance map[namf.Instance]*node
	setups     uint64        // how many instances there have been
	changes    uint64        // how many versions there have been
	changed    chan struct{} // closed and replaced at each change
}

func newNodeTable() *nodeTable {
	const runLength = 10 // 50 random bits
	return &nodeTable{
		run:        rand.Text()[:runLength],
		byInstance: make(map[namf.Instance]*node),
		changed:    make(chan struct{}),
	}
}

// add enters a node, in place of the one that its association had. After an update it stays
// the same instance. add returns another node that has the same id, if that is news.
func (t *nodeTable) add(n *node, isUpdate bool) (twin *node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	defer t.publish()
	before := n.node
	if before == nil || before.id != n.id {
		twin = t.withID(n.id)
	}

	if isUpdate && before != nil {
		n.instance = before.instance
		n.air = before.air
		t.joined[slices.Index(t.joined, before)] = n
	} else {
		t.drop(n.association)
		t.setups++
		n.instance = namf.Instance(fmt.Sprintf("%s-%d", t.run, t.setups))
		n.air = new(air)
		t.joined = append(t.joined, n)
	}
	t.byInstance[n.instance] = n
	n.node = n
	t.onJoin(n)
	return twin
}

// withID returns a node that has the id, or nil. The caller holds the lock.
func (t *nodeTable) withID(id free5gc.NodeID) *node {
	for _, n := range t.joined {
		if n.id == id {
			return n
		}
	}
	return nil
}

// remove takes out the node of an association, if it has one.
func (t *nodeTable) remove(a *association) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.drop(a)
}

// drop is remove for a caller that holds the lock.
func (t *nodeTable) drop(a *association) {
	if a.node == nil {
		return
	}
	i := slices.Index(t.joined, a.node)
	t.joined = slices.Delete(t.joined, i, i+1)
	delete(t.byInstance, a.node.instance)
	t.onLeave(a.node)
	a.node = nil
	t.publish()
}

func (t *nodeTable) all() []*node {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.joined)
}

// find returns nil for an instance that has gone.
func (t *nodeTable) find(instance namf.Instance) *node {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.byInstance[instance]
}

// instanceOf is empty for an association whose node takes no broadcasts.
func (t *nodeTable) instanceOf(a *association) namf.Instance {
	t.mu.Lock()
	defer t.mu.Unlock()
	if a.node == nil {
		return ""
	}
	return a.node.instance
}

// join makes the node available for requests, once the AMF has accepted its NG Setup
// or its RAN Configuration Update. The caller holds the lock.
func (a *association) join(ctx context.Context, isUpdate bool) {
	config := a.gateway.config
	switch {
	case config.excludes(a.accepted.Node, a.accepted.Name):
		a.leave()
		a.nodeLog().Info("a node is relayed, and excluded from broadcasts")
	case !config.hasStandIn(a.accepted.Node, a.accepted.Name):
		if a.standIn != nil {
			a.leave()
		}
		a.enterRoster(isUpdate)
	case isUpdate && a.isStandInCurrent():
		a.enterRoster(isUpdate)
	default:
		a.startStandIn(ctx)
	}
}

// enterRoster is the part of joining that all nodes share. The caller holds the lock.
func (a *association) enterRoster(isUpdate bool) {
	g := a.gateway
	log := a.nodeLog()
	n := newNode(a, a.accepted)
	n.ocudu = g.config.ocuduOf(n.id, n.name)
	if n.ocudu.Present {
		log = log.WithField("takenFor", "OCUDU")
	}
	twin := g.nodes.add(n, isUpdate)
	log.Info("a node has joined")
	if twin != nil {
		// Only SCTP can tell a dead peer from one that is silent and still broadcasts.
		a.log.Warnf("two associations have the id %s, and both are served; the other is from %s. "+
			"If the node has not just restarted, give each its own id", n.id, twin.toNode.Remote())
	}
}

// leave undoes join. The caller holds the lock.
func (a *association) leave() {
	a.gateway.nodes.remove(a)
	a.stopStandIn()
}

// nodeLog needs the lock.
func (a *association) nodeLog() logrus.FieldLogger {
	return a.log.WithFields(logrus.Fields{"node": a.accepted.Node.String(), "name": a.accepted.Name})
}
