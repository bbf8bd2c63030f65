package pcap

import (
	"bytes"
	"encoding/binary"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/nrcast/nrcast/rrc"
)

// The context of a MAC PDU starts with the radio type, the direction and the kind of RNTI.
const (
	macFixedOctets = 3
	macDownlink    = 1
	macSIRNTI      = 4
)

// Tagged fields follow, the last of which is the PDU. A tag has no length after it.
const (
	macTagPayload       = 1
	macTagRNTI          = 2
	macTagUEID          = 3
	macTagFrameSubframe = 4
	macTagPHRType2      = 5
	macTagHARQID        = 6
	macTagFrameSlot     = 7
)

const (
	// macSignature precedes the context in a UDP datagram.
	macSignature    = "mac-nr"
	udpHeaderOctets = 8
	// linkTypeUserUDP is the user link type that srsRAN gives to bare UDP datagrams.
	linkTypeUserUDP layers.LinkType = 149
)

// A macPDU is a BCCH-DL-SCH message with the time that its context gives, if any.
type macPDU struct {
	sfn            int
	subframe, slot rrc.Optional[int] // within the frame
	payload        []byte
}

// macFieldOctets returns the length of a tagged field, or 0 if the tag is unknown.
func macFieldOctets(tag byte) int {
	switch tag {
	case macTagPHRType2, macTagHARQID:
		return 1
	case macTagRNTI, macTagUEID, macTagFrameSubframe:
		return 2
	case macTagFrameSlot:
		return 4
	}
	return 0
}

// parseMAC reads a context and its PDU. It reports false unless that is system information.
func parseMAC(framed []byte) (_ macPDU, ok bool) {
	if len(framed) < macFixedOctets || framed[1] != macDownlink || framed[2] != macSIRNTI {
		return macPDU{}, false
	}

	var pdu macPDU
	for rest := framed[macFixedOctets:]; len(rest) > 0; {
		tag := rest[0]
		rest = rest[1:]
		if tag == macTagPayload {
			pdu.payload = rest
			return pdu, true
		}

		length := macFieldOctets(tag)
		if length == 0 || length > len(rest) {
			break
		}
		pdu.readTime(tag, rest)
		rest = rest[length:]
	}
	return macPDU{}, false
}

// readTime takes the time from a field that has one.
func (p *macPDU) readTime(tag byte, field []byte) {
	const subframeBits = 4
	switch tag {
	case macTagFrameSubframe:
		both := int(binary.BigEndian.Uint16(field))
		p.sfn = both >> subframeBits
		p.subframe = rrc.Some(both % (1 << subframeBits))
	case macTagFrameSlot:
		p.sfn = int(binary.BigEndian.Uint16(field))
		p.slot = rrc.Some(int(binary.BigEndian.Uint16(field[2:])))
	}
}

// afterSignature returns the context and the PDU in the payload of a UDP datagram, or nil.
func afterSignature(payload []byte) []byte {
	if framed, found := bytes.CutPrefix(payload, []byte(macSignature)); found {
		return framed
	}
	return nil
}

// macInDatagram is afterSignature for a datagram with its header.
func macInDatagram(datagram []byte) []byte {
	return afterSignature(datagram[min(udpHeaderOctets, len(datagram)):])
}

// macInPacket is afterSignature for a packet that was captured on a network interface.
func macInPacket(linkType layers.LinkType, data []byte) []byte {
	if !bytes.Contains(data, []byte(macSignature)) {
		return nil // which spares decoding all other traffic
	}
	packet := gopacket.NewPacket(data, linkType, gopacket.DecodeOptions{Lazy: true, NoCopy: true})
	udp := packet.Layer(layers.LayerTypeUDP)
	if udp == nil {
		return nil
	}
	return afterSignature(udp.LayerPayload())
}

// An sfnClock counts subframes on through the wraps of the SFN, which come every 10.24 s.
type sfnClock struct {
	last   rrc.Optional[Subframe]
	lastAt time.Time
}

const (
	// maxDisorder is how far a record may be behind the one before, as when cells share a file.
	maxDisorder Subframe = 100
	// maxSilence keeps the count from overflowing on timestamps that make no sense.
	maxSilence = 30 * 24 * time.Hour
)

// count returns the subframe that has the given place in the SFN cycle. The
// timestamps say how many whole cycles have passed without a record.
func (c *sfnClock) count(inCycle Subframe, at time.Time) Subframe {
	now := inCycle
	if c.last.Present {
		step := (inCycle - c.last.Value%subframesPerCycle + subframesPerCycle) % subframesPerCycle
		if back := subframesPerCycle - step; back <= min(maxDisorder, c.last.Value) {
			step = -back
		}
		elapsed := Subframe(min(at.Sub(c.lastAt), maxSilence).Milliseconds())
		cycles := max(0, (elapsed-step+subframesPerCycle/2)/subframesPerCycle)
		now = c.last.Value + step + cycles*subframesPerCycle
	}
	c.last = rrc.Some(now)
	c.lastAt = at
	return now
}

// setTime gives a record the subframe and the slot of its PDU, as far as they are known and in range.
func (c *sfnClock) setTime(record *Record, pdu macPDU, scs rrc.SubcarrierSpacing) {
	slots := int(slotsPerSubframe(scs)) // 0 if the spacing is unknown
	subframe := pdu.subframe
	hasSlot := pdu.slot.Present && slots > 0
	if hasSlot {
		subframe = rrc.Some(pdu.slot.Value / slots)
	}
	if !subframe.Present || subframe.Value >= subframesPerFrame || pdu.sfn >= int(rrc.SFNCycle) {
		return
	}

	now := c.count(Subframe(pdu.sfn*subframesPerFrame+subframe.Value), record.Time)
	record.Subframe = rrc.Some(now)
	if hasSlot || slots == 1 {
		record.Slot = rrc.Some(rrc.Slot(now)*rrc.Slot(slots) + rrc.Slot(pdu.slot.Value%slots))
	}
}
