package sctp

import (
	"context"
	"fmt"
	"io"
	"net/netip"
)

// A Listener accepts associations.
type Listener struct {
	acceptor acceptor
	mode     Mode
	protocol uint32
	address  Address
}

// An acceptor is the listening socket of either implementation.
type acceptor interface {
	accept(context.Context) (link, netip.AddrPort, error)
	io.Closer
}

// Listen opens a listener.
func Listen(local Address, config Config) (*Listener, error) {
	if config.Memory != nil {
		return listenMemory(local, config)
	}
	mode, log := config.resolve()
	listen := listenKernel
	if mode == UDP {
		listen = listenUDP
	}

	acceptor, bound, err := listen(local)
	if err != nil {
		return nil, fmt.Errorf("listen on %s by %s: %w", local, mode.Describe(), err)
	}

	if mode == UDP {
		log = log.WithField("udpPort", bound.UDPPort)
	}
	log.Infof("listening on %s by %s", bound, mode.Describe())
	return &Listener{acceptor: acceptor, mode: mode, protocol: config.protocol(), address: bound}, nil
}

// Accept waits for the next association. One goroutine at a time may call it.
func (l *Listener) Accept(ctx context.Context) (*Conn, error) {
	link, remote, err := l.acceptor.accept(ctx)
	if err != nil {
		return nil, err
	}
	return newConn(link, l.mode, l.protocol, remote), nil
}

// Address returns what to dial.
func (l *Listener) Address() Address { return l.address }

// Mode returns the implementation in use, which is never Auto.
func (l *Listener) Mode() Mode { return l.mode }

// Close stops listening. Accepted associations go on.
func (l *Listener) Close() error { return l.acceptor.Close() }
