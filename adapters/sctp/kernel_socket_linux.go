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
	// offeredStreams is how many streams the INIT offers in each direction.
	offeredStreams = 1024
	// maxSegment keeps DATA chunks small on loopback too, where a peer that
	// runs SCTP over UDP could not otherwise take them.
	maxSegment = 1400
)

// KernelAvailable reports whether the kernel has SCTP.
func KernelAvailable() bool {
	s, err := newSocket(netip.IPv4Unspecified())
	if err != nil {
		return false
	}
	return s.Close() == nil
}

// A socket is a non-blocking SCTP socket that is registered with Go's poller. That
// gives it the deadlines which the library's own calls lack, and a blocked call
// holds no OS thread.
type socket struct {
	*os.File
	raw syscall.RawConn
}

// newSocket opens a one-to-one SCTP socket in the family of the address.
func newSocket(address netip.Addr) (socket, error) {
	family := unix.AF_INET6
	if address.Unmap().Is4() {
		family = unix.AF_INET
	}

	fd, err := unix.Socket(family, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, unix.IPPROTO_SCTP)
	if errors.Is(err, unix.EPROTONOSUPPORT) || errors.Is(err, unix.ESOCKTNOSUPPORT) {
		return socket{}, ErrNoKernelSCTP
	}
	if err != nil {
		return socket{}, err
	}

	if err := setOptions(fd); err != nil {
		return socket{}, errors.Join(err, unix.Close(fd))
	}
	return socketFromFD(fd)
}

func setOptions(fd int) error {
	// SCTP_MAXSEG takes a struct sctp_assoc_value: an association id, then the value.
	segmentSize := binary.NativeEndian.AppendUint32(nil, futureAssociations)
	segmentSize = binary.NativeEndian.AppendUint32(segmentSize, maxSegment)

	conn := kernel.NewSCTPConn(fd, nil)
	return errors.Join(
		conn.SetInitMsg(offeredStreams, offeredStreams, 0, 0),
		conn.SubscribeEvents(kernel.SCTP_EVENT_DATA_IO),
		growSendBuffer(fd),
		watchForDeadPeers(fd),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1),
		unix.SetsockoptInt(fd, kernel.SOL_SCTP, kernel.SCTP_NODELAY, 1),
		unix.SetsockoptString(fd, kernel.SOL_SCTP, kernel.SCTP_MAXSEG, string(segmentSize)),
	)
}

// growSendBuffer asks for room for the largest message, as the kernel takes only those that
// fit whole. A process without CAP_NET_ADMIN gets no more than net.core.wmem_max.
func growSendBuffer(fd int) error {
	if unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_SNDBUFFORCE, MaxMessage) == nil {
		return nil
	}
	return unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_SNDBUF, MaxMessage)
}

// socketFromFD takes over a non-blocking file descriptor.
func socketFromFD(fd int) (socket, error) {
	file := os.NewFile(uintptr(fd), "sctp")
	raw, err := file.SyscallConn()
	return socket{File: file, raw: raw}, err
}

// control runs a call on the file descriptor, which stays open meanwhile.
func (s socket) control(call func(fd int) error) error {
	var callErr error
	err := s.raw.Control(func(fd uintptr) { callErr = call(int(fd)) })
	if err != nil {
		return err
	}
	return callErr
}

// whenReadable repeats a call each time the socket becomes readable, until the call
// gives something other than EAGAIN.
func (s socket) whenReadable(ctx context.Context, call func(fd int) error) error {
	return interruptible(ctx, s.SetReadDeadline, func() error { return poll(s.raw.Read, call) })
}

// whenWritable is the same as whenReadable, but waits until the socket is writable.
func (s socket) whenWritable(ctx context.Context, call func(fd int) error) error {
	return interruptible(ctx, s.SetWriteDeadline, func() error { return poll(s.raw.Write, call) })
}

// poll runs a call under wait, which is the Read or Write method of a syscall.RawConn.
func poll(wait func(func(fd uintptr) (done bool)) error, call func(fd int) error) error {
	var callErr error
	err := wait(func(fd uintptr) bool {
		for {
			callErr = call(int(fd))
			if !errors.Is(callErr, unix.EINTR) {
				return !errors.Is(callErr, unix.EAGAIN)
			}
		}
	})
	if err != nil {
		// The only other cause is a deadline, for which interruptible gives the context's error.
		return net.ErrClosed
	}
	return callErr
}

func kernelAddress(a netip.AddrPort) *kernel.SCTPAddr {
	ip := net.IPAddr{IP: a.Addr().AsSlice(), Zone: a.Addr().Zone()}
	return &kernel.SCTPAddr{IPAddrs: []net.IPAddr{ip}, Port: int(a.Port())}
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
