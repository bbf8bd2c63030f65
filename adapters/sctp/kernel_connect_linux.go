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

// From linux/sctp.h.
const (
	established         = 4   // SCTP_ESTABLISHED
	remoteUDPEncapsPort = 132 // SCTP_REMOTE_UDP_ENCAPS_PORT
)

// encapsulate has the kernel send the next association's packets to a UDP port.
func encapsulate(fd int, port uint16) error {
	// struct sctp_udpencaps: an association id, a wildcard sockaddr_storage, the port.
	const portAt = unix.SizeofPtr + 128
	option := make([]byte, portAt+unix.SizeofPtr)
	binary.BigEndian.PutUint16(option[portAt:], port)
	return unix.SetsockoptString(fd, kernel.SOL_SCTP, remoteUDPEncapsPort, string(option))
}

func dialKernel(ctx context.Context, remote Address, overUDP bool) (link, error) {
	s, err := newSocket(remote.Addr())
	if err != nil {
		return nil, err
	}
	err = s.control(func(fd int) error {
		var err error
		if overUDP {
			err = encapsulate(fd, remote.udp().Port())
		}
		if err == nil && remote.Addr().IsLoopback() {
			// Unbound, the INIT would offer the peer every address of the host.
			err = kernel.SCTPBind(fd, kernelAddress(netip.AddrPortFrom(loopback(remote.Addr()), 0)), kernel.SCTP_BINDX_ADD_ADDR)
		}
		if err == nil {
			_, err = kernel.SCTPConnect(fd, kernelAddress(remote.AddrPort))
		}
		return err
	})
	if errors.Is(err, unix.EINPROGRESS) {
		err = s.whenWritable(ctx, connected)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return &kernelLink{socket: s}, nil
}

func loopback(like netip.Addr) netip.Addr {
	if like.Unmap().Is4() {
		return netip.AddrFrom4([4]byte{127, 0, 0, 1})
	}
	return netip.IPv6Loopback()
}

// connected gives EAGAIN while the handshake is under way.
func connected(fd int) error {
	status, statusErr := kernel.NewSCTPConn(fd, nil).GetStatus()
	if failure, err := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_ERROR); err != nil {
		return err
	} else if failure != 0 {
		return unix.Errno(failure)
	}
	if statusErr == nil && status.State < established {
		return unix.EAGAIN
	}
	return nil
}

type kernelAcceptor struct{ socket }

func listenKernel(local Address) (acceptor, Address, error) {
	s, err := newSocket(local.Addr())
	if err != nil {
		return nil, local, err
	}
	err = s.control(func(fd int) error {
		if err := kernel.SCTPBind(fd, kernelAddress(local.AddrPort), kernel.SCTP_BINDX_ADD_ADDR); err != nil {
			return err
		}
		bound, err := unix.Getsockname(fd)
		local.AddrPort = netip.AddrPortFrom(local.Addr(), addrPort(bound).Port())
		return errors.Join(err, unix.Listen(fd, unix.SOMAXCONN))
	})
	if err != nil {
		return nil, local, errors.Join(err, s.Close())
	}
	return kernelAcceptor{s}, local, nil
}

func (a kernelAcceptor) accept(ctx context.Context) (link, netip.AddrPort, error) {
	var accepted int
	var remote unix.Sockaddr
	err := a.whenReadable(ctx, func(fd int) (err error) {
		for err = unix.ECONNABORTED; errors.Is(err, unix.ECONNABORTED); {
			accepted, remote, err = unix.Accept4(fd, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
		}
		return err
	})
	if err != nil {
		return nil, netip.AddrPort{}, err
	}
	s, err := adopt(accepted)
	return &kernelLink{socket: s}, addrPort(remote), err
}
