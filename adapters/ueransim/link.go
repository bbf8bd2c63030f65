package ueransim

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// MaxUEs is how many UEs a link serves at one time. Others get no answer.
const MaxUEs = 1024

// LinkConfig describes one address on the radio link.
type LinkConfig struct {
	Listen netip.AddrPort
	// Cells lists the cells that can be heard at this address. Stock UEs hear the first.
	Cells []rrc.CellIdentity
	// Upstream, if set, is an nr-gnb that has the first cell. The link relays
	// between it and stock UEs, and adds the node's scheduling and SI messages.
	Upstream netip.AddrPort
	// FindUpstream stands in for Upstream where that may be unknown at first, or may move, as a
	// container's address does. It is called every few seconds, and returns false if it has no answer.
	//
	// Deprecated: Only nrcast's own server needs it. Use Upstream.
	FindUpstream func(context.Context) (netip.AddrPort, bool)
	// OnUpstreamSIB1 is called with each new SIB1 of the upstream cell. Unless it
	// accepts that SIB1, stock UEs get nothing of the node's. Nil accepts all.
	OnUpstreamSIB1 func(message []byte) (accept bool)
}

// A Link is the cell's end of the radio link. It is safe for concurrent use.
type Link struct {
	config LinkConfig
	socket *net.UDPConn
	own    *Station // has the cells of the configuration; nil after Open
	relays sync.WaitGroup

	mu       sync.Mutex
	stations []*Station // the oldest first
	peers    map[netip.AddrPort]*peer
	upstream netip.AddrPort
	sib1     relayedSIB1
}

// A peer is a UE that is sending heartbeats to the link.
type peer struct {
	address       netip.AddrPort
	version       version
	lastHeartbeat time.Time
	isReceiver    bool // It is a Receiver, and not a stock UE.
	station       *Station
	cell          rrc.CellIdentity

	// gnbID is the sender's id under which the UE knows its cell: the station's, or that of
	// the upstream nr-gnb. It is absent until a heartbeat has been answered.
	gnbID rrc.Optional[uint64]
	// upstream is the UE's own socket to nr-gnb, or nil if the UE is not relayed.
	upstream *net.UDPConn

	// A stock UE was last sent lastSIB1, at lastSIB1At.
	lastSIB1   []byte
	lastSIB1At time.Time
}

func (p *peer) isRelayed() bool { return p.upstream != nil }

// Listen opens a link. UEs are served while [Link.Serve] runs.
func Listen(config LinkConfig) (*Link, error) {
	if len(config.Cells) == 0 {
		return nil, errors.New("a radio link needs a cell")
	}
	if config.Upstream == config.Listen {
		return nil, fmt.Errorf("a relay needs an address of its own, and %s is its upstream's", config.Listen)
	}

	l, err := Open(config.Listen)
	if err != nil {
		return nil, err
	}
	l.config = config
	l.upstream = config.Upstream
	l.own = l.Attach(config.Cells...)
	return l, nil
}

// Open is [Listen] for a link whose cells come and go by [Link.Attach].
//
// Deprecated: Only nrcast's own nodes share a link. Use [Listen] and [Link.Transmit].
func Open(address netip.AddrPort) (*Link, error) {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(address))
	if err != nil {
		return nil, fmt.Errorf("radio link: %w", err)
	}
	return &Link{socket: socket, peers: make(map[netip.AddrPort]*peer)}, nil
}

// Addr returns where the link listens.
func (l *Link) Addr() netip.AddrPort {
	address, _ := l.socket.LocalAddr().(*net.UDPAddr)
	return address.AddrPort()
}

// UEs returns how many UEs are in range.
//
// Deprecated: Only nrcast's own metrics need it.
func (l *Link) UEs() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.peers)
}

// Close frees the socket, which ends Serve.
func (l *Link) Close() error { return l.socket.Close() }

// Serve answers UEs until the context ends, and then closes the link.
func (l *Link) Serve(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	context.AfterFunc(ctx, func() { _ = l.Close() })
	if l.config.FindUpstream != nil {
		l.relays.Go(func() { l.followUpstream(ctx) })
	}

	buffer := make([]byte, maxDatagram)
	var nextSweep time.Time
	for {
		if now := time.Now(); now.After(nextSweep) {
			l.dropPeers(func(p *peer) bool { return now.Sub(p.lastHeartbeat) > peerTimeout })
			nextSweep = now.Add(heartbeatInterval)
			_ = l.socket.SetReadDeadline(nextSweep) // This fails only once closed, as the read then does.
		}

		n, from, err := l.socket.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			break
		}
		if err == nil {
			l.fromUE(from, buffer[:n])
		}
	}

	cancel()
	l.dropPeers(func(*peer) bool { return true })
	l.relays.Wait()
}

// dropPeers forgets the UEs that match, and ends their relays.
func (l *Link) dropPeers(match func(*peer) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for address, p := range l.peers {
		if !match(p) {
			continue
		}
		delete(l.peers, address)
		if p.isRelayed() {
			_ = p.upstream.Close()
		}
	}
}

// fromUE handles an uplink datagram. All that a relayed UE sends goes to nr-gnb as it
// is. Of other UEs, only the heartbeats count.
func (l *Link) fromUE(from netip.AddrPort, datagram []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()

	if m, ok := parseMessage(datagram); ok && m.isHeartbeat() {
		l.handleHeartbeat(from, m)
	}
	if p := l.peers[from]; p != nil && p.isRelayed() {
		_, _ = p.upstream.Write(datagram) // The air may lose anything.
	}
}

func (l *Link) handleHeartbeat(from netip.AddrPort, m message) {
	p := l.peers[from]
	if p == nil {
		p = l.admit(from, m)
	}
	if p == nil {
		return
	}

	p.version = m.version
	p.lastHeartbeat = time.Now()
	if !p.isRelayed() {
		l.acknowledge(p)
	}
}

// admit adds a UE on its first heartbeat. It returns nil if the link cannot serve it.
func (l *Link) admit(from netip.AddrPort, heartbeat message) *peer {
	cellField, isReceiver := heartbeat.cutAnnouncement(positionSize)
	var wanted rrc.Optional[rrc.CellIdentity]
	if isReceiver && len(cellField) >= cellIdentitySize {
		wanted = rrc.Some(rrc.CellIdentity(binary.BigEndian.Uint64(cellField)))
	}
	station, cell := l.findCell(wanted)
	if len(l.peers) >= MaxUEs || station == nil {
		return nil
	}

	p := &peer{address: from, isReceiver: isReceiver, station: station, cell: cell}
	if !isReceiver && l.isRelay() {
		if err := l.startRelay(p); err != nil {
			return nil // The UE's next heartbeat tries again.
		}
	}
	l.peers[from] = p
	return p
}

// acknowledge answers a heartbeat in the link's own name.
func (l *Link) acknowledge(p *peer) {
	signalDBm := int32(-1) // A stock gNB reports this to a UE beside it.
	body := binary.BigEndian.AppendUint32(nil, uint32(signalDBm))
	if p.isReceiver {
		body = append(body, announcement...)
	}

	p.gnbID = rrc.Some(p.station.id)
	l.send(p, heartbeatAck, body)
}

func (l *Link) send(p *peer, kind messageType, body []byte) {
	m := message{version: p.version, kind: kind, sender: p.gnbID.Value, body: body}
	_, _ = l.socket.WriteToUDPAddrPort(m.bytes(), p.address) // The air may lose anything.
}
