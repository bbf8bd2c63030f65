package sctp

import (
	"context"
	"net"
	"time"
)

// inboxPackets is how far pion may fall behind before packets are dropped.
const inboxPackets = 512

// A tunnel is the net.Conn that pion runs on: one association's packets, with
// the real SCTP ports outside and pion's inside.
type tunnel struct {
	local, remote uint16
	send          func(packet) error
	inbox         chan packet

	// ended is done, with the reason, once the tunnel is closed.
	ended context.Context //nolint:containedctx // a lifetime, not a call's scope
	end   context.CancelCauseFunc
}

func newTunnel(local, remote uint16, send func(packet) error) *tunnel {
	t := &tunnel{local: local, remote: remote, send: send, inbox: make(chan packet, inboxPackets)}
	t.ended, t.end = context.WithCancelCause(context.Background())
	return t
}

// deliver takes a valid packet from the network. It keeps no reference to it.
func (t *tunnel) deliver(p packet) {
	if p.source() != t.remote || p.destination() != t.local {
		return
	}
	packets, err := p.forPion()
	if err != nil {
		t.end(err) // it would be sent again for ever, and never arrive
	}
	for _, p := range packets {
		select {
		case t.inbox <- p:
		default:
		}
	}
}

func (t *tunnel) Read(buffer []byte) (int, error) {
	select {
	case p := <-t.inbox:
		return copy(buffer, p), nil
	case <-t.ended.Done():
		if len(t.inbox) > 0 {
			return copy(buffer, <-t.inbox), nil
		}
		return 0, context.Cause(t.ended)
	}
}

func (t *tunnel) Write(p []byte) (int, error) {
	return len(p), t.send(packet(p).rewritten(t.local, t.remote, p[packetHeader:]))
}

func (t *tunnel) Close() error {
	t.end(net.ErrClosed)
	return nil
}

// SetReadDeadline is how pion stops its reader after an abort.
func (t *tunnel) SetReadDeadline(time.Time) error { return t.Close() }

func (*tunnel) SetDeadline(time.Time) error      { return nil }
func (*tunnel) SetWriteDeadline(time.Time) error { return nil }
func (*tunnel) LocalAddr() net.Addr              { return &net.UDPAddr{} }
func (*tunnel) RemoteAddr() net.Addr             { return &net.UDPAddr{} }
