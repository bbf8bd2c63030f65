package pcap

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

const (
	udpHeaderOctets = 8
	// linkTypeUserUDP is the user link type that srsRAN gives to bare UDP datagrams.
	linkTypeUserUDP layers.LinkType = 149
)

// An envelope is a frame, opened as far as the formats have their framing in common.
type envelope struct {
	frame
	// exported is set for link type 252.
	exported exportedPDU
	// datagram is the payload of a UDP datagram, however that is carried, or nil.
	datagram                    []byte
	sourcePort, destinationPort uint16
	isSCTP                      bool
}

func open(from frame) envelope {
	e := envelope{frame: from}
	switch from.linkType {
	case linkTypeUserUDP:
		e.openDatagram(from.data)
	case linkTypeExportedPDU:
		e.exported = parseExportedPDU(from.data)
		if string(e.exported.dissector) == dissectorUDP {
			e.openDatagram(e.exported.pdu)
		}
	case layers.LinkTypeIPv4, layers.LinkTypeIPv6:
		e.openPacket(layers.LinkTypeRaw) // gopacket has no decoder for these two
	default:
		e.openPacket(from.linkType)
	}
	return e
}

// openDatagram takes a UDP header, and ignores its length, which is made up where there is no network.
func (e *envelope) openDatagram(datagram []byte) {
	if len(datagram) < udpHeaderOctets {
		return
	}
	e.sourcePort = binary.BigEndian.Uint16(datagram)
	e.destinationPort = binary.BigEndian.Uint16(datagram[2:])
	e.datagram = datagram[udpHeaderOctets:]
}

// openPacket takes a frame that was captured on a network interface.
func (e *envelope) openPacket(linkType layers.LinkType) {
	packet := gopacket.NewPacket(e.data, linkType, gopacket.DecodeOptions{Lazy: true, NoCopy: true})
	switch transport := packet.TransportLayer().(type) {
	case *layers.UDP:
		e.sourcePort = uint16(transport.SrcPort)
		e.destinationPort = uint16(transport.DstPort)
		e.datagram = transport.Payload
	case *layers.SCTP:
		e.isSCTP = true
	}
}

func (e *envelope) hasPort(port uint16) bool {
	return e.sourcePort == port || e.destinationPort == port
}
