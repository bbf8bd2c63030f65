// Package macnr writes MAC-NR captures for tests, framed as OCUDU frames them.
package macnr

import (
	"bytes"
	"encoding/binary"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A Framing is a value of OCUDU's mac_type.
type Framing int

const (
	// Framed is dlt: the context and the PDU alone. Wireshark 4.0 cannot read it.
	Framed Framing = iota
	// UDP is udp: the same in a datagram, which Wireshark reads with the heuristic mac_nr_udp.
	UDP
)

// An RNTIType says whom a PDU is for.
type RNTIType int

// The SI-RNTI, the P-RNTI and a C-RNTI.
const (
	SystemInformation RNTIType = iota
	Paging
	Dedicated
)

// A PDU is a downlink transport block.
type PDU struct {
	Time          time.Time
	SFN, Subframe int
	// Slot, the number of the slot in its frame, is written in place of Subframe if it is present.
	Slot     rrc.Optional[int]
	RNTIType RNTIType
	Payload  []byte
}

// Capture returns a pcap file with the PDUs.
func Capture(framing Framing, pdus []PDU) []byte {
	const (
		linkTypeExportedPDU = 252
		snapLength          = 0xffffffff
	)
	var file bytes.Buffer
	writer := pcapgo.NewWriter(&file)
	_ = writer.WriteFileHeader(snapLength, linkTypeExportedPDU) // A buffer takes everything.
	for _, pdu := range pdus {
		packet := pdu.packet(framing)
		info := gopacket.CaptureInfo{Timestamp: pdu.Time, Length: len(packet), CaptureLength: len(packet)}
		_ = writer.WritePacket(info, packet)
	}
	return file.Bytes()
}

// packet returns an exported PDU: a tag with the dissector's name, the end of the tags, and the rest.
func (p PDU) packet(framing Framing) []byte {
	const endOfTags = "\x00\x00\x00\x00"
	if framing == Framed {
		return append([]byte("\x00\x0c\x00\x10mac-nr-framed\x00\x00\x00"+endOfTags), p.withContext()...)
	}

	const udpHeaderOctets = 8
	payload := p.UDPPayload()
	packet := []byte("\x00\x0c\x00\x04udp\x00" + endOfTags)
	packet = append(packet, 0xbe, 0xef, 0xde, 0xad) // the ports
	packet = binary.BigEndian.AppendUint16(packet, uint16(udpHeaderOctets+len(payload)))
	packet = append(packet, 0, 0) // no checksum
	return append(packet, payload...)
}

// UDPPayload returns the PDU as a gNB sends it to Wireshark over a network.
func (p PDU) UDPPayload() []byte { return append([]byte("mac-nr"), p.withContext()...) }

// The values in Wireshark's context of a MAC PDU.
const (
	fdd      = 1
	downlink = 1

	pRNTI  = 1
	cRNTI  = 3
	siRNTI = 4

	tagPayload       = 1
	tagRNTI          = 2
	tagUEID          = 3
	tagFrameSubframe = 4
	tagPHRType2      = 5
	tagHARQID        = 6
	tagFrameSlot     = 7
)

func (p PDU) withContext() []byte {
	context := []byte{fdd, downlink}
	switch p.RNTIType {
	case SystemInformation:
		context = append(context, siRNTI, tagRNTI, 0xff, 0xff)
	case Paging:
		context = append(context, pRNTI, tagRNTI, 0xff, 0xfe)
	case Dedicated:
		context = append(context, cRNTI, tagRNTI, 0x46, 0x01)
	}
	context = append(context, tagUEID, 0, 0, tagHARQID, 0, tagPHRType2, 0)

	if p.Slot.Present {
		context = binary.BigEndian.AppendUint16(append(context, tagFrameSlot), uint16(p.SFN))
		context = binary.BigEndian.AppendUint16(context, uint16(p.Slot.Value))
	} else {
		context = binary.BigEndian.AppendUint16(append(context, tagFrameSubframe), uint16(p.SFN<<4|p.Subframe))
	}
	return append(append(context, tagPayload), p.Payload...)
}

// LikeOCUDU returns what OCUDU would record of the air, whose slot 0 is at start: a cell's
// SIB1 when it changes and every SI message, padded with zeros and without slot numbers.
func LikeOCUDU(start time.Time, scs rrc.SubcarrierSpacing, air []plugin.Transmission) []PDU {
	const paddingOctets = 5
	var pdus []PDU
	lastSIB1 := map[rrc.CGI][]byte{}
	for _, tx := range air {
		isNewSIB1 := tx.Channel == rrc.ChannelSIB1 && !bytes.Equal(tx.Payload, lastSIB1[tx.Cell])
		if isNewSIB1 {
			lastSIB1[tx.Cell] = tx.Payload
		} else if tx.Channel != rrc.ChannelSI {
			continue
		}

		sfn, slot := scs.SFN(tx.Slot)
		pdus = append(pdus, PDU{
			Time:     start.Add(scs.Duration(tx.Slot)),
			SFN:      sfn,
			Subframe: int(scs.Duration(rrc.Slot(slot)).Milliseconds()),
			Payload:  append(bytes.Clone(tx.Payload), make([]byte, paddingOctets)...),
		})
	}
	return pdus
}
