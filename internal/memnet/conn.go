package memnet

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/netip"
	"time"
)

// A Conn is one end of a connection.
type Conn struct {
	host    *Host
	peer    *Conn
	remote  netip.AddrPort
	changed chan struct{} // wakes Receive

	inbox []message
	ended error // what Receive gives once the inbox is empty
}

type message struct {
	data    []byte
	arrives time.Time
}

func (h *Host) newConn(remote netip.AddrPort) *Conn {
	c := &Conn{host: h, remote: remote, changed: make(chan struct{}, 1)}
	h.conns[c] = true
	return c
}

// Remote returns the address of the other end.
func (c *Conn) Remote() netip.AddrPort { return c.remote }

// Send queues a message for the other end. It never waits.
func (c *Conn) Send(data []byte) error {
	if limit := c.peer.host.MaxMessage; limit > 0 && len(data) > limit {
		return ErrTooLarge
	}
	keep := c.host.Outbound == nil || c.host.Outbound(data)

	c.host.network.mu.Lock()
	defer c.host.network.mu.Unlock()
	if c.ended != nil {
		return c.ended
	}
	if keep {
		arrives := time.Now().Add(c.peer.host.Latency)
		c.peer.inbox = append(c.peer.inbox, message{data: bytes.Clone(data), arrives: arrives})
		c.peer.wake()
	}
	return nil
}

// Receive returns the next message, or io.EOF once the other end has closed. One
// goroutine at a time may call it.
func (c *Conn) Receive(ctx context.Context) ([]byte, error) {
	for {
		data, nextArrival, err := c.take()
		if err != nil {
			return nil, err
		}
		if data != nil {
			if c.host.Inbound == nil || c.host.Inbound(data) {
				return data, nil
			}
			continue
		}

		select {
		case <-nextArrival:
		case <-c.changed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// take returns the next message if it has arrived, or a timer if it is under way.
func (c *Conn) take() (data []byte, nextArrival <-chan time.Time, _ error) {
	c.host.network.mu.Lock()
	defer c.host.network.mu.Unlock()
	if len(c.inbox) == 0 {
		return nil, nil, c.ended
	}
	next := c.inbox[0]
	if wait := time.Until(next.arrives); wait > 0 {
		return nil, time.After(wait), nil
	}
	c.inbox = c.inbox[1:]
	return next.data, nil, nil
}

// Close ends the connection. The other end still gets what has been sent.
func (c *Conn) Close() error {
	c.host.network.mu.Lock()
	defer c.host.network.mu.Unlock()
	c.abort(net.ErrClosed)
	c.peer.end(io.EOF)
	return nil
}

// abort ends this end at once. The caller holds the network's lock.
func (c *Conn) abort(reason error) {
	c.inbox = nil
	c.end(reason)
}

// end lets Receive deliver what is under way, and then fail. The caller holds the network's lock.
func (c *Conn) end(reason error) {
	if c.ended == nil {
		c.ended = reason
	}
	delete(c.host.conns, c)
	c.wake()
}

func (c *Conn) wake() {
	select {
	case c.changed <- struct{}{}:
	default:
	}
}
