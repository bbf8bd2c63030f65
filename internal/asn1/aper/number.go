package aper

import (
	"fmt"
	"math/bits"
	"slices"
)

// A Number is a Go type that holds an INTEGER, an index or a short BIT STRING.
type Number interface {
	~int | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Integer codes INTEGER (lo..hi). An ENUMERATED without an extension marker is
// coded in the same way, as its index.
func Integer[T Number](c *Codec, v *T, lo, hi int64) {
	n := c.wholeNumber(int64(*v), lo, hi)
	store(c, v, T(n))
}

// ExtensibleInteger codes INTEGER (lo..hi, ...). A value outside the range is an error.
func ExtensibleInteger[T Number](c *Codec, v *T, lo, hi int64) {
	extended := c.flag(false)
	if extended {
		c.Fail(fmt.Errorf("the value is in an extension of %d..%d", lo, hi))
	}
	Integer(c, v, lo, hi)
}

// Enumerated codes the index of an extensible ENUMERATED that has the given number
// of values before its marker. The values after the marker follow on from those.
func Enumerated[T Number](c *Codec, index *T, root int) {
	n := c.enumerated(int(*index), root)
	store(c, index, T(n))
}

// OneOf codes an extensible ENUMERATED whose values before the marker stand for
// the given ones. Reading a later value makes the whole IE one that is not understood.
func OneOf[T comparable](c *Codec, v *T, values ...T) {
	index := slices.Index(values, *v)
	if !c.reading && index < 0 {
		c.Fail(fmt.Errorf("%v is not one of %v", *v, values))
	}

	index = c.enumerated(index, len(values))
	if index >= len(values) {
		c.laterValue = true
		return
	}
	store(c, v, values[index])
}

// enumerated follows X.691 §14.3.
func (c *Codec) enumerated(index, root int) int {
	extended := c.flag(index >= root)
	if extended {
		return root + c.smallNumber(index-root)
	}
	return int(c.wholeNumber(int64(index), 0, int64(root-1)))
}

// wholeNumber codes a constrained whole number (X.691 §11.5.7). After an error it
// returns lo, so that loops and indexes stay in bounds.
func (c *Codec) wholeNumber(n, lo, hi int64) int64 {
	if c.reading || (n >= lo && n <= hi) {
		n = lo + int64(c.offset(uint64(n-lo), uint64(hi-lo)))
	}
	if n < lo || n > hi {
		c.Fail(fmt.Errorf("%d is not in %d..%d", n, lo, hi))
		return lo
	}
	return n
}

// offset codes a number in 0..most, in the form that X.691 §11.5.7 gives that range.
func (c *Codec) offset(n, most uint64) uint64 {
	const (
		mostInOneOctet  = 1<<8 - 1
		mostInTwoOctets = 1<<16 - 1
	)
	if most < mostInOneOctet {
		return c.bits(n, bits.Len64(most))
	}

	size := octetsFor(most)
	if most > mostInTwoOctets {
		size = int(c.wholeNumber(int64(octetsFor(n)), 1, int64(size)))
	}
	c.align()
	return c.bits(n, 8*size)
}

// octetsFor returns the number of octets that n takes, which is at least one.
func octetsFor(n uint64) int { return max(1, (bits.Len64(n)+7)/8) }

// smallBits is the width of the short form of a "normally small" number or length.
const smallBits = 6

// smallNumber codes a normally small non-negative whole number (X.691 §11.6).
func (c *Codec) smallNumber(n int) int {
	large := c.flag(n >= 1<<smallBits)
	if !large {
		return int(c.bits(uint64(n), smallBits))
	}

	const maxOctets = 3 // far beyond any enumeration, and safe in an int of 32 bits
	size, _ := c.length(octetsFor(uint64(n)))
	if size < 1 || size > maxOctets {
		c.Fail(fmt.Errorf("an index has %d octets, not 1 to %d", size, maxOctets))
		return 0
	}
	return int(c.bits(uint64(n), 8*size))
}
