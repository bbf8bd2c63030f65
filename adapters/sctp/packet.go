package sctp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
)

// pion/sctp is made for WebRTC. It knows one port, and reads only so much.
const (
	pionPort      = 5000
	pionMaxPacket = 8192
)

const (
	packetHeader = 12
	chunkHeader  = 4
	chunkInit    = 1
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	errChunkSize = errors.New("the peer's packets are too large for SCTP over UDP")
)

// A packet is an SCTP packet (RFC 9260 §3).
type packet []byte

func (p packet) source() uint16      { return binary.BigEndian.Uint16(p) }
func (p packet) destination() uint16 { return binary.BigEndian.Uint16(p[2:]) }
func (p packet) isInit() bool        { return p[packetHeader] == chunkInit }

func (p packet) checksum() uint32 {
	sum := crc32.Update(0, castagnoli, p[:8])
	sum = crc32.Update(sum, castagnoli, []byte{0, 0, 0, 0})
	return crc32.Update(sum, castagnoli, p[packetHeader:])
}

// valid has to hold before a packet is rewritten, which would hide damage.
func (p packet) valid() bool {
	return len(p) >= packetHeader+chunkHeader && binary.LittleEndian.Uint32(p[8:]) == p.checksum()
}

// rewritten returns a new packet with p's verification tag.
func (p packet) rewritten(source, destination uint16, chunks []byte) packet {
	out := slices.Concat(p[:packetHeader], chunks)
	binary.BigEndian.PutUint16(out, source)
	binary.BigEndian.PutUint16(out[2:], destination)
	binary.LittleEndian.PutUint32(out[8:], out.checksum())
	return out
}

// outOfTheBlue returns the ABORT that tells a peer that its association is gone,
// as after our restart, or nil for a packet that must not get one (RFC 9260 §8.4).
func (p packet) outOfTheBlue() packet {
	const data, sack, heartbeat, abort, tagReflected = 0, 3, 4, 6, 1
	if kind := p[packetHeader]; kind != data && kind != sack && kind != heartbeat {
		return nil
	}
	return p.rewritten(p.destination(), p.source(), []byte{abort, tagReflected, 0, chunkHeader})
}

// forPion returns p with pion's ports, in as many packets as pion needs.
func (p packet) forPion() (packets []packet, err error) {
	const room = pionMaxPacket - packetHeader
	chunks := p[packetHeader:]
	if p.isInit() {
		chunks = withoutAddresses(chunks)
	}
	for len(chunks) > room {
		fits := 0
		for fits+chunkHeader <= len(chunks) {
			size := paddedSize(chunks[fits:])
			if fits+size > room {
				break
			}
			fits += size
		}
		if fits == 0 {
			return nil, fmt.Errorf("%w: one chunk is over %d octets; lower the MTU of its interface to 1500", errChunkSize, room)
		}
		packets, chunks = append(packets, p.rewritten(pionPort, pionPort, chunks[:fits])), chunks[fits:]
	}
	return append(packets, p.rewritten(pionPort, pionPort, chunks)), nil
}

// paddedSize returns the size of the chunk or parameter that b starts with.
func paddedSize(b []byte) int { return max(chunkHeader, int(binary.BigEndian.Uint16(b[2:]))+3) &^ 3 }

// withoutAddresses takes the parameters about addresses out of an INIT chunk.
// Linux always sends some, pion refuses them, and a tunnel has one path anyway.
func withoutAddresses(init []byte) []byte {
	const fixedPart, ipv4, ipv6, hostName, addressTypes = 20, 5, 6, 11, 12
	if len(init) <= fixedPart {
		return init
	}
	kept := slices.Clone(init[:fixedPart])
	length := fixedPart
	for rest := init[fixedPart:]; len(rest) >= chunkHeader; {
		size := min(paddedSize(rest), len(rest))
		if kind := binary.BigEndian.Uint16(rest); kind != ipv4 && kind != ipv6 && kind != hostName && kind != addressTypes {
			length = len(kept) + int(binary.BigEndian.Uint16(rest[2:])) // the last padding does not count
			kept = append(kept, rest[:size]...)
		}
		rest = rest[size:]
	}
	binary.BigEndian.PutUint16(kept[2:], uint16(length))
	return kept
}
