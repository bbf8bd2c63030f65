package delivery

import (
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
)

const (
	// Unnamed is the label of the nodes of an AMF that does not say which they are.
	Unnamed = "unnamed nodes"
	// Memory is how long a node that has left is expected back.
	Memory = 24 * time.Hour
)

// Known has the nodes that are connected or have been, in the order in which they first came.
type Known struct {
	Nodes     []*Node
	sightings map[foreignName]sighting
}

// Changes says what a roster has changed.
type Changes struct {
	// New has the nodes that were not known.
	New []*Node
	// Changed has every node whose plan may be different.
	Changed []*Node
	// Described says that a Description has changed.
	Described bool
}

// Update takes the gateway's roster. ownNFID tells our ETWS warnings from those of other CBCs.
func (k *Known) Update(wanted *Wanted, roster []namf.Node, ownNFID string, now time.Time) Changes {
	var changes Changes
	listed := make(map[namf.Instance]*Node, len(roster))
	for _, entry := range roster {
		listed[entry.Instance] = nil
	}
	for _, n := range slices.Clone(k.Nodes) {
		if _, isListed := listed[n.Instance]; isListed {
			listed[n.Instance] = n
			changes.Described = changes.Described || !n.IsConnected()
			n.Left = time.Time{}
		} else if n.IsConnected() {
			k.leave(wanted, n, now)
			changes.Described = true
		}
	}

	for _, entry := range roster {
		n := listed[entry.Instance]
		if n == nil {
			n = k.join(wanted, entry, &changes)
		}
		hasNewTAIs := !slices.Equal(n.TAIs, entry.TAIs)
		isOfNewKind := n.recognise(wanted, entry.OCUDU)
		changes.Described = changes.Described || isOfNewKind
		isDistrusted := hasNewTAIs || isOfNewKind || n.losses != entry.Losses
		if hasNewTAIs {
			clear(n.cellsOf)
			changes.Described = true
		}
		if isDistrusted {
			n.Distrust()
		}
		n.TAIs = entry.TAIs
		n.losses = entry.Losses
		if isDistrusted || n.foreign != nil || entry.ETWS != nil {
			k.noteForeign(wanted, n, entry.ETWS, ownNFID, now)
			changes.Changed = append(changes.Changed, n)
		}
	}
	if changes.Described {
		k.nameTheUnnamed(wanted)
		changes.Changed = k.Nodes
	}
	return changes
}

// leave notes that a node's association has ended. A node that restarts can be back
// before its old association is found dead, and what seemed two nodes is then one.
func (k *Known) leave(wanted *Wanted, n *Node, now time.Time) {
	n.Left = now
	n.Distrust()
	successor := n.successor
	n.successor = nil
	if successor == nil || !successor.IsConnected() {
		return
	}

	successor.TakeOver(wanted, n)
	successor.Label = n.Label
	k.Nodes = slices.DeleteFunc(k.Nodes, func(other *Node) bool { return other == n })
}

// join returns the node that a new instance is taken for: one with its id and name that is away, or else a new one.
func (k *Known) join(wanted *Wanted, entry namf.Node, changes *Changes) *Node {
	description := Description{GlobalID: entry.ID.String(), ID: entry.ID, Name: entry.Name, Host: hostOf(entry.Peer)}
	var away []*Node
	for _, n := range k.Nodes {
		hasSameName := n.Name == entry.Name || n.Host == ""
		if !n.IsConnected() && n.GlobalID == description.GlobalID && hasSameName {
			away = append(away, n)
		}
	}
	shareRecords(wanted, away)

	var n *Node
	if away == nil {
		n = k.add(description)
		k.suspectPredecessors(n)
		changes.New = append(changes.New, n)
	} else {
		n = away[max(0, slices.IndexFunc(away, func(n *Node) bool { return n.Host == description.Host }))]
		description.Label = n.Label
		description.OCUDU = n.OCUDU
		n.Description = description
	}
	n.Instance = entry.Instance
	n.Refresh = 0
	n.foreign = nil
	clear(n.cellsOf)
	n.Distrust()
	changes.Described = true
	return n
}

// shareRecords is for nodes that cannot be told apart. Each may be broadcasting what any of them may.
func shareRecords(wanted *Wanted, alike []*Node) {
	for _, w := range wanted.inTurn {
		if slices.ContainsFunc(alike, func(n *Node) bool { return n.MayBroadcast(w.Key) }) {
			for _, n := range alike {
				n.Assume(w)
			}
		}
	}
}

