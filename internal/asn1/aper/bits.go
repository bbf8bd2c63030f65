package aper

import (
	"errors"
	"fmt"
)

// The functions of this file serve both directions in one way: each takes the
// value to write, which reading ignores, and returns the value written or read.
// After an error they return zero.

// bits codes the low n bits of v, the most significant first.
func (c *Codec) bits(v uint64, n int) uint64 {
	if c.err != nil {
		return 0
	}
	if c.reading {
		return c.readBits(n)
	}
	c.writeBits(v, n)
	return v
}

func (c *Codec) readBits(n int) uint64 {
	c.fieldStart = c.pos
	if c.pos+n > 8*len(c.buf) {
		c.Fail(ErrTruncated)
		return 0
	}

	var v uint64
	for n > 0 {
		unread := 8 - c.pos%8
		take := min(n, unread)
		piece := uint64(c.buf[c.pos/8]) >> (unread - take)
		v = v<<take | lowBits(piece, take)
		c.pos += take
		n -= take
	}
	return v
}

func (c *Codec) writeBits(v uint64, n int) {
	for n > 0 {
		if c.pos%8 == 0 {
			c.buf = append(c.buf, 0)
		}
		free := 8 - c.pos%8
		take := min(n, free)
		piece := lowBits(v>>(n-take), take)
		c.buf[c.pos/8] |= byte(piece << (free - take))
		c.pos += take
		n -= take
	}
}

func lowBits(v uint64, n int) uint64 { return v & (1<<n - 1) }

// flag codes one bit.
func (c *Codec) flag(v bool) bool {
	var bit uint64
	if v {
		bit = 1
	}
	return c.bits(bit, 1) == 1
}

// align codes the zero bits that pad to the next octet.
func (c *Codec) align() {
	padding := (8 - c.pos%8) % 8
	if c.bits(0, padding) != 0 {
		c.Fail(errors.New("padding bits are not zero"))
	}
}

// octets codes n whole octets, after padding. What it reads is a part of the
// input and not a copy; if the input ends early, it returns as much as there is.
func (c *Codec) octets(v []byte, n int) []byte {
	c.align()
	if c.err != nil {
		return nil
	}
	if !c.reading {
		c.buf = append(c.buf, v[:n]...)
		c.pos += 8 * n
		return v[:n]
	}

	c.fieldStart = c.pos
	rest := c.buf[c.pos/8:]
	if n > len(rest) {
		c.Fail(ErrTruncated)
		return rest
	}
	c.pos += 8 * n
	return rest[:n]
}

const (
	// twoOctetLength is the least length that one octet cannot give (X.691 §11.9.3.7).
	twoOctetLength = 128
	// A fragment holds 1 to maxFragmentBlocks blocks of fragmentBlock items (X.691 §11.9.3.8).
	fragmentBlock     = 16384
	maxFragmentBlocks = 4

	// The two leading bits of a length determinant that tell these forms.
	twoOctetForm = 0b10_000000
	fragmentForm = 0b11_000000
)

// length codes an unconstrained length determinant (X.691 §11.9.3.5 to 8). Of the
// items that remain to be written, count follow it. If more is true they are a
// fragment, and another determinant follows them, even if it only says zero.
func (c *Codec) length(remaining int) (count int, more bool) {
	c.align()
	start := c.pos
	first := int(c.bits(firstLengthOctet(remaining), 8))

	switch {
	case first < twoOctetForm:
		return first, false
	case first < fragmentForm:
		second := int(c.bits(uint64(byte(remaining)), 8))
		c.fieldStart = start
		return (first-twoOctetForm)<<8 | second, false
	}

	blocks := first - fragmentForm
	if blocks < 1 || blocks > maxFragmentBlocks {
		c.Fail(fmt.Errorf("a fragment has %d blocks of 16K, not 1 to %d", blocks, maxFragmentBlocks))
		return 0, false
	}
	return blocks * fragmentBlock, true
}

func firstLengthOctet(remaining int) uint64 {
	switch {
	case remaining < twoOctetLength:
		return uint64(remaining)
	case remaining < fragmentBlock:
		return uint64(twoOctetForm | remaining>>8)
	}
	return uint64(fragmentForm | min(remaining/fragmentBlock, maxFragmentBlocks))
}
