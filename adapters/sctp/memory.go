package sctp

import (
	"context"
	"errors"
	"fmt"
	"net/netip"

	"github.com/nrcast/nrcast/internal/memnet"
)

// A memoryLink is an association on a network in memory. It has one stream, and carries only NGAP.
type memoryLink struct{ *memnet.Conn }

func (l memoryLink) read(ctx context.Context) (Message, error) {
	data, err := l.Receive(ctx)
	return Message{Protocol: NGAPProtocol, Data: data}, err
}

func (l memoryLink) write(_ context.Context, m Message) error {
	err := l.Send(m.Data)
	if errors.Is(err, memnet.ErrTooLarge) {
		return fmt.Errorf("%w: %w", ErrMessageSize, err)
	}
	return err
}

func (memoryLink) streams() int { return 1 }

type memoryAcceptor struct{ *memnet.Listener }

func (a memoryAcceptor) accept(ctx context.Context) (link, netip.AddrPort, error) {
	conn, err := a.Accept(ctx)
	if err != nil {
		return nil, netip.AddrPort{}, err
	}
	return memoryLink{Conn: conn}, conn.Remote(), nil
}

func dialMemory(from *memnet.Host, remote Address) (*Conn, error) {
	conn, err := from.Dial(remote.AddrPort)
	if err != nil {
		return nil, err
	}
	return newConn(memoryLink{Conn: conn}, Auto, remote.AddrPort), nil
}

func listenMemory(on *memnet.Host, local Address) (*Listener, error) {
	listener, err := on.Listen(local.AddrPort)
	if err != nil {
		return nil, err
	}
	return &Listener{acceptor: memoryAcceptor{Listener: listener}, address: local}, nil
}
