package sctp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/netip"

	"github.com/nrcast/nrcast/internal/memnet"
)

// A memoryLink is an association on a network in memory.
type memoryLink struct{ *memnet.Conn }

func (l memoryLink) read(ctx context.Context) (Message, error) {
	m, err := l.ReceiveMessage(ctx)
	return Message(m), err
}

func (l memoryLink) write(_ context.Context, m Message) error {
	err := l.SendMessage(memnet.Message(m))
	if errors.Is(err, memnet.ErrTooLarge) {
		return fmt.Errorf("%w: %w", ErrMessageSize, err)
	}
	return err
}

func (memoryLink) streams() int { return math.MaxUint16 }

type memoryAcceptor struct{ *memnet.Listener }

func (a memoryAcceptor) accept(ctx context.Context) (link, netip.AddrPort, error) {
	conn, err := a.Accept(ctx)
	if err != nil {
		return nil, netip.AddrPort{}, err
	}
	return memoryLink{Conn: conn}, conn.Remote(), nil
}

func dialMemory(remote Address, config Config) (*Conn, error) {
	conn, err := config.Memory.Dial(remote.AddrPort)
	if err != nil {
		return nil, err
	}
	return newConn(memoryLink{Conn: conn}, Auto, config.protocol(), remote.AddrPort), nil
}

func listenMemory(local Address, config Config) (*Listener, error) {
	listener, err := config.Memory.Listen(local.AddrPort)
	if err != nil {
		return nil, err
	}
	return &Listener{acceptor: memoryAcceptor{Listener: listener}, protocol: config.protocol(), address: local}, nil
}
