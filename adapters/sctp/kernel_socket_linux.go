//go:build !386

package sctp

import (
	"context"
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"os"
	"syscall"

	kernel "github.com/ishidawataru/sctp"
	"golang.org/x/sys/unix"
)

const (
	// streams is how many are offered each way.
	streams = 1024
	// maxSegment keeps DATA chunks small on loopback too, where a peer that
	// runs SCTP over UDP could not otherwise take them.
	maxSegment = 1400
)

// KernelAvailable reports whether the kernel has SCTP.
func KernelAvailable() bool {
	s, err := newSocket(netip.IPv4Unspecified())
	return err == nil && s.Close() == nil
}

// A socket is non-blocking and known to Go's poller, which gives it the deadlines
// that the library's own calls lack, and spares an OS thread.
type socket struct {
	*os.File
	raw syscall.RawConn
}

func newSocket(address netip.Addr) (socket, error) {
	family := unix.AF_INET6
	if address.Unmap().Is4() {
		family = unix.AF_INET
	}
	fd, err := unix.Socket(family, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, unix.IPPROTO_SCTP)
	if errors.Is(err, unix.EPROTONOSUPPORT) || errors.Is(err, unix.ESOCKTNOSUPPORT) {
		return socket{}, ErrNoKernelSCTP
	} else if err != nil {
		return socket{}, err
	}
	options := kernel.NewSCTPConn(fd, nil)
	err = errors.Join(
		options.SetInitMsg(streams, streams, 0, 0),
		options.SubscribeEvents(kernel.SCTP_EVENT_DATA_IO),
		options.SetWriteBuffer(MaxMessage),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1),
		unix.SetsockoptInt(fd, kernel.SOL_SCTP, kernel.SCTP_NODELAY, 1),
		unix.SetsockoptString(fd, kernel.SOL_SCTP, kernel.SCTP_MAXSEG, string(binary.NativeEndian.AppendUint32(make([]byte, 4), maxSegment))),
	)
	if err != nil {
		return socket{}, errors.Join(err, unix.Close(fd))
	}
	return adopt(fd)
}

func adopt(fd int) (socket, error) {
	file := os.NewFile(uintptr(fd), "sctp")
	raw, err := file.SyscallConn()
	return socket{file, raw}, err
}

func (s socket) control(call func(fd int) error) (err error) {
	if closed := s.raw.Control(func(fd uintptr) { err = call(int(fd)) }); closed != nil {
		return closed
	}
	return err
}

// whenReadable and whenWritable repeat a call until it no longer gives EAGAIN.
func (s socket) whenReadable(ctx context.Context, call func(fd int) error) error {
	return interruptible(ctx, s.SetReadDeadline, func() error { return poll(s.raw.Read, call) })
}

func (s socket) whenWritable(ctx context.Context, call func(fd int) error) error {
	return interruptible(ctx, s.SetWriteDeadline, func() error { return poll(s.raw.Write, call) })
}

func poll(wait func(func(uintptr) bool) error, call func(fd int) error) (err error) {
	if wait(func(fd uintptr) bool {
		for err = unix.EINTR; errors.Is(err, unix.EINTR); {
			err = call(int(fd))
		}
		return !errors.Is(err, unix.EAGAIN)
	}) != nil {
		return net.ErrClosed // or a deadline, which interruptible reports
	}
	return err
}

func kernelAddress(a netip.AddrPort) *kernel.SCTPAddr {
	return &kernel.SCTPAddr{IPAddrs: []net.IPAddr{{IP: a.Addr().AsSlice(), Zone: a.Addr().Zone()}}, Port: int(a.Port())}
}

func addrPort(address unix.Sockaddr) netip.AddrPort {
	switch a := address.(type) {
	case *unix.SockaddrInet4:
		return netip.AddrPortFrom(netip.AddrFrom4(a.Addr), uint16(a.Port))
	case *unix.SockaddrInet6:
		return netip.AddrPortFrom(netip.AddrFrom16(a.Addr).Unmap(), uint16(a.Port))
	}
	return netip.AddrPort{}
}
