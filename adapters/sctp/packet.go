package sctp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
)

// pion/sctp is made for WebRTC. It uses one fixed port, and reads packets only up to a size.
const (
	pionPort      = 5000
	pionMaxPacket = 8192
)

// The layout of a packet, in octets (RFC 9260 §3.1 and §3.2).
const (
	destinationOffset = 2
	checksumOffset    = 8
	packetHeaderSize  = 12

	// A chunk and a parameter both start with four octets, of which the last two are the length.
	lengthOffset    = 2
	chunkHeaderSize = 4
	// initFixedSize is the size of an INIT chunk without its parameters (§3.3.2).
	initFixedSize = 20
)

// The chunk types (RFC 9260 §3.2).
const (
	chunkData      = 0
	chunkInit      = 1
	chunkSACK      = 3
	chunkHeartbeat = 4
	chunkAbort     = 6
)

// The parameters of an INIT chunk that are about addresses (RFC 9260 §3.3.2.1).
const (
	parameterIPv4Address           = 5
	parameterIPv6Address           = 6
	parameterHostNameAddress       = 11
	parameterSupportedAddressTypes = 12
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	errChunkSize = errors.New("the peer's packets are too large for SCTP over UDP")
)

// A packet is an SCTP packet (RFC 9260 §3).
type packet []byte

func (p packet) source() uint16       { return binary.BigEndian.Uint16(p) }
func (p packet) destination() uint16  { return binary.BigEndian.Uint16(p[destinationOffset:]) }
func (p packet) chunks() []byte       { return p[packetHeaderSize:] }
func (p packet) firstChunkType() byte { return p[packetHeaderSize] }
func (p packet) isInit() bool         { return p.firstChunkType() == chunkInit }

// checksum computes the CRC32c, for which the checksum field counts as zero (RFC 9260 §6.8).
func (p packet) checksum() uint32 {
	sum := crc32.Update(0, castagnoli, p[:checksumOffset])
	sum = crc32.Update(sum, castagnoli, []byte{0, 0, 0, 0})
	return crc32.Update(sum, castagnoli, p.chunks())
}

// valid reports whether the packet has a chunk and the right checksum. It has to be
// asked before the packet is rewritten, because a new checksum would hide any damage.
func (p packet) valid() bool {
	if len(p) < packetHeaderSize+chunkHeaderSize {
		return false
	}
	return binary.LittleEndian.Uint32(p[checksumOffset:]) == p.checksum()
}

// rewritten returns a new packet with these ports and chunks, and p's verification tag.
func (p packet) rewritten(source, destination uint16, chunks []byte) packet {
	out := slices.Concat(p[:packetHeaderSize], chunks)
	binary.BigEndian.PutUint16(out, source)
	binary.BigEndian.PutUint16(out[destinationOffset:], destination)
	binary.LittleEndian.PutUint32(out[checksumOffset:], out.checksum())
	return out
}

// abortOutOfTheBlue answers a packet that belongs to no association, as after our restart.
// It returns an ABORT, or nil for a packet that must not get one (RFC 9260 §8.4).
func (p packet) abortOutOfTheBlue() packet {
	const tBit = 1 // The verification tag is the peer's own, reflected.
	switch p.firstChunkType() {
	case chunkData, chunkSACK, chunkHeartbeat:
		abort := []byte{chunkAbort, tBit, 0, chunkHeaderSize}
		return p.rewritten(p.destination(), p.source(), abort)
	default:
		return nil
	}
}

// forPion returns p with pion's ports. A packet that is too large for pion is
// unbundled into several.
func (p packet) forPion() ([]packet, error) {
	const room = pionMaxPacket - packetHeaderSize
	chunks := p.chunks()
	if p.isInit() {
		chunks = withoutAddresses(chunks)
	}

	var packets []packet
	for len(chunks) > room {
		size := wholeChunksWithin(room, chunks)
		if size == 0 {
			return nil, fmt.Errorf("%w: one chunk is over %d octets; lower the MTU of its interface to 1500",
				errChunkSize, room)
		}
		packets = append(packets, p.rewritten(pionPort, pionPort, chunks[:size]))
		chunks = chunks[size:]
	}
	return append(packets, p.rewritten(pionPort, pionPort, chunks)), nil
}

// wholeChunksWithin returns the total size of as many leading chunks as fit into room octets.
func wholeChunksWithin(room int, chunks []byte) int {
	total := 0
	for total+chunkHeaderSize <= len(chunks) {
		size := paddedSize(chunks[total:])
		if total+size > room {
			break
		}
		total += size
	}
	return total
}

// lengthField returns the length of the chunk or parameter that b starts with.
func lengthField(b []byte) int { return int(binary.BigEndian.Uint16(b[lengthOffset:])) }

// paddedSize is lengthField rounded up to a multiple of four. It is never zero, so
// that a loop over malformed chunks ends.
func paddedSize(b []byte) int {
	padded := (lengthField(b) + 3) / 4 * 4
	return max(padded, chunkHeaderSize)
}

// withoutAddresses takes the parameters about addresses out of an INIT chunk.
// Linux always sends some, pion refuses them, and a tunnel has one path anyway.
func withoutAddresses(init []byte) []byte {
	if len(init) <= initFixedSize {
		return init
	}

	kept := slices.Clone(init[:initFixedSize])
	length := initFixedSize
	parameters := init[initFixedSize:]
	for len(parameters) >= chunkHeaderSize {
		size := min(paddedSize(parameters), len(parameters))
		if !isAboutAddresses(parameters) {
			// The chunk's length leaves out the padding of its last parameter.
			length = len(kept) + lengthField(parameters)
			kept = append(kept, parameters[:size]...)
		}
		parameters = parameters[size:]
	}

	binary.BigEndian.PutUint16(kept[lengthOffset:], uint16(length))
	return kept
}

func isAboutAddresses(parameter []byte) bool {
	switch binary.BigEndian.Uint16(parameter) {
	case parameterIPv4Address, parameterIPv6Address, parameterHostNameAddress, parameterSupportedAddressTypes:
		return true
	default:
		return false
	}
}

// withHeartbeatInfo completes pion's HEARTBEAT, which lacks the mandatory Heartbeat
// Information (RFC 9260 §3.3.5). Linux aborts an association for that.
func withHeartbeatInfo(chunks []byte) []byte {
	const (
		parameterHeartbeatInfo = 1
		infoSize               = 8
	)
	if len(chunks) != chunkHeaderSize || chunks[0] != chunkHeartbeat {
		return chunks
	}
	return []byte{chunkHeartbeat, 0, 0, chunkHeaderSize + infoSize, 0, parameterHeartbeatInfo, 0, infoSize, 0, 0, 0, 0}
}
