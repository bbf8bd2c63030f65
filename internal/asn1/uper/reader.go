package uper

import "fmt"

// A Reader takes bits from a buffer. After an error it returns the lowest value
// of every type, so loops and indexes stay in bounds.
type Reader struct {
	buf []byte
	pos int
	err error
}

// NewReader returns a Reader at the first bit of b.
func NewReader(b []byte) *Reader { return &Reader{buf: b} }

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Pos returns the number of bits read.
func (r *Reader) Pos() int { return r.pos }

// Fail records err, with the position, unless an earlier error is recorded.
func (r *Reader) Fail(err error) {
	if r.err == nil && err != nil {
		r.err = fmt.Errorf("%w (at bit %d of %d)", err, r.pos, 8*len(r.buf))
	}
}

func (r *Reader) has(n int) bool {
	if r.pos+n > 8*len(r.buf) {
		r.Fail(ErrTruncated)
	}
	return r.err == nil
}

// Bits reads n bits, at most 64.
func (r *Reader) Bits(n int) uint64 {
	if !r.has(n) {
		return 0
	}
	var v uint64
	for n > 0 {
		left := 8 - r.pos%8
		take := min(n, left)
		v = v<<take | uint64(r.buf[r.pos/8]>>(left-take))&(1<<take-1)
		n, r.pos = n-take, r.pos+take
	}
	return v
}

// Flag reads one bit.
func (r *Reader) Flag() bool { return r.Bits(1) == 1 }

// Int reads a whole number in lo..hi.
func (r *Reader) Int(lo, hi int) int {
	v := lo + int(r.Bits(width(lo, hi)))
	if v > hi {
		r.Fail(fmt.Errorf("%w: %d is not in %d..%d", ErrRange, v, lo, hi))
		return lo
	}
	return v
}

// ReadEnum reads one of the root values of an enumeration.
func ReadEnum[T comparable](r *Reader, values []T) T {
	return values[r.Int(0, len(values)-1)]
}

// Index is the inverse of [Writer.Index].
func (r *Reader) Index(root int) int {
	if r.Flag() {
		return root + r.small()
	}
	return r.Int(0, root-1)
}

func (r *Reader) small() int {
	if r.Flag() {
		r.Fail(fmt.Errorf("%w: more than 64 extensions", ErrRange))
	}
	return r.Int(0, 63)
}

// Octets reads an unconstrained OCTET STRING or an open type into a new slice,
// which is not nil when it is empty.
func (r *Reader) Octets() []byte {
	if long := r.Flag(); !long {
		return r.Raw(int(r.Bits(7)))
	}
	if fragmented := r.Flag(); !fragmented {
		return r.Raw(int(r.Bits(14)))
	}
	r.Fail(fmt.Errorf("%w: a length of %d octets or more", ErrRange, fragmentLength))
	return nil
}

// Raw reads n octets into a new slice.
func (r *Reader) Raw(n int) []byte {
	if !r.has(8 * n) {
		return nil
	}
	out := make([]byte, n)
	in, shift := r.buf[r.pos/8:], r.pos%8
	if shift == 0 {
		copy(out, in)
	} else {
		for i := range out {
			out[i] = in[i]<<shift | in[i+1]>>(8-shift)
		}
	}
	r.pos += 8 * n
	return out
}

// Open runs decode on the content of an open type, and keeps its error.
func (r *Reader) Open(content []byte, decode func(*Reader)) {
	inner := NewReader(content)
	decode(inner)
	if r.err == nil && inner.err != nil {
		r.err = fmt.Errorf("in the extension that ends at bit %d: %w", r.pos, inner.err)
	}
}

// Additions reads the extension additions of a SEQUENCE whose extension bit is
// given. Absent ones are nil.
func (r *Reader) Additions(extended bool) [][]byte {
	if !extended {
		return nil
	}
	additions := make([][]byte, r.small()+1)
	present := r.Bits(len(additions))
	for i := range additions {
		if present>>(len(additions)-1-i)&1 == 1 {
			additions[i] = r.Octets()
		}
	}
	return additions
}
