package gateway

import (
	"net/netip"
	"strings"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

// Config describes a gateway.
type Config struct {
	Listen endpoint.N2
	// AMF is nil for a gateway that answers NG Setup itself.
	AMF *endpoint.N2
	// Exclude has the ids, or patterns for the names, of nodes that get no requests. If it is nil,
	// that is UERANSIM's nr-gnb unless it has a stand-in, because a long warning would crash it.
	Exclude []string
	// StandIn is nil for a gateway that stands in for no node.
	StandIn *StandIn
	// OCUDUNodes has the ids, or patterns for the names, of the nodes that OCUDU describes.
	OCUDUNodes []string
	OCUDU      ocudu.GNB
	// CallbackHosts has the names, addresses and prefixes to which notifications may go, beside loopback.
	CallbackHosts []string
	// StateDir is the folder in which MBS contexts outlast a restart. If it is empty, they do not.
	StateDir string
	// Network has the cells against which the area of an MBS session is checked.
	Network mbs.Network
	// OwnNodeCarries reports whether a cell of Network.Own carries a session at present. It may be nil.
	OwnNodeCarries func(rrc.TMGI) bool
}

// StandIn describes the nodes of our own that broadcast in the place of simulated ones.
type StandIn struct {
	// Nodes has the ids, or patterns for the names, of the simulated ones.
	Nodes []string
	// LinkIP is where their cells are on the radio link.
	LinkIP endpoint.Host
	// Coverage is where the console has the cells that the CBC has no position for. It may be nil.
	Coverage *geo.Circle
}

// DefaultConfig listens where the stock files of the simulators look for their AMF.
func DefaultConfig() Config {
	return Config{
		Listen:     endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1", Port: sctp.NGAPPort}},
		OCUDUNodes: []string{"ocucp*"},
		OCUDU:      ocudu.GNB{SIPeriod: 640 * time.Millisecond}, // twice OCUDU's own default
	}
}

// excludes reports whether a node is only relayed, and gets no warning or MBS requests.
func (c Config) excludes(id free5gc.NodeID, name string) bool {
	if id.Kind != free5gc.GNB && id.Kind != free5gc.NgENB {
		return true // non-3GPP access has no cells
	}
	if c.Exclude == nil {
		return strings.HasPrefix(name, "UERANSIM-") && !c.hasStandIn(id, name)
	}
	return role.IsListed(c.Exclude, uint64(id.ID), name)
}

func (c Config) hasStandIn(id free5gc.NodeID, name string) bool {
	return c.StandIn != nil && role.IsListed(c.StandIn.Nodes, uint64(id.ID), name)
}

// ocuduOf is absent for a node that is taken to follow the specification.
func (c Config) ocuduOf(id free5gc.NodeID, name string) rrc.Optional[ocudu.GNB] {
	if id.Kind != free5gc.GNB || c.hasStandIn(id, name) || !role.IsListed(c.OCUDUNodes, uint64(id.ID), name) {
		return rrc.Optional[ocudu.GNB]{}
	}
	return rrc.Some(c.OCUDU)
}

// allowsCallback reports whether notifications may be posted to a URL.
func (c Config) allowsCallback(url string) bool {
	callback, err := httpapi.ParseURL(url)
	if err != nil {
		return false
	}
	host := callback.Hostname()
	if httpapi.IsLoopback(host) {
		return true
	}

	// What does not parse is left zero, and a zero prefix or address matches nothing.
	address, _ := netip.ParseAddr(host)
	for _, entry := range c.CallbackHosts {
		prefix, _ := netip.ParsePrefix(entry)
		listed, err := netip.ParseAddr(entry) // an IPv6 address has many spellings
		if strings.EqualFold(entry, host) || prefix.Contains(address) || (err == nil && listed == address) {
			return true
		}
	}
	return false
}
