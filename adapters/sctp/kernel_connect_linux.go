//go:build !386

package sctp

import (
	"context"
	"encoding/binary"
	"errors"
	"net/netip"

	kernel "github.com/ishidawataru/sctp"
	"golang.org/x/sys/unix"
)

// These values are from linux/sctp.h.
const (
	futureAssociations  = 0   // SCTP_FUTURE_ASSOC
	stateEstablished    = 4   // SCTP_ESTABLISHED
	remoteUDPEncapsPort = 132 // SCTP_REMOTE_UDP_ENCAPS_PORT
)

func dialKernel(ctx context.Context, remote Address, overUDP bool) (link, error) {
	s, err := newSocket(remote.Addr())
	if err != nil {
		return nil, err
	}

	err = s.control(func(fd int) error { return startHandshake(fd, remote, overUDP) })
	if errors.Is(err, unix.EINPROGRESS) {
		err = s.whenWritable(ctx, handshakeResult)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return &kernelLink{socket: s}, nil
}

// startHandshake sends the INIT. It gives EINPROGRESS if the answer is still to come.
func startHandshake(fd int, remote Address, overUDP bool) error {
	if overUDP {
		if err := encapsulateInUDP(fd, remote.udp().Port()); err != nil {
			return err
		}
	}

	if remote.Addr().IsLoopback() {
		// The INIT of an unbound socket would offer the peer every address of the host.
		local := netip.AddrPortFrom(loopbackFor(remote.Addr()), 0)
		if err := bind(fd, local); err != nil {
			return err
		}
	}

	_, err := kernel.SCTPConnect(fd, kernelAddress(remote.AddrPort))
	return err
}

// handshakeResult gives EAGAIN while the handshake is under way, and then its outcome.
func handshakeResult(fd int) error {
	status, statusErr := kernel.NewSCTPConn(fd, nil).GetStatus()

	errno, err := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_ERROR)
	if err != nil {
		return err
	}
	if errno != 0 {
		return unix.Errno(errno)
	}

	if statusErr == nil && status.State < stateEstablished {
		return unix.EAGAIN
	}
	// Linux gives no status before the association is established, nor after it has ended.
	if statusErr != nil && !isReadable(fd) {
		return unix.EAGAIN
	}
	return nil
}

// isReadable reports whether a read would return at once, as it does when the peer has closed.
func isReadable(fd int) bool {
	ready, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN | unix.POLLRDHUP}}, 0)
	return err == nil && ready > 0
}

// encapsulateInUDP has the kernel send the next association's packets to a UDP port.
func encapsulateInUDP(fd int, port uint16) error {
	// The option is a struct sctp_udpencaps: an association id, an address and the
	// port, each aligned as a pointer is. The first two stay zero, which means any.
	const (
		sockaddrStorageSize = 128
		portOffset          = unix.SizeofPtr + sockaddrStorageSize
	)
	option := make([]byte, portOffset+unix.SizeofPtr)
	binary.BigEndian.PutUint16(option[portOffset:], port)
	return unix.SetsockoptString(fd, kernel.SOL_SCTP, remoteUDPEncapsPort, string(option))
}

// loopbackFor returns the loopback address in the family of the peer.
func loopbackFor(peer netip.Addr) netip.Addr {
	if peer.Unmap().Is4() {
		return netip.AddrFrom4([4]byte{127, 0, 0, 1})
	}
	return netip.IPv6Loopback()
}

func bind(fd int, local netip.AddrPort) error {
	return kernel.SCTPBind(fd, kernelAddress(local), kernel.SCTP_BINDX_ADD_ADDR)
}

// A kernelAcceptor is a listening socket of the kernel's.
type kernelAcceptor struct{ socket }

// listenKernel also returns the address that it has bound, with the port filled in.
func listenKernel(local Address) (acceptor, Address, error) {
	s, err := newSocket(local.Addr())
	if err != nil {
		return nil, local, err
	}

	err = s.control(func(fd int) error {
		if err := bind(fd, local.AddrPort); err != nil {
			return err
		}
		bound, err := unix.Getsockname(fd)
		if err != nil {
			return err
		}
		local.AddrPort = netip.AddrPortFrom(local.Addr(), addrPort(bound).Port())
		return unix.Listen(fd, unix.SOMAXCONN)
	})
	if err != nil {
		return nil, local, errors.Join(err, s.Close())
	}
	return kernelAcceptor{socket: s}, local, nil
}

func (a kernelAcceptor) accept(ctx context.Context) (link, netip.AddrPort, error) {
	var accepted int
	var remote unix.Sockaddr
	err := a.whenReadable(ctx, func(fd int) error {
		for {
			var err error
			accepted, remote, err = unix.Accept4(fd, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
			// ECONNABORTED is a peer that gave up while it was queued. Another may be behind it.
			if !errors.Is(err, unix.ECONNABORTED) {
				return err
			}
		}
	})
	if err != nil {
		return nil, netip.AddrPort{}, err
	}

	s, err := socketFromFD(accepted)
	return &kernelLink{socket: s}, addrPort(remote), err
}
