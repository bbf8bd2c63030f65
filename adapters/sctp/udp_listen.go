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

const (
	// An association that is not yet accepted holds memory, so their number and
	// their time are bounded.
	maxHandshakes    = 1024
	handshakeTimeout = 10 * time.Second

	maxDatagram  = 65535
	socketBuffer = 4 << 20
)

func dialUDP(ctx context.Context, remote Address) (link, error) {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(remote.udp()))
	if err != nil {
		return nil, err
	}
	_ = socket.SetReadBuffer(socketBuffer) // a smaller one costs only retransmissions
	t := newTunnel(localPort(socket), remote.Port(), func(p packet) error {
		_, err := socket.Write(p)
		return err
	})
	context.AfterFunc(t.ended, func() { _ = socket.Close() })
	go func() { t.end(pump(socket, func(p packet, _ netip.AddrPort) { t.deliver(p) })) }()

	var options []pion.ClientOption
	for _, option := range pionOptions(t) {
		options = append(options, option)
	}
	association, err := pion.ClientContext(ctx, options...)
	if err != nil {
		if cause := context.Cause(t.ended); cause != nil && ctx.Err() == nil {
			err = cause
		}
		t.end(err)
		return nil, err
	}
	return newUDPLink(association, t), nil
}

func localPort(socket *net.UDPConn) uint16 {
	address, _ := socket.LocalAddr().(*net.UDPAddr)
	return address.AddrPort().Port()
}

// pump passes on the valid packets of a socket until that fails.
func pump(socket *net.UDPConn, deliver func(packet, netip.AddrPort)) error {
	buffer := make(packet, maxDatagram)
	for {
		n, from, err := socket.ReadFromUDPAddrPort(buffer)
		if err != nil {
			return err
		}
		if buffer[:n].valid() {
			deliver(buffer[:n], from)
		}
	}
}

// A udpAcceptor shares one socket among associations, and keeps it open for as
// long as it or any of them needs it.
type udpAcceptor struct {
	socket     *net.UDPConn
	port       uint16
	handshakes chan struct{}
	ready      chan accepted
	closed     chan struct{}

	mu      sync.Mutex
	tunnels map[peer]*tunnel
}

// A peer has its SCTP port too, as a kernel sends from one UDP port for all.
type peer struct {
	udp  netip.AddrPort
	port uint16
}

type accepted struct {
	link   link
	remote netip.AddrPort
}

func listenUDP(local Address) (acceptor, Address, error) {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(local.udp()))
	if err != nil {
		return nil, local, err
	}
	_ = socket.SetReadBuffer(socketBuffer)
	if local.UDPPort = localPort(socket); local.Port() == 0 {
		local.AddrPort = netip.AddrPortFrom(local.Addr(), local.UDPPort)
	}
	a := &udpAcceptor{
		socket: socket, port: local.Port(), tunnels: make(map[peer]*tunnel),
		handshakes: make(chan struct{}, maxHandshakes), ready: make(chan accepted), closed: make(chan struct{}),
	}
	go func() {
		for !errors.Is(pump(socket, a.deliver), net.ErrClosed) { //nolint:revive // on Windows, a peer that has gone fails a read
		}
	}()
	return a, local, nil
}

func (a *udpAcceptor) deliver(p packet, from netip.AddrPort) {
	a.mu.Lock()
	defer a.mu.Unlock()
	key := peer{from, p.source()}
	t := a.tunnels[key]
	if t == nil && p.isInit() && p.destination() == a.port && !a.isClosed() && len(a.handshakes) < maxHandshakes {
		t = a.open(key)
	}
	if t != nil {
		t.deliver(p)
	} else if abort := p.outOfTheBlue(); abort != nil {
		_, _ = a.socket.WriteToUDPAddrPort(abort, from) // if it is lost, the peer's own timer ends the wait
	}
}

func (a *udpAcceptor) open(key peer) *tunnel {
	t := newTunnel(a.port, key.port, func(p packet) error {
		_, err := a.socket.WriteToUDPAddrPort(p, key.udp)
		return err
	})
	a.tunnels[key] = t
	context.AfterFunc(t.ended, func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		delete(a.tunnels, key)
		a.releaseSocket()
	})
	a.handshakes <- struct{}{}
	go a.handshake(t, netip.AddrPortFrom(key.udp.Addr().Unmap(), key.port))
	return t
}

func (a *udpAcceptor) handshake(t *tunnel, remote netip.AddrPort) {
	defer func() { <-a.handshakes }()
	var options []pion.ServerOption
	for _, option := range pionOptions(t) {
		options = append(options, option)
	}
	timeout := time.AfterFunc(handshakeTimeout, func() { t.end(context.DeadlineExceeded) })
	association, err := pion.ServerWithOptions(options...)
	if timeout.Stop(); err != nil {
		t.end(err)
		return
	}
	link := newUDPLink(association, t)
	select {
	case a.ready <- accepted{link, remote}:
	case <-a.closed:
		_ = link.Close()
	}
}

func (a *udpAcceptor) accept(ctx context.Context) (link, netip.AddrPort, error) {
	select {
	case next := <-a.ready:
		return next.link, next.remote, nil
	case <-a.closed:
		return nil, netip.AddrPort{}, net.ErrClosed
	case <-ctx.Done():
		return nil, netip.AddrPort{}, ctx.Err()
	}
}

func (a *udpAcceptor) Close() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !a.isClosed() {
		close(a.closed)
	}
	a.releaseSocket()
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

func (a *udpAcceptor) releaseSocket() {
	if a.isClosed() && len(a.tunnels) == 0 {
		_ = a.socket.Close()
	}
}
