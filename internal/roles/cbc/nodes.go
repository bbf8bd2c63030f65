package cbc

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Presence says whether a node has N2.
type Presence string

// Without a roster, a node that has once answered is Unlisted: the AMF does not say when it leaves.
const (
	Connected Presence = "connected"
	Away      Presence = "away"
	Unlisted  Presence = "not listed by the AMF"
)

// A Node is an NG-RAN node that the CBC knows.
type Node struct {
	// Name is the one under which alerts show the node.
	Name        string    `json:"name"`
	Presence    Presence  `json:"presence"`
	Left        time.Time `json:"left,omitzero"`
	RANNodeName string    `json:"ranNodeName,omitzero"`
	Host        string    `json:"host,omitzero"`
	TAIs        []rrc.TAI `json:"trackingAreas,omitzero"`
	// Cells has those that the node has named, and those that the configuration gives it. It may have more.
	Cells []rrc.CGI `json:"cells,omitzero"`
	// OCUDU says that the node is asked for one broadcast at a time, and names no cells.
	OCUDU bool `json:"ocudu,omitzero"`
	// StandIn says that a node of the gateway's broadcasts in its place, which the node's own UEs do not hear.
	StandIn bool `json:"standIn,omitzero"`
	// Warnings has those that the node may have been asked to start, and has not stopped.
	Warnings []NodeWarning `json:"warnings,omitzero"`
}

// A NodeWarning is a warning that a node may be broadcasting.
type NodeWarning struct {
	Alert uint64 `json:"alert"`
	State State  `json:"state"`
	cbs.Key
	Text    string    `json:"text,omitzero"`
	Expires time.Time `json:"expires"`
}

// Nodes returns the nodes that are connected or expected back, in the order in which they first came.
func (c *CBC) Nodes(ctx context.Context) []Node {
	c.catchUp(ctx)
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	c.advance(now)
	nodes := []Node{}
	for _, node := range c.known.Nodes {
		if !node.IsUnnamed() {
			nodes = append(nodes, c.describeNode(node, now))
		}
	}
	return nodes
}

// Forget stops waiting for a node that has left for good, and returns it as it was last known.
// If it joins again, it is a new node, which is not sent the cancels that it has missed.
func (c *CBC) Forget(ctx context.Context, name string) (Node, error) {
	c.catchUp(ctx)
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	c.advance(now)
	node := c.known.Labelled(name)
	if node == nil || node.IsUnnamed() {
		return Node{}, httpapi.Problemf(http.StatusNotFound, "",
			"there is no node %.60q; nrcast nodes has the names", name)
	}
	if c.link.fault != nil {
		return Node{}, httpapi.Problemf(http.StatusServiceUnavailable, "",
			"it is not known whether %s is connected, as %v", name, c.link.err())
	}
	forgotten := c.describeNode(node, now)
	if forgotten.Presence == Connected {
		return Node{}, httpapi.Problemf(http.StatusConflict, "",
			"%s is connected; only a node that is away can be forgotten", name)
	}

	if err := c.unstore([]*delivery.Node{node}, now); err != nil {
		return Node{}, err
	}
	c.Log.Infof("%s is forgotten", name)
	c.dropNodes([]*delivery.Node{node})
	c.flush(now)
	return forgotten, nil
}

// unstore takes nodes out of the store.
func (c *CBC) unstore(nodes []*delivery.Node, now time.Time) error {
	return c.update(func(t tx) error {
		return errors.Join(c.unnameNodes(t, nodes, now), t.putNodes(c.nodesOtherThan(nodes)))
	})
}

// dropNodes takes nodes out of memory.
func (c *CBC) dropNodes(nodes []*delivery.Node) {
	c.known.Nodes = c.nodesOtherThan(nodes)
	for _, node := range nodes {
		delete(c.nextPlan, node)
	}
	c.replan()
}

func (c *CBC) nodesOtherThan(nodes []*delivery.Node) []*delivery.Node {
	isAmong := func(node *delivery.Node) bool { return slices.Contains(nodes, node) }
	return slices.DeleteFunc(slices.Clone(c.known.Nodes), isAmong)
}

// unnameNodes takes nodes out of the open alerts in the store, from which a restart would bring them back.
func (c *CBC) unnameNodes(t tx, nodes []*delivery.Node, now time.Time) error {
	isKnownToAny := func(w *Warning) bool {
		return slices.ContainsFunc(nodes, func(node *delivery.Node) bool { return node.Knows(w.Key) })
	}
	var err error
	for _, a := range c.open {
		if !slices.ContainsFunc(a.Warnings, isKnownToAny) {
			continue
		}
		if a.hasEnded() {
			a = c.withStatuses(a, now)
			for _, w := range a.Warnings {
				for _, node := range nodes {
					delete(w.Nodes, node.Label)
				}
			}
		}
		err = errors.Join(err, t.put(a, true))
	}
	return err
}

func (c *CBC) describeNode(node *delivery.Node, now time.Time) Node {
	described := Node{
		Name:        node.Label,
		Presence:    Connected,
		Left:        node.Left,
		RANNodeName: node.Name,
		Host:        node.Host,
		TAIs:        node.TAIs,
		Cells:       c.cellsOf(node),
		OCUDU:       node.OCUDU.Present,
		StandIn:     c.hasStandIn(node),
	}
	if !node.IsConnected() {
		described.Presence = Away
	} else if c.link.isBlind {
		described.Presence = Unlisted
	}

	for _, a := range c.openAlerts() {
		for _, w := range a.Warnings {
			if node.MayBroadcast(w.Key) && now.Before(a.wanted(w).CountedOut()) {
				warning := NodeWarning{Alert: a.ID, State: a.State, Key: w.Key, Text: w.Text, Expires: w.Expires}
				described.Warnings = append(described.Warnings, warning)
			}
		}
	}
	return described
}

// String describes the node for a terminal.
func (n Node) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s", n.Name, n.Presence)
	if n.Presence == Away {
		text.WriteString(" since " + n.Left.Format(time.RFC3339))
	}
	if n.RANNodeName != "" {
		fmt.Fprintf(&text, ", named %q", n.RANNodeName)
	}
	if n.Host != "" {
		text.WriteString(", from " + n.Host)
	}
	text.WriteString("\n")
	if n.OCUDU {
		text.WriteString("  is OCUDU: it names no cells, drops coordinates, and takes an area list for all its cells\n")
	}
	if n.StandIn {
		text.WriteString("  nrcast stands in for it: " + standInMeaning + "\n")
	}
	for _, tai := range n.TAIs {
		fmt.Fprintf(&text, "  serves %s\n", tai)
	}
	fmt.Fprintf(&text, "  %s\n", n.describeCells())
	return text.String()
}

// String describes the warning for a terminal, in one line.
func (w NodeWarning) String() string {
	return fmt.Sprintf("alert %d (%s): %s %q, which expires at %s",
		w.Alert, w.State, w.Key, w.Text, w.Expires.Format(time.RFC3339))
}
