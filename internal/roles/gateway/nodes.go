package gateway

import (
	"maps"
	"slices"
	"sync"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/rrc"
)

// A node is a gNB or an ng-eNB that can be sent requests. It never changes: a RAN
// Configuration Update makes a new one.
type node struct {
	id   free5gc.NodeID
	tais map[rrc.TAI]bool
	*association
}

func newNode(a *association, setup free5gc.NGSetupRequest) *node {
	n := &node{id: setup.Node, tais: make(map[rrc.TAI]bool), association: a}
	for _, area := range setup.TrackingAreas {
		for _, network := range area.Networks {
			n.tais[rrc.TAI{PLMN: network.PLMN, TAC: area.TAC}] = true
		}
	}
	return n
}

// servesAny reports whether the node serves one of the tracking areas. An empty list means all.
func (n *node) servesAny(tais []rrc.TAI) bool {
	return len(tais) == 0 || slices.ContainsFunc(tais, func(tai rrc.TAI) bool { return n.tais[tai] })
}

// A nodeTable has the nodes that have joined. Its lock also guards association.node.
type nodeTable struct {
	mu   sync.Mutex
	byID map[free5gc.NodeID]*node
}

// add enters a node, in place of any that has the same id.
func (t *nodeTable) add(n *node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.byID[n.id] = n
	n.node = n
}

// remove takes out the node of an association, unless a newer association has taken its id.
func (t *nodeTable) remove(a *association) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if a.node != nil && t.byID[a.node.id] == a.node {
		delete(t.byID, a.node.id)
	}
	a.node = nil
}

func (t *nodeTable) all() []*node {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Collect(maps.Values(t.byID))
}

// join makes a node available for requests, once the AMF has accepted its NG Setup
// or its RAN Configuration Update.
func (g *Gateway) join(a *association, setup free5gc.NGSetupRequest) {
	g.nodes.remove(a)
	log := a.log.WithFields(logrus.Fields{"node": setup.Node.String(), "name": setup.Name})
	if g.config.excludes(setup.Node, setup.Name) {
		log.Info("a node is relayed, and excluded from broadcasts")
		return
	}

	n := newNode(a, setup)
	g.nodes.add(n)
	log.Info("a node has joined")
	go g.restoreSessions(n, g.contexts.all())
}
