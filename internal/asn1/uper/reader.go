package uper

import (
	"encoding/binary"
	"fmt"
)

// A Reader takes values from a buffer. Each read is given the ASN.1 name of its
// field, which is used only if the read fails.
//
// After an error a Reader returns the lowest value of every type, so loops and
// indexes stay in bounds.
type Reader struct {
	buf     []byte
	pos     int      // the next bit to read
	end     int      // the first bit past the message, or past the open type being read
	failure *failure // the first error
}

// Self stands in for the name of a value that has none of its own, such as the
// item of a list. An error then names what encloses the value.
const Self = ""

// NewReader returns a Reader at the first bit of b.
func NewReader(b []byte) *Reader { return &Reader{buf: b, end: 8 * len(b)} }

// Pos returns the number of bits read.
func (r *Reader) Pos() int { return r.pos }

// Bits reads a BIT STRING of n bits, at most 64, as a number.
func (r *Reader) Bits(field string, n int) uint64 { return r.bits(valuePart, field, n) }

// Flag reads a BOOLEAN. For an ENUMERATED or a CHOICE of two, it reports whether
// the second was chosen.
func (r *Reader) Flag(field string) bool { return r.bit(valuePart, field) }

// Int reads a whole number in lo..hi (§11.5).
func (r *Reader) Int(field string, lo, hi int) int { return r.number(valuePart, field, lo, hi) }

// ReadEnum reads an ENUMERATED without an extension marker, and returns its
// entry in values (§14.2).
func ReadEnum[T comparable](r *Reader, field string, values []T) T {
	index := r.number(indexPart, field, 0, len(values)-1)
	return values[index]
}

// Index reads the index of an extensible ENUMERATED or CHOICE that has the given
// number of root values. Later values follow on from the root (§14.3, §23.8).
func (r *Reader) Index(field string, root int) int {
	if r.bit(extensionBitPart, field) {
		return root + r.small(indexPart, field)
	}
	return r.number(indexPart, field, 0, root-1)
}

// Octets reads an unconstrained OCTET STRING or an open type into a new slice,
// which is not nil when it is empty (§11.2, §17.8).
func (r *Reader) Octets(field string) []byte {
	length := r.lengthDeterminant(field)
	return r.Raw(field, length)
}

// Raw reads n octets that have no length before them into a new slice.
func (r *Reader) Raw(field string, n int) []byte {
	start := r.pos
	r.skipBits(field, 8*n)
	if r.failure != nil {
		return nil
	}

	out := make([]byte, n)
	in := r.buf[start/8:]
	shift := start % 8
	if shift == 0 {
		copy(out, in)
		return out
	}
	for i := range out {
		out[i] = in[i]<<shift | in[i+1]>>(8-shift)
	}
	return out
}

// lengthDeterminant reads a number of octets that has no upper bound (§11.9.3.6-8).
// Its first bits tell its form: 0 and 7 bits, 10 and 14 bits, or 11 for fragments.
func (r *Reader) lengthDeterminant(field string) int {
	start := r.pos
	first := int(r.bits(lengthPart, field, 8))
	switch first >> 6 {
	case 0b00, 0b01:
		return first
	case 0b10:
		second := int(r.bits(lengthPart, field, 8))
		return (first&0b0011_1111)<<8 | second
	}
	r.fail(ErrRange, lengthPart, field, start, fmt.Sprintf("is %d octets or more", fragmentLength))
	return 0
}

// small reads a normally small number (§11.6), which counts extensions.
func (r *Reader) small(p part, field string) int {
	start := r.pos
	if large := r.bit(p, field); large {
		r.fail(ErrRange, p, field, start, "counts more than 64 extensions")
	}
	return r.number(p, field, 0, 63)
}

func (r *Reader) number(p part, field string, lo, hi int) int {
	start := r.pos
	v := lo + int(r.bits(p, field, width(lo, hi)))
	if v > hi {
		r.fail(ErrRange, p, field, start, fmt.Sprintf("is %d, not in %d..%d", v, lo, hi))
		return lo
	}
	return v
}

// canRead reports whether n more bits are there, and no read has failed.
func (r *Reader) canRead(n int) bool { return r.failure == nil && r.pos+n <= r.end }

func (r *Reader) bit(p part, field string) bool {
	if !r.canRead(1) {
		r.failTruncated(p, field, 1)
		return false
	}
	pos := uint(r.pos)
	r.pos++
	return r.buf[pos/8]&(0x80>>(pos%8)) != 0
}

func (r *Reader) bits(p part, field string, n int) uint64 {
	if !r.canRead(n) {
		r.failTruncated(p, field, n)
		return 0
	}
	in := r.buf[r.pos/8:]
	used := r.pos % 8 // bits of in[0] that are read already
	r.pos += n

	// Most values lie within the next eight octets, and take one load.
	if len(in) >= 8 && used+n <= 64 {
		return binary.BigEndian.Uint64(in) << used >> (64 - n)
	}

	var v uint64
	for i := 0; n > 0; i++ {
		take := min(n, 8-used)
		v = v<<take | uint64(in[i]<<used>>(8-take))
		n -= take
		used = 0
	}
	return v
}

func (r *Reader) skipBits(field string, n int) {
	if !r.canRead(n) {
		r.failTruncated(valuePart, field, n)
		return
	}
	r.pos += n
}
