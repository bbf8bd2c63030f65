package ngaptype

import (
	"encoding/binary"

	"github.com/free5gc/aper"
)

// This file converts between numbers and the OCTET STRINGs and BIT STRINGs that hold them.

func fromOctets(octets []byte) uint64 {
	var n uint64
	for _, octet := range octets {
		n = n<<8 | uint64(octet)
	}
	return n
}

// toOctets returns the low count octets of n.
func toOctets(n, count uint64) []byte {
	all := binary.BigEndian.AppendUint64(nil, n)
	return all[8-count:]
}

// layoutOfBits returns how many octets hold a BIT STRING, and how many bits at the end
// of the last one are unused.
func layoutOfBits(size uint64) (octets, unused uint64) {
	octets = (size + 7) / 8
	return octets, 8*octets - size
}

func fromBits(s aper.BitString) uint64 {
	octets, unused := layoutOfBits(s.BitLength)
	return fromOctets(s.Bytes[:octets]) >> unused
}

func toBits(n, size uint64) aper.BitString {
	octets, unused := layoutOfBits(size)
	return aper.BitString{Bytes: toOctets(n<<unused, octets), BitLength: size}
}