// suspectPredecessors has the nodes that look just like a new one show that they are still there.
func (k *Known) suspectPredecessors(newcomer *Node) {
	for _, n := range k.Twins(newcomer) {
		if n.IsConnected() && n.Name == newcomer.Name && n.Host == newcomer.Host {
			n.successor = newcomer
			n.Distrust()
		}
	}
}

// Twins returns the other nodes that have a node's id.
func (k *Known) Twins(n *Node) []*Node {
	isOther := func(other *Node) bool { return other == n || other.GlobalID != n.GlobalID }
	return slices.DeleteFunc(slices.Clone(k.Nodes), isOther)
}

func (k *Known) add(description Description) *Node {
	description.Label = description.GlobalID
	for i := 2; k.Labelled(description.Label) != nil; i++ {
		description.Label = fmt.Sprintf("%s #%d", description.GlobalID, i)
	}
	n := NewNode(description)
	k.Nodes = append(k.Nodes, n)
	return n
}

// Labelled returns the node with that label, or nil.
func (k *Known) Labelled(label string) *Node {
	if i := slices.IndexFunc(k.Nodes, func(n *Node) bool { return n.Label == label }); i >= 0 {
		return k.Nodes[i]
	}
	return nil
}

// Discover is for an AMF without a roster. It returns the node that has sent a message, and
// whether it was taken to be away. The zero id gives the node that stands for all unnamed ones.
func (k *Known) Discover(id free5gc.NodeID, refresh time.Duration, now time.Time) (_ *Node, hasJoined bool) {
	label := Unnamed
	if id != (free5gc.NodeID{}) {
		label = id.String()
	}
	n := k.Labelled(label)
	hasJoined = n == nil || !n.IsConnected()
	if n == nil {
		n = k.add(Description{GlobalID: label})
	}
	n.ID = id
	n.Instance = ""
	n.Refresh = refresh
	n.Left = time.Time{}
	n.heard = now
	return n, hasJoined
}

// Reconnect is for an AMF without a roster, which has been out of reach. Only asking shows which nodes it still has.
func (k *Known) Reconnect(refresh time.Duration, now time.Time) {
	k.Disconnect(now)
	for _, n := range k.Nodes {
		if n.Label == n.ID.String() {
			lastSeen := n.Left
			if !n.heard.IsZero() && n.Instance == "" {
				lastSeen = n.heard
			}
			k.Discover(n.ID, refresh, lastSeen)
		}
	}
}

// Disconnect notes that no node can be reached, and reports whether one could be before.
func (k *Known) Disconnect(now time.Time) (changed bool) {
	for _, n := range k.Nodes {
		if n.IsConnected() {
			n.Left = now
			n.Distrust()
			changed = true
		}
	}
	return changed
}

// Prune forgets the nodes that have been away for [Memory] and owe no cancel, and
// reports whether there were any. Without a roster, a node that is silent is away.
func (k *Known) Prune(wanted *Wanted, now time.Time) bool {
	k.forgetSightings(now)
	before := len(k.Nodes)
	k.Nodes = slices.DeleteFunc(k.Nodes, func(n *Node) bool {
		lastSeen := n.Left
		if n.IsConnected() && n.Instance == "" && !n.IsUnnamed() {
			lastSeen = n.heard
		}
		if lastSeen.IsZero() || now.Sub(lastSeen) < Memory {
			return false
		}
		return !slices.ContainsFunc(wanted.inTurn, func(w *Warning) bool { return n.MayBroadcast(w.Key) })
	})
	return len(k.Nodes) < before
}

func hostOf(peer string) string {
	if host, _, err := net.SplitHostPort(peer); err == nil {
		return host
	}
	return peer
}

// SettleUnnamed ends the cancel to all nodes, once a named one has confirmed it and none that is away owes it.
func (k *Known) SettleUnnamed(key cbs.Key) {
	isConfirmed := false
	for _, n := range k.Nodes {
		if r := n.records[key]; r != nil && !n.IsUnnamed() {
			if !r.stopped && !n.IsConnected() {
				return
			}
			isConfirmed = isConfirmed || r.stopped
		}
	}
	if unnamed := k.Labelled(Unnamed); unnamed != nil && isConfirmed && unnamed.MayBroadcast(key) {
		unnamed.Drop(key)
	}
}

// nameTheUnnamed is for the first roster. What was sent to all nodes may be at any of those in it.
func (k *Known) nameTheUnnamed(wanted *Wanted) {
	unnamed := k.Labelled(Unnamed)
	if unnamed == nil || len(k.Nodes) == 1 {
		return
	}
	k.Nodes = slices.DeleteFunc(k.Nodes, (*Node).IsUnnamed)
	for _, n := range k.Nodes {
		n.TakeOver(wanted, unnamed)
	}
}
