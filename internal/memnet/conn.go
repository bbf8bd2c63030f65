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

// A Message is data with the stream and the payload protocol identifier that SCTP would carry.
type Message struct {
	Stream   uint16
	Protocol uint32
	Data     []byte
}

type message struct {
	Message
	arrives time.Time
}

func (h *Host) newConn(remote netip.AddrPort) *Conn {
	c := &Conn{host: h, remote: remote, changed: make(chan struct{}, 1)}
	h.conns[c] = true
	return c
}

// Remote returns the address of the other end.
func (c *Conn) Remote() netip.AddrPort { return c.remote }

// Send is SendMessage for data alone.
func (c *Conn) Send(data []byte) error { return c.SendMessage(Message{Data: data}) }

// SendMessage queues a message for the other end. It never waits.
func (c *Conn) SendMessage(m Message) error {
	if limit := c.peer.host.MaxMessage.Load(); limit > 0 && int64(len(m.Data)) > limit {
		return ErrTooLarge
	}
	keep := c.host.Outbound == nil || c.host.Outbound(m.Data)

	c.host.network.mu.Lock()
	defer c.host.network.mu.Unlock()
	if c.ended != nil {
		return c.ended
	}
	if keep {
		arrives := time.Now().Add(c.peer.host.Latency)
		m.Data = bytes.Clone(m.Data)
		c.peer.inbox = append(c.peer.inbox, message{Message: m, arrives: arrives})
		c.peer.wake()
	}
	return nil
}

// Receive is ReceiveMessage for data alone.
func (c *Conn) Receive(ctx context.Context) ([]byte, error) {
	m, err := c.ReceiveMessage(ctx)
	return m.Data, err
}

// ReceiveMessage returns the next message, or io.EOF once the other end has closed. One
// goroutine at a time may call it.
func (c *Conn) ReceiveMessage(ctx context.Context) (Message, error) {
	for {
		m, nextArrival, err := c.take()
		if err != nil {
			return Message{}, err
		}
		if m.Data != nil {
			if c.host.Inbound == nil || c.host.Inbound(m.Data) {
				return m, nil
			}
			continue
		}

		select {
		case <-nextArrival:
		case <-c.changed:
		case <-ctx.Done():
			return Message{}, ctx.Err()
		}
	}
}

// take returns the next message if it has arrived, or a timer if it is under way.
func (c *Conn) take() (m Message, nextArrival <-chan time.Time, _ error) {
	c.host.network.mu.Lock()
	defer c.host.network.mu.Unlock()
	if len(c.inbox) == 0 {
		return Message{}, nil, c.ended
	}
	next := c.inbox[0]
	if wait := time.Until(next.arrives); wait > 0 {
		return Message{}, time.After(wait), nil
	}
	c.inbox = c.inbox[1:]
	return next.Message, nil, nil
}

// Close ends the connection. The other end still gets what has been sent.
func (c *Conn) Close() error {
	c.host.network.mu.Lock()
	defer c.host.network.mu.Unlock()
	if c.ended == nil {
		c.peer.end(io.EOF)
	}
	c.abort(net.ErrClosed)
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
