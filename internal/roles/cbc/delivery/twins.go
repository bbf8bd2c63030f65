package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/lookalike"
)

// This file is about nodes that have one id. They may be two, or one that has restarted
// and is back before its old association is found dead.

// Looks returns what the node can be recognised by.
func (d Description) Looks() lookalike.Looks {
	return lookalike.Looks{GlobalID: d.GlobalID, Name: d.Name, Host: d.Host, IsConnected: d.Left.IsZero()}
}

// shareRecords assumes of each node that it may be broadcasting what any of them may. It is for nodes that cannot
// be told apart.
func shareRecords(wanted *Wanted, alike []*Node) {
	for _, w := range wanted.inOrder {
		if slices.ContainsFunc(alike, func(n *Node) bool { return n.MayBroadcast(w.Key) }) {
			for _, n := range alike {
				n.Assume(w)
			}
		}
	}
}

// suspectLookAlikes marks a newcomer and the connected nodes that look just like it as suspects, until each
// answers. One of them may be a dead association. That can even be the newcomer, as a gateway that was held up
// accepts associations in any order.
func (k *Known) suspectLookAlikes(newcomer *Node, now time.Time) {
	for _, n := range k.connectedLookAlikes(newcomer) {
		newcomer.IsSuspect = true
		n.IsSuspect = true
		n.Distrust(now)
	}
}

// mergeSuspects merges each suspect that has left without answering into its connected look-alike. They were one
// node, which has restarted.
func (k *Known) mergeSuspects(wanted *Wanted) {
	for _, n := range slices.Clone(k.Nodes) {
		if !n.IsSuspect || n.IsConnected() {
			continue
		}
		successors := k.connectedLookAlikes(n)
		if len(successors) == 0 {
			continue
		}
		successor := successors[len(successors)-1]
		successor.TakeOver(wanted, n)
		successor.Label = min(successor.Label, n.Label)
		k.Nodes = slices.DeleteFunc(k.Nodes, func(other *Node) bool { return other == n })
	}
}

func (k *Known) connectedLookAlikes(n *Node) []*Node {
	_, present := lookalike.Find(k.Twins(n), n.Looks())
	return present
}

// Twins returns the other nodes that have a node's id.
func (k *Known) Twins(n *Node) []*Node {
	isOther := func(other *Node) bool { return other == n || other.GlobalID != n.GlobalID }
	return slices.DeleteFunc(slices.Clone(k.Nodes), isOther)
}
