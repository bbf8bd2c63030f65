package pcap

import (
	"bytes"
	"encoding/binary"

	"github.com/gopacket/gopacket/layers"

	"github.com/nrcast/nrcast/rrc"
)

// Wireshark takes a MAC PDU of NR or LTE after a context. That starts with the radio
// type, the direction and the kind of RNTI.
const (
	macFixedOctets = 3

	macFDD      = 1
	macTDD      = 2
	macDownlink = 1

	macNoRNTI = 0
	macPRNTI  = 1
	macSIRNTI = 4
)

// Tagged fields follow, the last of which is the PDU. A tag has no length after it.
const (
	macTagPayload       = 1
	macTagRNTI          = 2
	macTagUEID          = 3
	macTagFrameSubframe = 4
)

var unknownMACContext = traffic{
	name:      "broadcasts with an unknown MAC context",
	whyUnread: "the context before the MAC PDU has a field that is not known",
}

// A macDialect is where MAC-NR and MAC-LTE differ in their framing.
type macDialect struct {
	// signature precedes the context in a UDP datagram.
	signature string
	// framedDissector and udpDissector name the context without and with the signature in an exported PDU.
	framedDissector, udpDissector string
	// linkType is the user link type that srsRAN gives to frames that start with the context.
	linkType layers.LinkType
	// readField takes a field that only this dialect has. It returns the field's length, or false.
	readField func(pdu *macPDU, tag byte, field []byte) (octets int, ok bool)
}

// A macPDU is a transport block with what its context says.
type macPDU struct {
	isDownlink bool
	rntiType   byte

	sfn            int
	subframe, slot rrc.Optional[int] // within the frame
	carrier        byte
	failedCRC      bool
	isNBIoT        bool

	// payload is nil if the context does not lead up to it.
	payload []byte
}

// parse reads a frame into pdu, and reports false if it is not of the dialect.
func (d *macDialect) parse(in *envelope, pdu *macPDU) bool {
	framed := d.unwrap(in)
	if len(framed) < macFixedOctets || (framed[0] != macFDD && framed[0] != macTDD) || framed[1] > macDownlink {
		return false
	}

	*pdu = macPDU{isDownlink: framed[1] == macDownlink, rntiType: framed[2]}
	for rest := framed[macFixedOctets:]; len(rest) > 0; {
		tag := rest[0]
		rest = rest[1:]
		if tag == macTagPayload {
			pdu.payload = rest
			break
		}
		octets, ok := d.read(pdu, tag, rest)
		if !ok {
			break
		}
		rest = rest[octets:]
	}
	return true
}

// unwrap returns the context and the PDU, or nil.
func (d *macDialect) unwrap(in *envelope) []byte {
	signed := in.datagram
	switch {
	case in.linkType == d.linkType:
		return in.data
	case string(in.exported.dissector) == d.framedDissector:
		return in.exported.pdu
	case string(in.exported.dissector) == d.udpDissector:
		signed = in.exported.pdu
	}
	if framed, found := bytes.CutPrefix(signed, []byte(d.signature)); found {
		return framed
	}
	return nil
}

// read takes the field that rest starts with, and returns its length.
func (d *macDialect) read(pdu *macPDU, tag byte, rest []byte) (octets int, ok bool) {
	const (
		commonOctets = 2
		subframeBits = 4
		siRNTI       = 0xffff
	)
	if tag != macTagRNTI && tag != macTagUEID && tag != macTagFrameSubframe {
		return d.readField(pdu, tag, rest)
	}
	if len(rest) < commonOctets {
		return 0, false
	}

	value := int(binary.BigEndian.Uint16(rest))
	switch {
	case tag == macTagFrameSubframe:
		pdu.sfn = value >> subframeBits
		pdu.subframe = rrc.Some(value % (1 << subframeBits))
	case tag == macTagRNTI && value == siRNTI:
		pdu.rntiType = macSIRNTI // some versions of OpenAirInterface call every RNTI a C-RNTI
	}
	return commonOctets, true
}

// traffic says what the PDU is, by its context alone.
func (p *macPDU) traffic() traffic {
	switch {
	case !p.isDownlink:
		return signalling
	case p.rntiType == macNoRNTI:
		return mib
	case p.rntiType == macPRNTI:
		return paging
	case p.rntiType != macSIRNTI:
		return signalling
	case p.payload == nil:
		return unknownMACContext
	}
	return systemInformation
}
