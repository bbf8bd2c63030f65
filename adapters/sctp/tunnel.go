package sctp

import (
	"context"
	"net"
	"time"
)

// inboxPackets is how far pion may fall behind before packets are dropped.
const inboxPackets = 512

// A tunnel is the net.Conn that pion runs on. It carries the packets of one
// association, and translates between the real SCTP ports and pion's fixed one.
type tunnel struct {
	localPort  uint16
	remotePort uint16
	send       func(packet) error
	inbox      chan packet

	// end closes the tunnel for a reason. Only the first reason is kept.
	end func(reason error)
	// ended is closed by end.
	ended <-chan struct{}
	// reason returns what was given to end, or nil while the tunnel is open.
	reason func() error
}

// newTunnel returns an open tunnel. Once that ends, onEnd runs in a goroutine of its own.
func newTunnel(localPort, remotePort uint16, send func(packet) error, onEnd func()) *tunnel {
	lifetime, end := context.WithCancelCause(context.Background())
	context.AfterFunc(lifetime, onEnd)
	return &tunnel{
		localPort:  localPort,
		remotePort: remotePort,
		send:       send,
		inbox:      make(chan packet, inboxPackets),
		end:        end,
		ended:      lifetime.Done(),
		reason:     func() error { return context.Cause(lifetime) },
	}
}

// deliver takes a valid packet from the network. It keeps no reference to it.
func (t *tunnel) deliver(p packet) {
	if p.source() != t.remotePort || p.destination() != t.localPort {
		return
	}

	packets, err := p.forPion()
	if err != nil {
		t.end(err) // The peer would retransmit the packet for ever, and it would never arrive.
		return
	}
	for _, p := range packets {
		select {
		case t.inbox <- p:
		default: // The inbox is full, and the peer will retransmit.
		}
	}
}

// Read gives pion the next packet, including those that arrived before the tunnel ended.
func (t *tunnel) Read(buffer []byte) (int, error) {
	select {
	case p := <-t.inbox:
		return copy(buffer, p), nil
	case <-t.ended:
		if len(t.inbox) > 0 {
			return copy(buffer, <-t.inbox), nil
		}
		return 0, t.reason()
	}
}

// Write sends a packet of pion's with the real ports.
func (t *tunnel) Write(fromPion []byte) (int, error) {
	p := packet(fromPion)
	err := t.send(p.rewritten(t.localPort, t.remotePort, withHeartbeatInfo(p.chunks())))
	return len(p), err
}

func (t *tunnel) Close() error {
	t.end(net.ErrClosed)
	return nil
}

// SetReadDeadline closes the tunnel, because pion calls it only to stop its reader
// after an abort.
func (t *tunnel) SetReadDeadline(time.Time) error { return t.Close() }

func (*tunnel) SetDeadline(time.Time) error      { return nil }
func (*tunnel) SetWriteDeadline(time.Time) error { return nil }
func (*tunnel) LocalAddr() net.Addr              { return &net.UDPAddr{} }
func (*tunnel) RemoteAddr() net.Addr             { return &net.UDPAddr{} }
