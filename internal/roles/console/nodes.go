package console

import (
	"cmp"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A localNode broadcasts in this process: it is the gnb role's, or a stand-in. Each has a clock of its own.
type localNode struct {
	broadcaster *gnb.Broadcaster
	profile     rrc.Profile
	spacing     rrc.SubcarrierSpacing
	now         live.Instant // it has sent everything up to that
	cells       map[rrc.CellIdentity]*cell
}

// FollowStandIns shows the cells of each stand-in while it runs. Those that the CBC has no
// position for get the coverage, which may be nil. Call it before the server runs.
func (c *Console) FollowStandIns(standIns *gnb.StandIns, coverage *geo.Circle) {
	c.hasAir = true
	standIns.OnStart = func(broadcaster *gnb.Broadcaster) (onStop func()) {
		node := c.addNode(broadcaster, coverage)
		return func() { c.removeNode(node) }
	}
}

func (c *Console) addNode(broadcaster *gnb.Broadcaster, defaultCoverage *geo.Circle) *localNode {
	node := &localNode{
		broadcaster: broadcaster,
		profile:     broadcaster.Profile(),
		spacing:     broadcaster.SubcarrierSpacing(),
		cells:       make(map[rrc.CellIdentity]*cell),
	}
	broadcaster.WatchTime(func(now live.Instant, _ *orbit.Sky) {
		c.mu.Lock()
		defer c.mu.Unlock()
		node.now = now
	})
	c.addCells(node, defaultCoverage)
	broadcaster.Watch(func(tx plugin.Transmission) { c.onTransmission(node, tx) })
	return node
}

func (c *Console) addCells(node *localNode, defaultCoverage *geo.Circle) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, identity := range node.broadcaster.Identity().Cells {
		added := newCell(node, identity)
		added.coverage = cmp.Or(c.coverages[identity.CGI], defaultCoverage)
		node.cells[identity.CGI.Cell] = added
		c.cells = append(c.cells, added)
	}
	c.nodes = append(c.nodes, node)
	c.reselectCells()
}

func (c *Console) removeNode(node *localNode) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.nodes = slices.DeleteFunc(c.nodes, func(other *localNode) bool { return other == node })
	c.cells = slices.DeleteFunc(c.cells, func(cell *cell) bool { return cell.node == node })
	for _, p := range c.phones {
		if p.cell != nil && p.cell.node == node {
			c.enter(p, nil)
		}
	}
	c.reselectCells()
}

// reselectCells takes each phone to the cell that serves it, after cells have come or gone.
func (c *Console) reselectCells() {
	for _, p := range c.phones {
		c.enter(p, c.servingCell(p))
	}
}

// onTransmission gives a transmission to the timeline, and to the phones in its cell.
func (c *Console) onTransmission(node *localNode, tx plugin.Transmission) {
	c.mu.Lock()
	defer c.mu.Unlock()

	cell := node.cells[tx.Cell.Cell]
	message, isChange := cell.record(tx, maxSent/len(c.cells))
	c.timeline.addTransmission(tx, node, message, isChange)
	for _, p := range cell.phones {
		c.report(p, p.Receive(tx.Slot, tx.Channel, tx.Payload))
	}
}

// survey asks each node for the state of its cells.
func (c *Console) survey() map[*localNode]gnb.Survey {
	c.mu.Lock()
	nodes := slices.Clone(c.nodes)
	c.mu.Unlock()

	surveys := make(map[*localNode]gnb.Survey, len(nodes))
	for _, node := range nodes {
		survey := node.broadcaster.Survey()
		slices.Sort(survey.WithWarning)
		surveys[node] = survey
	}
	return surveys
}
