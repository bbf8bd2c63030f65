// Package ueransim is the air of UERANSIM: its radio link simulation (RLS) over UDP.
//
// Most users need [Listen], which gives a node a [Link] for [Link.Transmit] and [Link.Serve],
// or [Dial], which gives a phone a [Receiver]. Package live does both for its host.
//
// RLS has no frame numbers, and no channel for the Short Message or the MCCH. A
// [Receiver] therefore announces itself at the end of its heartbeats, where a stock
// gNB does not look, and a [Link] then sends it each transmission with its slot.
// Stock UEs, which are UERANSIM's own nr-ue, get only what they can read.
package ueransim

import (
	"bytes"
	"encoding/binary"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// Port is where stock UEs look for a cell.
const Port = 4997

const (
	heartbeatInterval = time.Second
	// peerTimeout is the silence after which either end takes the other for gone.
	peerTimeout = 3 * time.Second
	maxDatagram = 65535
)

// A messageType is the fifth octet of an RLS message.
type messageType byte

const (
	heartbeat       messageType = 4
	heartbeatAck    messageType = 5
	pduTransmission messageType = 6
)

// The layout of an RLS message, in octets. Numbers are big-endian.
const (
	// The header is a marker, the version, the type and the sender's id.
	marker        = 3
	versionOffset = 1
	typeOffset    = 4
	senderOffset  = 5
	headerSize    = 13

	// The body of a heartbeat is the UE's position, and that of its answer the signal strength.
	positionSize = 12
	signalSize   = 4

	// The body of a PDU transmission is the PDU's kind, id, channel and length, and then the PDU.
	kindRRC          = 1
	pduIDOffset      = 1
	pduChannelOffset = 5
	pduLengthOffset  = 9
	pduHeaderSize    = 13
)

// The channels of RLS that carry system information.
const (
	channelBCH   = 0
	channelDLSCH = 1
)

// What nrcast adds to RLS.
const (
	// announcement follows the body of a heartbeat or of its answer, to say that the
	// sender is nrcast. In a heartbeat, the identity of a cell may come after it.
	announcement     = "nrcast\x01"
	cellIdentitySize = 8

	// An extended channel has the number extendedChannels plus an rrc.Channel. Its PDUs
	// start with the slot.
	extendedChannels = 0x6e720000 // "nr" in ASCII
	slotSize         = 8

	// timingChannel is the extended channel for the node's own SIB1. A Receiver learns
	// the paging configuration from it when the SIB1 on the air is that of nr-gnb.
	timingChannel rrc.Channel = 0
)

// A version is UERANSIM's major, minor and patch number. Both ends have to use the
// same, so each end here adopts its peer's.
type version [3]byte

// defaultVersion is what a Receiver speaks until a cell has answered.
var defaultVersion = version{3, 3, 0}

// A message is one datagram of RLS.
type message struct {
	version version
	kind    messageType
	sender  uint64 // a random id
	body    []byte
}

func parseMessage(datagram []byte) (message, bool) {
	if len(datagram) < headerSize || datagram[0] != marker {
		return message{}, false
	}
	return message{
		version: version(datagram[versionOffset:typeOffset]),
		kind:    messageType(datagram[typeOffset]),
		sender:  binary.BigEndian.Uint64(datagram[senderOffset:]),
		body:    datagram[headerSize:],
	}, true
}

func (m message) bytes() []byte {
	datagram := make([]byte, 0, headerSize+len(m.body))
	datagram = append(datagram, marker)
	datagram = append(datagram, m.version[:]...)
	datagram = append(datagram, byte(m.kind))
	datagram = binary.BigEndian.AppendUint64(datagram, m.sender)
	return append(datagram, m.body...)
}

func (m message) isHeartbeat() bool { return m.kind == heartbeat && len(m.body) >= positionSize }

// cutAnnouncement looks for the announcement after the stockSize octets that
// UERANSIM puts in the body, and returns what follows it.
func (m message) cutAnnouncement(stockSize int) (rest []byte, found bool) {
	if len(m.body) < stockSize {
		return nil, false
	}
	return bytes.CutPrefix(m.body[stockSize:], []byte(announcement))
}

// An rrcPDU is the body of a PDU transmission that carries RRC.
type rrcPDU struct {
	id      uint32 // Zero asks for no acknowledgement.
	channel uint32
	payload []byte
}

// rrcPDU returns the message's RRC PDU, if it holds a whole one.
func (m message) rrcPDU() (rrcPDU, bool) {
	if m.kind != pduTransmission || len(m.body) < pduHeaderSize || m.body[0] != kindRRC {
		return rrcPDU{}, false
	}

	length := binary.BigEndian.Uint32(m.body[pduLengthOffset:])
	rest := m.body[pduHeaderSize:]
	if uint64(length) > uint64(len(rest)) {
		return rrcPDU{}, false
	}
	return rrcPDU{
		id:      binary.BigEndian.Uint32(m.body[pduIDOffset:]),
		channel: binary.BigEndian.Uint32(m.body[pduChannelOffset:]),
		payload: rest[:length],
	}, true
}

func (p rrcPDU) bytes() []byte {
	body := make([]byte, 0, pduHeaderSize+len(p.payload))
	body = append(body, kindRRC)
	body = binary.BigEndian.AppendUint32(body, p.id)
	body = binary.BigEndian.AppendUint32(body, p.channel)
	body = binary.BigEndian.AppendUint32(body, uint32(len(p.payload)))
	return append(body, p.payload...)
}

// extendedPDU returns a transmission in the form that only a Receiver reads.
func extendedPDU(channel rrc.Channel, slot rrc.Slot, payload []byte) rrcPDU {
	withSlot := binary.BigEndian.AppendUint64(nil, uint64(slot))
	withSlot = append(withSlot, payload...)
	return rrcPDU{channel: extendedChannels + uint32(channel), payload: withSlot}
}

// parseExtended is the inverse of extendedPDU. The result shares its payload with p.
func (p rrcPDU) parseExtended() (Reception, bool) {
	// This slot is centuries away, and far from overflowing when slots are added.
	const slotLimit = 1 << 50

	isExtended := p.channel&^0xff == extendedChannels
	if !isExtended || len(p.payload) < slotSize {
		return Reception{}, false
	}
	slot := binary.BigEndian.Uint64(p.payload)
	if slot >= slotLimit {
		return Reception{}, false
	}
	return Reception{
		Slot:    rrc.Slot(slot),
		Channel: rrc.Channel(p.channel - extendedChannels),
		Payload: p.payload[slotSize:],
	}, true
}
