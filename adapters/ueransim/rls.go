// Package ueransim is the air of UERANSIM: its radio link simulation (RLS) over UDP.
//
// RLS has no frame numbers, and no channel for paging notices or the MCCH. A
// [Receiver] therefore announces itself at the end of its heartbeats, where a stock
// gNB does not look, and a [Link] then sends it each transmission with its slot.
// Stock UEs get only what they can read.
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
	// silence is how long either end waits for the other.
	silence     = 3 * time.Second
	maxDatagram = 65535
)

// The types of message.
const (
	heartbeat    = 4
	heartbeatAck = 5
	transmission = 6
)

// The channels of an RRC PDU. Ours has the slot before the payload, and its
// number is ownChannels plus an rrc.Channel, or plus 0 for the cell's timing.
const (
	channelBCH   = 0
	channelDLSCH = 1
	ownChannels  = 0x6e720000
)

const (
	marker        = 3
	headerSize    = 13
	pduHeaderSize = 13
	positionSize  = 12
	signalSize    = 4
	rrcPDU        = 1
)

// announcement follows the fields of a heartbeat and of its answer. In a heartbeat,
// the identity of a cell may come after it.
var announcement = []byte("nrcast\x01")

// A version has to equal the peer's, so we answer in the one that we are spoken to in.
type version [3]byte

var firstVersion = version{3, 3, 0}

type message struct {
	version version
	kind    byte
	sender  uint64
	body    []byte
}

func parseMessage(datagram []byte) (_ message, ok bool) {
	if len(datagram) < headerSize || datagram[0] != marker {
		return message{}, false
	}
	return message{version(datagram[1:4]), datagram[4], binary.BigEndian.Uint64(datagram[5:]), datagram[headerSize:]}, true
}

func (m message) bytes() []byte {
	header := append(append(make([]byte, 0, headerSize+len(m.body)), marker), m.version[:]...)
	return append(binary.BigEndian.AppendUint64(append(header, m.kind), m.sender), m.body...)
}

// announced returns what follows the announcement, if the message has one.
func (m message) announced(fields int) (rest []byte, ours bool) {
	return bytes.CutPrefix(m.body[min(fields, len(m.body)):], announcement)
}

// A pdu is the body of a transmission of RRC. An id of 0 asks for no acknowledgement.
type pdu struct {
	id, channel uint32
	payload     []byte
}

func (m message) pdu() (_ pdu, ok bool) {
	b := m.body
	if m.kind != transmission || len(b) < pduHeaderSize || b[0] != rrcPDU || uint64(binary.BigEndian.Uint32(b[9:])) > uint64(len(b)-pduHeaderSize) {
		return pdu{}, false
	}
	return pdu{binary.BigEndian.Uint32(b[1:]), binary.BigEndian.Uint32(b[5:]), b[pduHeaderSize:][:binary.BigEndian.Uint32(b[9:])]}, true
}

func (p pdu) bytes() []byte {
	body := append(make([]byte, 0, pduHeaderSize+len(p.payload)), rrcPDU)
	for _, field := range [...]uint32{p.id, p.channel, uint32(len(p.payload))} {
		body = binary.BigEndian.AppendUint32(body, field)
	}
	return append(body, p.payload...)
}

func timed(channel rrc.Channel, slot rrc.Slot, payload []byte) pdu {
	return pdu{channel: ownChannels + uint32(channel), payload: append(binary.BigEndian.AppendUint64(nil, uint64(slot)), payload...)}
}

func (p pdu) timed() (_ rrc.Channel, _ rrc.Slot, payload []byte, ok bool) {
	const latest = 1 << 50 // centuries away, and clear of overflow in sums of slots
	if p.channel&^0xff != ownChannels || len(p.payload) < 8 || binary.BigEndian.Uint64(p.payload) >= latest {
		return 0, 0, nil, false
	}
	return rrc.Channel(p.channel), rrc.Slot(binary.BigEndian.Uint64(p.payload)), p.payload[8:], true
}
