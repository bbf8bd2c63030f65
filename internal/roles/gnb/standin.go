package gnb

import (
	"context"
	"net/netip"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
)

// StandIns runs nodes in the place of simulated gNBs that cannot broadcast. Their cells
// share one address on the radio link. It is safe for concurrent use.
type StandIns struct {
	around role.Surroundings
	link   *ueransim.Link
	// ownsLink is false if the link is that of the gnb role.
	ownsLink bool

	// OnStart, if set, is shown each stand-in, and returns what to call at its end. Set it before the first starts.
	OnStart func(*Broadcaster) (onStop func())
}

// A StandIn is one of those nodes.
type StandIn struct {
	*Broadcaster
	station *ueransim.Station
	onStop  func()
}

// NewStandIns opens the radio link. If the server's own gNB, which may be nil, has one
// at that address, they share it.
func NewStandIns(ctx context.Context, linkIP endpoint.Host, own *GNB, around role.Surroundings) (*StandIns, error) {
	address, err := linkIP.Resolve(ctx)
	if err != nil {
		return nil, err
	}
	s := &StandIns{around: around}
	if own != nil {
		s.link = own.linkAt(address)
	}
	if s.link == nil {
		s.ownsLink = true
		if s.link, err = ueransim.Open(address); err != nil {
			return nil, err
		}
	}
	around.Log.Infof("stand-ins are on the radio link at %s", s.Radio())
	return s, nil
}

// Radio returns the address at which the cells are heard.
func (s *StandIns) Radio() netip.AddrPort { return s.link.Addr() }

// Run serves the radio link until the context ends.
func (s *StandIns) Run(ctx context.Context) error {
	if s.ownsLink {
		s.link.Serve(ctx)
	}
	return nil
}

// Close frees the socket, if Run will not be called.
func (s *StandIns) Close() error {
	if s.ownsLink {
		return s.link.Close()
	}
	return nil
}

// Start has a node broadcast until it is stopped.
func (s *StandIns) Start(config plugin.Config) (*StandIn, error) {
	node, err := startBroadcaster(config, nil, s.around)
	if err != nil {
		return nil, err
	}
	standIn := &StandIn{Broadcaster: node, station: s.link.Attach(node.Identity().CellIDs()...)}
	node.Watch(standIn.station.Transmit)
	if s.OnStart != nil {
		standIn.onStop = s.OnStart(node)
	}
	return standIn, nil
}

// Stop takes the node's cells off the air.
func (s *StandIn) Stop() {
	s.Close()
	s.station.Detach()
	if s.onStop != nil {
		s.onStop()
	}
}
