// Package uper reads and writes the unaligned packed encoding of ITU-T X.691,
// as far as broadcast RRC messages need it. Clause numbers are those of X.691.
//
// A Reader or Writer keeps its first error, so a codec reads like its grammar
// and checks once at the end.
package uper

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

var (
	// ErrTruncated reports input that ends inside a value.
	ErrTruncated = errors.New("message is truncated")
	// ErrRange reports a value that its type does not allow.
	ErrRange = errors.New("value out of range")
)

const (
	// Lengths from twoOctetLength on take two octets (§11.9.3.7).
	twoOctetLength = 128
	// Lengths from fragmentLength on are sent in fragments (§11.9.3.8), which no
	// broadcast message is large enough to need.
	fragmentLength = 16384
)

// A Writer appends bits to a buffer. The zero value is ready to use.
type Writer struct {
	buf  []byte
	free int // how many low bits of the last octet are unwritten, and zero: 0 to 7
	err  error
}

// NewWriter returns a Writer that appends to dst.
func NewWriter(dst []byte) Writer { return Writer{buf: dst} }

// Bytes returns the buffer, padded with zero bits, or the first error.
func (w *Writer) Bytes() ([]byte, error) {
	if w.err != nil {
		return nil, w.err
	}
	return w.buf, nil
}

// Fail records err unless an earlier error is recorded.
func (w *Writer) Fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Bits writes the low n bits of v, the most significant first. n is at most 64.
func (w *Writer) Bits(v uint64, n int) {
	if n == 0 {
		return
	}
	// pending has the bits that are still to write at its top, and zeros below them.
	// The masks change nothing, but spare the compiler's check for too long a shift.
	pending := v << ((64 - n) & 63)
	if free := w.free; free > 0 {
		w.buf[len(w.buf)-1] |= byte(pending >> ((64 - free) & 63))
		pending <<= free & 63
		n -= free
	}
	for ; n > 0; n -= 8 {
		w.buf = append(w.buf, byte(pending>>56))
		pending <<= 8
	}
	w.free = -n // the last octet has room for so many more
}

// Flags writes one bit for each flag: booleans, extension and presence bits.
func (w *Writer) Flags(flags ...bool) {
	var v uint64
	for _, flag := range flags {
		v <<= 1
		if flag {
			v |= 1
		}
	}
	w.Bits(v, len(flags))
}

// Int writes a whole number in lo..hi (§11.5). The field's name is for the error.
func (w *Writer) Int(field string, v, lo, hi int) {
	if v < lo || v > hi {
		w.Fail(fmt.Errorf("%w: %s is %d, not in %d..%d", ErrRange, field, v, lo, hi))
		return
	}
	w.Bits(uint64(v-lo), width(lo, hi))
}

// WriteEnum writes v as its index in the root values of an enumeration (§14).
func WriteEnum[T comparable](w *Writer, field string, v T, values []T) {
	index := slices.Index(values, v)
	if index < 0 {
		w.Fail(fmt.Errorf("%w: %s is %v, not one of %v", ErrRange, field, v, values))
		return
	}
	w.Int(field, index, 0, len(values)-1)
}

// Index writes the index of an extensible enumeration or choice that has the
// given number of root values. Later values follow on from the root (§14.3, §23.8).
func (w *Writer) Index(field string, index, root int) {
	w.Flags(index >= root)
	if index < root {
		w.Int(field, index, 0, root-1)
	} else {
		w.small(field, index-root)
	}
}

// small writes a normally small number (§11.6), in its form for 0 to 63.
func (w *Writer) small(field string, v int) {
	w.Flags(false)
	w.Int(field, v, 0, 63)
}

// Octets writes an unconstrained OCTET STRING or an open type (§11.2, §17.8).
func (w *Writer) Octets(b []byte) {
	w.length(len(b))
	w.Raw(b)
}

// length writes an unconstrained length determinant (§11.9.3.6-7).
func (w *Writer) length(n int) {
	const twoOctetMark = 0b10 << 14
	switch {
	case n < twoOctetLength:
		w.Bits(uint64(n), 8)
	case n < fragmentLength:
		w.Bits(twoOctetMark|uint64(n), 16)
	default:
		w.Fail(fmt.Errorf("%w: %d octets, at most %d fit", ErrRange, n, fragmentLength-1))
	}
}

// OctetsSize returns how many octets Octets takes to write n octets.
func OctetsSize(n int) int {
	if n < twoOctetLength {
		return 1 + n
	}
	return 2 + n
}

