// Package uper reads and writes the unaligned packed encoding of ITU-T X.691,
// as far as broadcast RRC messages need it.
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

// Lengths from here on are sent in fragments (§11.9.3.8), which no broadcast
// message is large enough to need.
const fragmentLength = 16384

// A Writer appends bits to a buffer. The zero value is ready to use.
type Writer struct {
	buf  []byte
	free int // unwritten low bits in the last octet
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

// Bits writes the low n bits of v, the most significant first.
func (w *Writer) Bits(v uint64, n int) {
	buf, free := w.buf, w.free
	if take := min(n, free); take > 0 {
		n, free = n-take, free-take
		buf[len(buf)-1] |= byte(v>>(n&63)) & (1<<(take&7) - 1) << (free & 7)
	}
	for ; n >= 8; n -= 8 {
		buf = append(buf, byte(v>>((n-8)&63)))
	}
	if n > 0 {
		free = 8 - n
		buf = append(buf, byte(v)<<(free&7))
	}
	w.buf, w.free = buf, free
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

// small writes a normally small number (§11.6).
func (w *Writer) small(field string, v int) {
	w.Flags(false)
	w.Int(field, v, 0, 63)
}

// Octets writes an unconstrained OCTET STRING or an open type (§11.2, §17.8).
func (w *Writer) Octets(b []byte) {
	switch {
	case len(b) < 128:
		w.Bits(uint64(len(b)), 8)
	case len(b) < fragmentLength:
		w.Bits(0x8000|uint64(len(b)), 16)
	default:
		w.Fail(fmt.Errorf("%w: %d octets, at most %d fit", ErrRange, len(b), fragmentLength-1))
		return
	}
	w.Raw(b)
}

// OctetsSize returns how many octets Octets takes to write n octets.
func OctetsSize(n int) int {
	if n < 128 {
		return 1 + n
	}
	return 2 + n
}

// Raw writes b with no length before it.
func (w *Writer) Raw(b []byte) {
	if w.free == 0 {
		w.buf = append(w.buf, b...)
		return
	}
	last := len(w.buf) - 1
	w.buf = slices.Grow(w.buf, len(b))[:len(w.buf)+len(b)]
	out, used := w.buf[last:], uint(8-w.free)&7
	if len(b) < 8 {
		for i, octet := range b {
			out[i] |= octet >> used
			out[i+1] = octet << w.free
		}
		return
	}
	// Each step moves seven octets, and the eighth is written again by the next. No
	// step then waits for another, and the last can start anywhere.
	out[0] |= b[0] >> used
	out = out[1:]
	free := uint(w.free) & 7
	step := func(out, b []byte) { binary.BigEndian.PutUint64(out, binary.BigEndian.Uint64(b)<<free) }
	lastOut, lastIn := out[len(b)-8:], b[len(b)-8:]
	for ; len(b) >= 57; out, b = out[56:], b[56:] {
		to, from := (*[57]byte)(out), (*[57]byte)(b) // one bounds check for eight steps
		step(to[0:], from[0:])
		step(to[7:], from[7:])
		step(to[14:], from[14:])
		step(to[21:], from[21:])
		step(to[28:], from[28:])
		step(to[35:], from[35:])
		step(to[42:], from[42:])
		step(to[49:], from[49:])
	}
	for ; len(b) >= 8; out, b = out[7:], b[7:] {
		step(out, b)
	}
	step(lastOut, lastIn)
}

// Copy writes the bits of src from position from up to position to.
func (w *Writer) Copy(src []byte, from, to int) {
	r := Reader{buf: src, pos: from}
	for r.pos < to && r.err == nil {
		n := min(to-r.pos, 64)
		w.Bits(r.Bits(n), n)
	}
	w.Fail(r.err)
}

// Open returns what encode writes, padded as the content of an open type.
func (w *Writer) Open(encode func(*Writer)) []byte {
	var inner Writer
	encode(&inner)
	w.Fail(inner.err)
	if len(inner.buf) == 0 {
		return []byte{0} // §11.1.3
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

func width(lo, hi int) int { return bits.Len(uint(hi - lo)) }
