package cbc

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/roles/role"
)

// This file has what the CBC does for stock simulators, which ignore warnings. The caller
// of each method holds c.mu.

// standInMeaning is said wherever a stand-in is named.
const standInMeaning = "nrcast ue and the console's phones hear the broadcasts, and the simulator's own UEs do not"

// hasStandIn reports whether the gateway broadcasts in a node's place.
func (c *CBC) hasStandIn(node *delivery.Node) bool {
	// A node that is known by its label alone may have any id.
	return node.ID.Bits > 0 && role.IsListed(c.link.standInFor, uint64(node.ID.ID), node.Name)
}

// forgetStandIns drops the stand-ins that have left the roster. A stand-in stops broadcasting when its node
// leaves, so unlike any other node it is owed no cancel.
func (c *CBC) forgetStandIns(now time.Time) {
	var gone []*delivery.Node
	for _, node := range c.known.Nodes {
		if !node.IsConnected() && c.hasStandIn(node) {
			gone = append(gone, node)
		}
	}
	if gone == nil {
		return
	}
	_ = c.unstore(gone, now) // a store that cannot be written is logged, and flush tries again
	c.dropNodes(gone)
	c.hasUnstoredNodes = true // so that flush runs, and closes the alerts that only they kept open
}

// simulatorNotes names the nodes of a warning that have a stand-in, and those that may need one.
func (c *CBC) simulatorNotes(w *Warning, now time.Time) []string {
	var standIns, silent []string
	for _, node := range c.known.Nodes {
		_, isConcerned := w.Nodes[node.Label]
		switch {
		case !isConcerned || !node.IsConnected():
		case c.hasStandIn(node):
			standIns = append(standIns, node.Label)
		case !c.link.isBlind && node.HasNeverAnswered(w.Key, now):
			silent = append(silent, node.Label)
		}
	}

	var notes []string
	if standIns != nil {
		notes = append(notes, fmt.Sprintf("nrcast stands in for %s: %s", nameSome(standIns), standInMeaning))
	}
	if silent != nil {
		notes = append(notes, fmt.Sprintf("no warning has ever been answered by %s. A stock simulator answers none: "+
			"list it in gateway.standIn.nodes to have nrcast broadcast in its place, or in gateway.exclude",
			nameSome(silent)))
	}
	return notes
}

// nameSome names up to two nodes, and counts the rest. A simulator may have a node for each of its UEs.
func nameSome(labels []string) string {
	switch len(labels) {
	case 1:
		return labels[0]
	case 2:
		return labels[0] + " and " + labels[1]
	}
	return fmt.Sprintf("%s and %d other nodes", labels[0], len(labels)-1)
}
