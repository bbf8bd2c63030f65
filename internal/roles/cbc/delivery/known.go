package delivery

import (
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/lookalike"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// Memory is how long a node that has left is expected back.
const Memory = 24 * time.Hour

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
	for _, n := range k.Nodes {
		if _, isListed := listed[n.Instance]; isListed {
			listed[n.Instance] = n
			changes.Described = changes.Described || !n.IsConnected()
			n.Left = time.Time{}
		} else if n.IsConnected() {
			n.leave(now)
			changes.Described = true
		}
	}

	for _, entry := range roster {
		n := listed[entry.Instance]
		if n == nil {
			n = k.join(wanted, entry, &changes, now)
		}
		hasNewTAIs := !slices.Equal(n.TAIs, entry.TAIs)
		isOfNewKind := n.recognise(wanted, entry.OCUDU)
		changes.Described = changes.Described || isOfNewKind
		isDistrusted := hasNewTAIs || isOfNewKind || n.Losses != entry.Losses
		if hasNewTAIs {
			clear(n.cellsOf)
			changes.Described = true
		}
		if isDistrusted {
			n.Distrust(now)
		}
		n.TAIs = entry.TAIs
		n.Losses = entry.Losses
		if isDistrusted || n.foreign != nil || entry.ETWS != nil {
			k.noteForeign(wanted, n, entry.ETWS, ownNFID, now)
			changes.Changed = append(changes.Changed, n)
		}
	}
	if changes.Described {
		k.mergeSuspects(wanted)
		k.nameTheUnnamed(wanted)
		changes.Changed = k.Nodes
	}
	return changes
}

func (n *Node) leave(now time.Time) {
	n.Left = now
	n.Doubt()
}

// join returns the node that a new instance is taken for: one with its id and name that is away, or else a new one.
func (k *Known) join(wanted *Wanted, entry namf.Node, changes *Changes, now time.Time) *Node {
	description := Description{GlobalID: entry.ID.String(), ID: entry.ID, Name: entry.Name}
	description.Host = lookalike.HostOf(entry.Peer)
	away, _ := lookalike.Find(k.Nodes, description.Looks())
	shareRecords(wanted, away)

	var n *Node
	if len(away) == 0 {
		n = k.add(description)
		changes.New = append(changes.New, n)
	} else {
		isLikeliest := func(n *Node) bool { return n.Host == description.Host && !n.IsSuspect }
		n = away[max(0, slices.IndexFunc(away, isLikeliest))]
		description.Label = n.Label
		description.OCUDU = n.OCUDU
		n.Description = description
	}
	n.Instance = entry.Instance
	n.Refresh = 0
	n.foreign = nil
	clear(n.cellsOf)
	n.Distrust(now)
	k.suspectLookAlikes(n, now)
	changes.Described = true
	return n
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

// Reconnect takes all named nodes as connected again, when an AMF without a roster is back in reach. Only asking
// them can show which are still there.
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
			n.leave(now)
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
		return !slices.ContainsFunc(wanted.inOrder, func(w *Warning) bool { return n.MayBroadcast(w.Key) })
	})
	return len(k.Nodes) < before
}
