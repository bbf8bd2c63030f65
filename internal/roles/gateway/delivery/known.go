package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/lookalike"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A Description is what is remembered of a gNB across restarts of the gateway.
type Description struct {
	ID free5gc.NodeID
	// Name is its RAN Node Name, and Host is where it connects from. If only the id is known, Host is empty.
	Name, Host string
	TAIs       []rrc.TAI
	// Left is when it was last connected, or zero while it is.
	Left time.Time
}

// A Node is a gNB. It outlasts its association, because it goes on broadcasting without N2.
type Node struct {
	Description
	Instance namf.Instance
	// IsStandIn says that its broadcasts do end with its association.
	IsStandIn bool
	// isSuperseded says that one just like it has joined, and it has not answered since. A gNB
	// that restarts can be back before its old association is found dead.
	isSuperseded bool
}

// IsConnected reports whether the node can be asked.
func (n *Node) IsConnected() bool { return n.Left.IsZero() }

func (n *Node) isOnlyAnID() bool { return n.Host == "" }

// Looks returns what the node can be recognised by.
func (n *Node) Looks() lookalike.Looks {
	return lookalike.Looks{GlobalID: n.ID.String(), Name: n.Name, Host: n.Host, IsConnected: n.IsConnected()}
}

// Known has the sessions, and the gNBs that are connected or have been. The zero value is empty.
type Known struct {
	Nodes    []*Node // in the order in which they first came
	Sessions map[free5gc.SessionID]*Session
	requests requestNumber
}

// Add returns a new session, which is not wanted yet.
func (k *Known) Add(id free5gc.SessionID) *Session {
	if k.Sessions == nil {
		k.Sessions = make(map[free5gc.SessionID]*Session)
	}
	k.Sessions[id] = &Session{ID: id, known: k, records: make(map[*Node]*record), hasChanged: true}
	return k.Sessions[id]
}

// NodesWith returns the nodes that match.
func (k *Known) NodesWith(match func(*Node) bool) []*Node {
	return slices.DeleteFunc(slices.Clone(k.Nodes), func(n *Node) bool { return !match(n) })
}

// Join takes a gNB that has set up, or has updated its configuration. It is asked again about every session.
func (k *Known) Join(joined Node, now time.Time) {
	n, alike := k.recognise(&joined)
	if n == nil {
		n = new(Node)
		k.Nodes = append(k.Nodes, n)
	}
	*n = joined
	for _, s := range k.Sessions {
		mayHold := slices.ContainsFunc(alike, s.mayHold)
		for _, each := range append(alike, n) {
			s.doubt(each)
			if mayHold {
				s.assume(each)
			}
		}
		if now.Before(s.SweepUntil) {
			s.suspect(n)
		}
	}
}

// recognise returns the known node that one which joins is taken for, or nil, and all
// that it may be. Those cannot be told apart, so each may have what any of them may.
func (k *Known) recognise(joined *Node) (_ *Node, alike []*Node) {
	if same := k.NodesWith(func(n *Node) bool { return n.Instance == joined.Instance }); len(same) > 0 {
		return same[0], same
	}
	namesakes := k.NodesWith(func(n *Node) bool { return n.ID == joined.ID && !n.IsStandIn })
	absent, present := lookalike.Find(namesakes, joined.Looks())
	if len(absent) > 0 {
		return absent[0], slices.Concat(absent, present)
	}
	if joined.IsStandIn {
		return nil, nil
	}
	for _, n := range present {
		n.isSuperseded = true
	}
	return nil, present
}

// Leave notes that the association of an instance has ended.
func (k *Known) Leave(instance namf.Instance, now time.Time) {
	for _, n := range k.NodesWith(func(n *Node) bool { return n.Instance == instance }) {
		n.Instance = ""
		n.Left = now
		for _, s := range k.Sessions {
			s.doubt(n)
		}
		if n.IsStandIn || n.isSuperseded {
			k.drop(n)
		}
	}
}

func (k *Known) drop(gone *Node) {
	k.Nodes = slices.DeleteFunc(k.Nodes, func(n *Node) bool { return n == gone })
	for _, s := range k.Sessions {
		delete(s.records, gone)
		s.hasChanged = true
	}
}

// Forget lets go of a node that has left for good, and returns the sessions that it may
// have. If it does come back soon, it is still sent their release.
func (k *Known) Forget(n *Node, now time.Time) []*Session {
	held := k.heldBy(n)
	for _, s := range held {
		s.Sweep(now)
	}
	k.drop(n)
	return held
}

func (k *Known) heldBy(n *Node) []*Session {
	var held []*Session
	for _, s := range k.Sessions {
		if s.mayHold(n) {
			held = append(held, s)
		}
	}
	return held
}

// Prune forgets the nodes that have been away for long, and can have no session.
func (k *Known) Prune(now time.Time) {
	for _, n := range k.NodesWith(func(n *Node) bool { return !n.IsConnected() && now.Sub(n.Left) >= rejoinTime }) {
		if k.heldBy(n) == nil {
			k.drop(n)
		}
	}
}

// Descriptions returns the nodes that are to be expected after a restart of the gateway.
func (k *Known) Descriptions() []Description {
	var descriptions []Description
	for _, n := range k.Nodes {
		if !n.IsStandIn && !n.isSuperseded {
			descriptions = append(descriptions, n.Description)
		}
	}
	return descriptions
}

// RestoreNode adds one of the Descriptions of an earlier run.
func (k *Known) RestoreNode(description Description, now time.Time) {
	if description.Left.IsZero() {
		description.Left = now
	}
	k.Nodes = append(k.Nodes, &Node{Description: description})
}
