package sctp

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"sync"
	"time"

	pion "github.com/pion/sctp"
)

// An association holds memory before it is accepted, so the number of those and
// the time of their handshakes are bounded.
const (
	maxHandshakes    = 1024
	handshakeTimeout = 10 * time.Second
)

// A udpAcceptor shares one UDP socket among associations. The socket stays open
// until the acceptor and all of them are closed.
type udpAcceptor struct {
	socket   *net.UDPConn
	sctpPort uint16
	// handshakes holds one element for each association that is not yet accepted.
	handshakes  chan struct{}
	established chan establishedLink
	closed      chan struct{}

	mu      sync.Mutex
	tunnels map[peer]*tunnel
}

// A peer is the far end of an association. The UDP address alone does not tell peers
// apart, because a kernel sends for all its associations from one UDP port.
type peer struct {
	udp      path
	sctpPort uint16
}

// An establishedLink has finished its handshake, and waits to be accepted.
type establishedLink struct {
	link   link
	remote netip.AddrPort
}

// listenUDP also returns the address that it has bound, with both ports filled in.
func listenUDP(local Address) (acceptor, Address, error) {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(local.udp()))
	if err != nil {
		return nil, local, err
	}
	_ = socket.SetReadBuffer(socketBuffer)
	if local.Addr().IsUnspecified() {
		reportDestinations(socket)
	}

	local.UDPPort = localPort(socket)
	if local.Port() == 0 {
		local.AddrPort = netip.AddrPortFrom(local.Addr(), local.UDPPort)
	}

	a := &udpAcceptor{
		socket:      socket,
		sctpPort:    local.Port(),
		handshakes:  make(chan struct{}, maxHandshakes),
		established: make(chan establishedLink),
		closed:      make(chan struct{}),
		tunnels:     make(map[peer]*tunnel),
	}
	go a.serve()
	return a, local, nil
}

// serve reads the socket until it is closed. It goes on after any other error,
// because on Windows a read fails when one peer has gone.
func (a *udpAcceptor) serve() {
	for {
		err := readPackets(a.socket, a.deliver)
		if errors.Is(err, net.ErrClosed) {
			return
		}
	}
}

// deliver hands a packet to its association, which an INIT starts.
func (a *udpAcceptor) deliver(p packet, from path) {
	a.mu.Lock()
	defer a.mu.Unlock()

	sender := peer{udp: from, sctpPort: p.source()}
	t := a.tunnels[sender]
	if t == nil && a.admits(p) {
		t = a.startAssociation(sender)
	}
	if t != nil {
		t.deliver(p)
		return
	}

	if abort := p.abortOutOfTheBlue(); abort != nil {
		// If the ABORT is lost, the peer's own timer ends its wait.
		_ = writePacket(a.socket, abort, from)
	}
}

// admits reports whether a packet of an unknown peer may start an association.
func (a *udpAcceptor) admits(p packet) bool {
	hasRoom := len(a.handshakes) < maxHandshakes
	return p.isInit() && p.destination() == a.sctpPort && hasRoom && !a.isClosed()
}

// startAssociation opens a tunnel to a peer and starts the handshake. The caller holds a.mu.
func (a *udpAcceptor) startAssociation(remote peer) *tunnel {
	send := func(p packet) error { return writePacket(a.socket, p, remote.udp) }
	t := newTunnel(a.sctpPort, remote.sctpPort, send, func() { a.forget(remote) })
	a.tunnels[remote] = t

	a.handshakes <- struct{}{}
	go func() {
		a.establish(t, netip.AddrPortFrom(remote.udp.remote.Addr().Unmap(), remote.sctpPort))
		<-a.handshakes
	}()
	return t
}

// establish runs the handshake, and then waits until the association is accepted.
func (a *udpAcceptor) establish(t *tunnel, remote netip.AddrPort) {
	association, err := serverHandshake(t)
	if err != nil {
		t.end(err)
		return
	}

	link := newUDPLink(association, t)
	select {
	case a.established <- establishedLink{link: link, remote: remote}:
	case <-a.closed:
		_ = link.Close()
	}
}

func serverHandshake(t *tunnel) (*pion.Association, error) {
	var options []pion.ServerOption
	for _, option := range pionOptions(t) {
		options = append(options, option)
	}

	timeout := time.AfterFunc(handshakeTimeout, func() { t.end(context.DeadlineExceeded) })
	defer timeout.Stop()
	return pion.ServerWithOptions(options...)
}

func (a *udpAcceptor) accept(ctx context.Context) (link, netip.AddrPort, error) {
	select {
	case next := <-a.established:
		return next.link, next.remote, nil
	case <-a.closed:
		return nil, netip.AddrPort{}, net.ErrClosed
	case <-ctx.Done():
		return nil, netip.AddrPort{}, ctx.Err()
	}
}

// forget drops a peer whose association has ended.
func (a *udpAcceptor) forget(remote peer) {
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.tunnels, remote)
	a.closeSocketIfUnused()
}

func (a *udpAcceptor) Close() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !a.isClosed() {
		close(a.closed)
	}
	a.closeSocketIfUnused()
	return nil
}

func (a *udpAcceptor) isClosed() bool {
	select {
	case <-a.closed:
		return true
	default:
		return false
	}
}

func (a *udpAcceptor) closeSocketIfUnused() {
	if a.isClosed() && len(a.tunnels) == 0 {
		_ = a.socket.Close()
	}
}
