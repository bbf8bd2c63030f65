package sctp

import (
	"net"
	"net/netip"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

const (
	maxDatagram = 65535
	// maxControl has room for the destination address of a datagram in both families.
	maxControl = 256
	// socketBuffer is the receive buffer to ask for. Getting less costs only retransmissions.
	socketBuffer = 4 << 20
)

// A path is the two ends of a datagram.
type path struct {
	remote netip.AddrPort
	// local is known only on a socket for which reportDestinations has worked.
	local netip.Addr
}

func localPort(socket *net.UDPConn) uint16 {
	address, _ := socket.LocalAddr().(*net.UDPAddr)
	return address.AddrPort().Port()
}

// reportDestinations has a socket on the wildcard address say at which address each
// datagram has arrived. A peer takes answers only from the address that it has dialled.
func reportDestinations(socket *net.UDPConn) {
	// A socket may lack one of the families, and Windows has neither option. The
	// routing table then chooses the source address.
	_ = ipv4.NewPacketConn(socket).SetControlMessage(ipv4.FlagDst, true)
	_ = ipv6.NewPacketConn(socket).SetControlMessage(ipv6.FlagDst, true)
}

// readPackets delivers the valid packets of a socket until a read fails.
func readPackets(socket *net.UDPConn, deliver func(packet, path)) error {
	buffer := make([]byte, maxDatagram)
	control := make([]byte, maxControl)
	for {
		n, controlSize, _, from, err := socket.ReadMsgUDPAddrPort(buffer, control)
		if err != nil {
			return err
		}
		if p := packet(buffer[:n]); p.valid() {
			deliver(p, path{remote: from, local: destinationIn(control[:controlSize])})
		}
	}
}

// destinationIn returns the address at which a datagram has arrived, or zero if its
// control messages do not have it.
func destinationIn(control []byte) netip.Addr {
	var destination net.IP
	var v4 ipv4.ControlMessage
	var v6 ipv6.ControlMessage
	if v4.Parse(control) == nil && v4.Dst != nil {
		destination = v4.Dst
	} else if v6.Parse(control) == nil {
		destination = v6.Dst
	}
	address, _ := netip.AddrFromSlice(destination)
	return address.Unmap()
}

// writePacket sends a packet to the remote end of a path, from its local end if the system lets it.
func writePacket(socket *net.UDPConn, p packet, along path) error {
	if along.local.IsValid() {
		if _, _, err := socket.WriteMsgUDPAddrPort(p, sourceControl(along.local), along.remote); err == nil {
			return nil
		}
	}
	_, err := socket.WriteToUDPAddrPort(p, along.remote)
	return err
}

// sourceControl returns the control message that sets the source address of a datagram.
func sourceControl(source netip.Addr) []byte {
	if source.Is4() {
		return (&ipv4.ControlMessage{Src: source.AsSlice()}).Marshal()
	}
	return (&ipv6.ControlMessage{Src: source.AsSlice()}).Marshal()
}
