// Package memnet is a network in memory that carries whole messages in order, as SCTP
// does. It waits only on channels and timers, so it runs in the virtual time of
// testing/synctest.
package memnet

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"
)

// backlog is how many connections can wait to be accepted.
const backlog = 1024

var (
	// ErrRefused reports that nothing listens at an address.
	ErrRefused = errors.New("connection refused")
	// ErrUnplugged reports that one of the two hosts is off the network.
	ErrUnplugged = errors.New("the network is unreachable")
	// ErrTooLarge reports a message that is not sent. The connection goes on.
	ErrTooLarge = errors.New("message too long")
)

// A Network joins hosts. The zero value works, and all its parts are safe for concurrent use.
type Network struct {
	mu        sync.Mutex // also guards the hosts and connections
	listeners map[netip.AddrPort]*Listener
}

// A Host is one machine on a network. Set its fields before it is used.
type Host struct {
	// Latency is how long each message takes to reach this host.
	Latency time.Duration
	// MaxMessage, if not zero, is the most octets that can be sent to this host at once.
	// It may be set while connections are open.
	MaxMessage atomic.Int64
	// Inbound and Outbound, if set, see each message as the host reads or writes it, in
	// the goroutine that does so. A message for which they return false is lost.
	Inbound, Outbound func(message []byte) (keep bool)

	network   *Network
	address   netip.Addr
	lastPort  uint16
	unplugged bool
	conns     map[*Conn]bool
}

// NewHost adds a host, whose connections come from the address.
func (n *Network) NewHost(address netip.Addr) *Host {
	return &Host{network: n, address: address, conns: make(map[*Conn]bool)}
}

// Unplug ends the host's connections at both ends, and loses the messages under way.
// The host makes and gets no new ones until PlugIn.
func (h *Host) Unplug() {
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	h.unplugged = true
	for conn := range h.conns {
		conn.abort(ErrUnplugged)
		conn.peer.abort(ErrUnplugged)
	}
}

// Vanish is Unplug for a host that dies without a word. The far ends find that out only after a while.
func (h *Host) Vanish(foundOutAfter time.Duration) {
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	h.unplugged = true
	for conn := range h.conns {
		conn.abort(ErrUnplugged)
		time.AfterFunc(foundOutAfter, func() {
			h.network.mu.Lock()
			defer h.network.mu.Unlock()
			conn.peer.abort(ErrUnplugged)
		})
	}
}

// PlugIn undoes Unplug and Vanish.
func (h *Host) PlugIn() {
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	h.unplugged = false
}

// Dial connects to a listener.
func (h *Host) Dial(remote netip.AddrPort) (*Conn, error) {
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	listener := h.network.listeners[remote]
	if listener == nil || len(listener.waiting) == backlog {
		return nil, fmt.Errorf("connect to %s: %w", remote, ErrRefused)
	}
	if h.unplugged || listener.host.unplugged {
		return nil, fmt.Errorf("connect to %s: %w", remote, ErrUnplugged)
	}

	h.lastPort++
	near := h.newConn(remote)
	far := listener.host.newConn(netip.AddrPortFrom(h.address, h.lastPort))
	near.peer = far
	far.peer = near
	listener.waiting <- far
	return near, nil
}

// A Listener accepts connections.
type Listener struct {
	host    *Host
	address netip.AddrPort
	waiting chan *Conn // closed by Close
}

// Listen opens a listener.
func (h *Host) Listen(local netip.AddrPort) (*Listener, error) {
	n := h.network
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.listeners[local] != nil {
		return nil, fmt.Errorf("listen on %s: the address is in use", local)
	}
	if n.listeners == nil {
		n.listeners = make(map[netip.AddrPort]*Listener)
	}
	n.listeners[local] = &Listener{host: h, address: local, waiting: make(chan *Conn, backlog)}
	return n.listeners[local], nil
}

// Accept waits for the next connection.
func (l *Listener) Accept(ctx context.Context) (*Conn, error) {
	select {
	case conn, open := <-l.waiting:
		if !open {
			return nil, net.ErrClosed
		}
		return conn, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Close stops listening, and refuses the connections that wait. Accepted ones go on.
func (l *Listener) Close() error {
	n := l.host.network
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.listeners[l.address] != l {
		return nil
	}
	delete(n.listeners, l.address)
	close(l.waiting)
	for conn := range l.waiting {
		conn.abort(net.ErrClosed)
		conn.peer.abort(ErrRefused)
	}
	return nil
}