// Raw writes b with no length before it.
func (w *Writer) Raw(b []byte) {
	if w.free == 0 || len(b) == 0 {
		w.buf = append(w.buf, b...)
		return
	}
	// The first bits of b fill up the last octet. The rest of b follows, moved left
	// by that many bits, and so the new last octet has as many free as the old.
	end := len(w.buf)
	w.buf[end-1] |= b[0] >> uint(8-w.free)
	if end+len(b) > cap(w.buf) { // Grow checks this too, but more slowly
		w.buf = slices.Grow(w.buf, len(b))
	}
	w.buf = w.buf[:end+len(b)]
	shiftLeft(w.buf[end:], b, uint(w.free))
}

// Copy writes the bits of src from position from up to position to.
func (w *Writer) Copy(src []byte, from, to int) {
	r := Reader{buf: src, pos: from, end: 8 * len(src)}
	for r.pos < to && r.failure == nil {
		n := min(to-r.pos, 64)
		w.Bits(r.Bits("copied bits", n), n)
	}
	w.Fail(r.Err())
}

// Open returns what encode writes, padded as the content of an open type.
func (w *Writer) Open(encode func(*Writer)) []byte {
	var inner Writer
	encode(&inner)
	w.Fail(inner.err)
	if len(inner.buf) == 0 {
		return []byte{0} // an open type is never empty (§11.1.3)
	}
	return inner.buf
}

// Additions writes the extension additions of a SEQUENCE (§19.7-9): one open
// type each, nil where an addition is absent. For none it writes nothing.
func (w *Writer) Additions(additions ...[]byte) {
	if len(additions) == 0 {
		return
	}
	w.small("number of extensions", len(additions)-1)
	for _, addition := range additions {
		w.Flags(addition != nil)
	}
	for _, addition := range additions {
		if addition != nil {
			w.Octets(addition)
		}
	}
}

// OctetsGroup writes the extension additions of a SEQUENCE whose only one is the
// group [[ OCTET STRING OPTIONAL ]], with b present. It writes what Additions and
// Open would, but in place, as the size of the open type is known beforehand.
func (w *Writer) OctetsGroup(b []byte) {
	w.small("number of extensions", 0) // less one
	w.Flags(true)                      // the group is present

	// The open type has a presence bit and the string, padded to whole octets.
	const paddingBits = 7
	w.length(1 + OctetsSize(len(b)))
	w.Flags(true)
	w.Octets(b)
	w.Bits(0, paddingBits)
}

// width returns the number of bits that a whole number in lo..hi takes.
func width(lo, hi int) int { return bits.Len(uint(hi - lo)) }

// shiftLeft copies src to dst, which is as long, with every bit moved left by 1 to
// 7 places. The first bits of src drop out, and zeros come in at the end.
//
// A warning's text is hardly ever octet-aligned in its SIB, so encoding one is mostly
// this copy. For speed it shifts eight octets at a time, as a 64-bit word. The eighth
// then lacks its low bits, so the next word starts at that octet and writes it again.
// No word depends on another, which lets the processor work on several at once.
func shiftLeft(dst, src []byte, shift uint) {
	const (
		word  = 8        // octets that one step reads and writes
		step  = word - 1 // octets that it leaves complete
		block = 8 * step // octets that one pass of the unrolled loop leaves complete
	)
	if len(src) < word {
		var padded [word]byte
		copy(padded[:], src)
		shiftWord(padded[:], padded[:], shift)
		copy(dst, padded[:])
		return
	}

	// The last word ends where src does, however much it overlaps the one before.
	lastDst := dst[len(src)-word:]
	lastSrc := src[len(src)-word:]

	for len(src) > block && len(dst) > block {
		// As arrays, the eight words need no bounds check each.
		to := (*[block + 1]byte)(dst)
		from := (*[block + 1]byte)(src)
		shiftWord(to[0*step:], from[0*step:], shift)
		shiftWord(to[1*step:], from[1*step:], shift)
		shiftWord(to[2*step:], from[2*step:], shift)
		shiftWord(to[3*step:], from[3*step:], shift)
		shiftWord(to[4*step:], from[4*step:], shift)
		shiftWord(to[5*step:], from[5*step:], shift)
		shiftWord(to[6*step:], from[6*step:], shift)
		shiftWord(to[7*step:], from[7*step:], shift)
		dst = dst[block:]
		src = src[block:]
	}
	for len(src) > word && len(dst) > word {
		shiftWord(dst, src, shift)
		dst = dst[step:]
		src = src[step:]
	}
	shiftWord(lastDst, lastSrc, shift)
}

// shiftWord copies eight octets, moved left by shift bits. The mask is for speed,
// as in [Writer.Bits].
func shiftWord(dst, src []byte, shift uint) {
	binary.BigEndian.PutUint64(dst, binary.BigEndian.Uint64(src)<<(shift&7))
}
