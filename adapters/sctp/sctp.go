// Package sctp carries whole messages over SCTP: the kernel's where there is
// one, and otherwise SCTP over UDP (RFC 6951), which runs anywhere.
package sctp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"

	"github.com/sirupsen/logrus"
)

const (
	// NGAPPort is where an AMF listens (TS 38.412 §7).
	NGAPPort = 38412
	// NGAPProtocol is the PPID of NGAP.
	NGAPProtocol = 60
	// DefaultUDPPort is the usual port of SCTP over UDP.
	DefaultUDPPort = 9899
	// MaxMessage leaves room for the largest lists that NGAP allows.
	MaxMessage = 2 << 20
)

var (
	// ErrNoKernelSCTP reports that the kernel was chosen and has no SCTP.
	ErrNoKernelSCTP = errors.New("this kernel has no SCTP")
	// ErrMessageSize reports a message that is empty or over MaxMessage.
	ErrMessageSize = errors.New("bad message size")
)

// A Mode chooses the implementation of SCTP.
type Mode uint8

const (
	// Auto is Kernel where that has SCTP, and UDP elsewhere.
	Auto Mode = iota
	// Kernel is the kernel's SCTP. A listener also takes UDP peers, on the port
	// in the sysctl net.sctp.udp_port.
	Kernel
	// UDP is SCTP over UDP in this process.
	UDP
	// KernelUDP has the kernel dial a UDP peer. It needs net.sctp.udp_port too.
	KernelUDP
)

var modeNames = []string{"auto", "kernel", "udp", "kernel-udp"}

func (m Mode) String() string { return modeNames[min(m, KernelUDP)] }

// MarshalText returns the mode's name.
func (m Mode) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads a mode's name.
func (m *Mode) UnmarshalText(text []byte) error {
	index := slices.Index(modeNames, string(text))
	if index < 0 {
		return fmt.Errorf("unknown SCTP mode %q: use auto, kernel, udp or kernel-udp", text)
	}
	*m = Mode(index)
	return nil
}

// Describe says in words what the mode runs on.
func (m Mode) Describe() string {
	return [...]string{"SCTP", "kernel SCTP", "SCTP over UDP (RFC 6951)", "kernel SCTP over UDP (RFC 6951)"}[min(m, KernelUDP)]
}

// An Address is an SCTP endpoint.
type Address struct {
	netip.AddrPort
	// UDPPort is where SCTP over UDP is sent. Zero is DefaultUDPPort, except that
	// listening on SCTP port 0 picks both ports.
	UDPPort uint16
}

func (a Address) udp() netip.AddrPort {
	if a.Port() == 0 {
		return netip.AddrPortFrom(a.Addr(), a.UDPPort)
	}
	return netip.AddrPortFrom(a.Addr(), cmp.Or(a.UDPPort, DefaultUDPPort))
}

// Config has the options of Dial and Listen. The zero value works.
type Config struct {
	Mode Mode
	// Log, if set, is told which implementation is in use.
	Log logrus.FieldLogger
}

func (c Config) log() logrus.FieldLogger {
	if c.Log != nil {
		return c.Log
	}
	return &logrus.Logger{Out: io.Discard}
}

func (c Config) resolve() (Mode, logrus.FieldLogger) {
	switch {
	case c.Mode != Auto:
		return c.Mode, c.log()
	case KernelAvailable():
		return Kernel, c.log()
	}
	return UDP, c.log().WithField("reason", ErrNoKernelSCTP.Error())
}

// Dial sets up an association. The context bounds only that.
func Dial(ctx context.Context, remote Address, config Config) (*Conn, error) {
	mode, log := config.resolve()
	var link link
	var err error
	if mode == UDP {
		link, err = dialUDP(ctx, remote)
	} else {
		link, err = dialKernel(ctx, remote, mode == KernelUDP)
	}
	if err != nil {
		return nil, fmt.Errorf("connect to %s by %s: %w", remote, mode.Describe(), err)
	}
	log.Infof("connected to %s by %s", remote, mode.Describe())
	return newConn(link, mode, remote.AddrPort), nil
}

// A Listener accepts associations.
type Listener struct {
	acceptor acceptor
	mode     Mode
	address  Address
}

type acceptor interface {
	accept(context.Context) (link, netip.AddrPort, error)
	io.Closer
}

// Listen opens a listener.
func Listen(local Address, config Config) (*Listener, error) {
	mode, log := config.resolve()
	l := &Listener{mode: mode}
	var err error
	if mode == UDP {
		l.acceptor, l.address, err = listenUDP(local)
	} else {
		l.acceptor, l.address, err = listenKernel(local)
	}
	if err != nil {
		return nil, fmt.Errorf("listen on %s by %s: %w", local, mode.Describe(), err)
	}
	if mode == UDP {
		log = log.WithField("udpPort", l.address.UDPPort)
	}
	log.Infof("listening on %s by %s", l.address, mode.Describe())
	return l, nil
}

// Accept waits for the next association. One goroutine at a time may call it.
func (l *Listener) Accept(ctx context.Context) (*Conn, error) {
	link, remote, err := l.acceptor.accept(ctx)
	if err != nil {
		return nil, err
	}
	return newConn(link, l.mode, remote), nil
}

// Address returns what to dial.
func (l *Listener) Address() Address { return l.address }

// Mode returns the implementation in use, which is never Auto.
func (l *Listener) Mode() Mode { return l.mode }

// Close stops listening. Accepted associations go on.
func (l *Listener) Close() error { return l.acceptor.Close() }
