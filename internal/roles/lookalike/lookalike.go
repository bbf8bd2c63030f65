// Package lookalike tells which of the known nodes one that joins may be.
//
// Nothing in NG Setup identifies a node for certain. Two may have been given one id, a node may
// come back from another address, and one that restarts can be back before its old association
// is found dead. The CBC and the gateway both have to guess, as a node that has left owes cancels.
package lookalike

import (
	"net"
	"slices"
)

// Looks is what a node can be recognised by.
type Looks struct {
	GlobalID string
	// Name is its RAN Node Name, and Host is where it connects from. If only its id is known, Host is empty.
	Name, Host  string
	IsConnected bool
}

// HostOf returns an address without its port, which changes with each association.
func HostOf(peer string) string {
	if host, _, err := net.SplitHostPort(peer); err == nil {
		return host
	}
	return peer
}

// Find returns the known nodes that have a newcomer's id and name, and that it may be.
//
// absent has those that have left, the ones from its host first. present has those that are
// connected from its host, and may be its dead association. If there are such, and no absent
// node can be from that host, absent is empty: a restart is likelier than a move.
func Find[Node interface{ Looks() Looks }](known []Node, newcomer Looks) (absent, present []Node) {
	var sameHost, otherHost []Node
	hasUnknownHost := false
	for _, n := range known {
		looks := n.Looks()
		switch {
		case looks.GlobalID != newcomer.GlobalID || (looks.Name != newcomer.Name && looks.Host != ""):
		case looks.IsConnected && looks.Host == newcomer.Host:
			present = append(present, n)
		case looks.IsConnected:
		case looks.Host == newcomer.Host:
			sameHost = append(sameHost, n)
		default:
			otherHost = append(otherHost, n)
			hasUnknownHost = hasUnknownHost || looks.Host == ""
		}
	}
	if present != nil && sameHost == nil && !hasUnknownHost {
		return nil, present
	}
	return slices.Concat(sameHost, otherHost), present
}
