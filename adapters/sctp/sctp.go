// Package sctp carries whole messages over SCTP: the kernel's where there is
// one, and otherwise SCTP over UDP (RFC 6951), which runs anywhere.
//
// Most users need [Dial] or [Listen] with an [Address] and the zero [Config], and then
// [Conn.Send] and [Conn.Receive].
package sctp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/memnet"
)

const (
	// NGAPPort is where an AMF listens (TS 38.412 §7).
	NGAPPort = 38412
	// NGAPProtocol is the payload protocol identifier (PPID) of NGAP.
	NGAPProtocol = 60
	// F1APPort is where a gNB-CU listens (TS 38.472 §7).
	F1APPort = 38472
	// F1APProtocol is the PPID of F1AP.
	F1APProtocol = 62
	// DefaultUDPPort is the usual port of SCTP over UDP.
	DefaultUDPPort = 9899
	// MaxMessage is the largest message in octets. It leaves room for the longest
	// lists that NGAP allows.
	MaxMessage = 2 << 20
)

var (
	// ErrNoKernelSCTP reports that the kernel was chosen and has no SCTP.
	ErrNoKernelSCTP = errors.New("this kernel has no SCTP")
	// ErrMessageSize reports a message that is empty, over MaxMessage, or larger than the
	// kernel lets the send buffer be. After a Write that gives it, nothing has been sent
	// and the association is still usable.
	ErrMessageSize = errors.New("bad message size")
)

// An Address is an SCTP endpoint.
type Address struct {
	netip.AddrPort
	// UDPPort is where SCTP over UDP is sent. Zero is DefaultUDPPort, except that
	// listening on SCTP port 0 picks both ports.
	UDPPort uint16
}

// udp returns the UDP endpoint that carries the SCTP packets.
func (a Address) udp() netip.AddrPort {
	if a.Port() == 0 {
		return netip.AddrPortFrom(a.Addr(), a.UDPPort)
	}
	return netip.AddrPortFrom(a.Addr(), cmp.Or(a.UDPPort, DefaultUDPPort))
}

// Config has the options of Dial and Listen. The zero value works.
type Config struct {
	Mode Mode
	// Protocol is the PPID of what [Conn.Send] writes. Zero is NGAPProtocol.
	Protocol uint32
	// Log, if set, is told which implementation is in use.
	Log logrus.FieldLogger
	// Memory puts this end on a network in memory, for the simulations of this module. Mode is then not used.
	//
	// Deprecated: Only nrcast's own simulations can make such a host.
	Memory *memnet.Host
}

func (c Config) protocol() uint32 { return cmp.Or(c.Protocol, NGAPProtocol) }

func (c Config) log() logrus.FieldLogger {
	if c.Log != nil {
		return c.Log
	}
	return &logrus.Logger{Out: io.Discard}
}

// resolve returns the mode to use in the place of Auto, and a log that gives the
// reason if that is not the kernel's SCTP.
func (c Config) resolve() (Mode, logrus.FieldLogger) {
	switch {
	case c.Mode != Auto:
		return c.Mode, c.log()
	case KernelAvailable():
		return Kernel, c.log()
	default:
		return UDP, c.log().WithField("reason", ErrNoKernelSCTP.Error())
	}
}

// Dial sets up an association. The context bounds the handshake, not the life of
// the association.
func Dial(ctx context.Context, remote Address, config Config) (*Conn, error) {
	if config.Memory != nil {
		return dialMemory(remote, config)
	}
	mode, log := config.resolve()
	link, err := dial(ctx, remote, mode)
	if err != nil {
		return nil, fmt.Errorf("connect to %s by %s: %w", remote, mode.Describe(), err)
	}
	log.Infof("connected to %s by %s", remote, mode.Describe())
	return newConn(link, mode, config.protocol(), remote.AddrPort), nil
}

func dial(ctx context.Context, remote Address, mode Mode) (link, error) {
	if mode == UDP {
		return dialUDP(ctx, remote)
	}
	return dialKernel(ctx, remote, mode == KernelUDP)
}
