package sctp

import (
	"context"
	"net"

	pion "github.com/pion/sctp"
)

// dialUDP sets up an association on a UDP socket of its own, whose port is also
// the local SCTP port.
func dialUDP(ctx context.Context, remote Address) (link, error) {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(remote.udp()))
	if err != nil {
		return nil, err
	}
	_ = socket.SetReadBuffer(socketBuffer)

	send := func(p packet) error {
		_, err := socket.Write(p)
		return err
	}
	closeSocket := func() { _ = socket.Close() }
	t := newTunnel(localPort(socket), remote.Port(), send, closeSocket)
	go func() {
		err := readPackets(socket, func(p packet, _ path) { t.deliver(p) })
		t.end(err)
	}()

	association, err := clientHandshake(ctx, t)
	if err != nil {
		t.end(err)
		return nil, err
	}
	return newUDPLink(association, t), nil
}

func clientHandshake(ctx context.Context, t *tunnel) (*pion.Association, error) {
	var options []pion.ClientOption
	for _, option := range pionOptions(t) {
		options = append(options, option)
	}

	association, err := pion.ClientContext(ctx, options...)
	if err != nil && ctx.Err() == nil && t.reason() != nil {
		// The socket's error, such as "connection refused", says more than pion's.
		return nil, t.reason()
	}
	return association, err
}
