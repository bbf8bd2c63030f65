package aper

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// maxUnalignedBits is the size up to which a string of fixed size is not padded to
// an octet (X.691 §16.9, §17.6).
const maxUnalignedBits = 16

// BitString codes a BIT STRING of n bits, or an OCTET STRING of as many, that is
// held as a number. n is at most 64.
func BitString[T Number](c *Codec, v *T, n int) {
	if n > maxUnalignedBits {
		c.align()
	}
	store(c, v, T(c.numberInBits(uint64(*v), n)))
}

// VariableBitString codes BIT STRING (SIZE (lo..hi)) as a number and its size in bits.
func VariableBitString[T Number](c *Codec, v *T, size *int, lo, hi int) {
	n := c.size(*size, lo, hi, "bits")
	store(c, size, n)

	c.align()
	store(c, v, T(c.numberInBits(uint64(*v), n)))
}

func (c *Codec) numberInBits(v uint64, n int) uint64 {
	if !c.reading && v>>n != 0 {
		c.Fail(fmt.Errorf("%#x does not fit %d bits", v, n))
	}
	return c.bits(v, n)
}

// size codes the size of a string or a list whose upper bound is below 65,536
// (X.691 §11.9.3.3). The unit is for the error.
func (c *Codec) size(n, lo, hi int, unit string) int {
	if c.reading || (n >= lo && n <= hi) {
		n = lo + int(c.offset(uint64(n-lo), uint64(hi-lo)))
	}
	if n < lo || n > hi {
		c.Fail(sizeError(n, lo, hi, unit))
		return lo
	}
	return n
}

func sizeError(n, lo, hi int, unit string) error {
	return fmt.Errorf("%d %s are not %d to %d", n, unit, lo, hi)
}

// OctetString codes OCTET STRING (SIZE (lo..hi)), for hi from 3 to 65,535. Code a
// fixed size of one or two octets with [BitString].
func OctetString[S ~[]byte](c *Codec, v *S, lo, hi int) {
	n := c.size(len(*v), lo, hi, "octets")
	content := c.octets(*v, n)
	if c.reading {
		*v = bytes.Clone(content)
	}
}

// UnboundedOctetString codes an OCTET STRING that has no size constraint.
func UnboundedOctetString[S ~[]byte](c *Codec, v *S) {
	if c.reading {
		*v = bytes.Clone(c.readFragments())
	} else {
		c.writeFragments(*v)
	}
}

// PrintableString codes PrintableString (SIZE (lo..hi, ...)), the type of a node's
// name. The alphabet is not checked, as real nodes have names such as "gnb_1".
func PrintableString(c *Codec, v *string, lo, hi int) {
	text := []byte(*v)
	extended := c.flag(len(text) > hi)
	if extended {
		UnboundedOctetString(c, &text)
	} else {
		OctetString(c, &text, lo, hi)
	}
	if len(text) == 0 && lo > 0 {
		c.Fail(sizeError(0, lo, hi, "octets"))
	}
	store(c, v, string(text))
}

// PLMNIdentity codes the three octets of TS 38.413 §9.3.3.5 and TS 38.473 §9.3.1.14:
// six digits, the lower half of each octet first, with a filler before an MNC of
// two digits. For an MNC of three digits, NAS has another order.
func PLMNIdentity(c *Codec, mcc, mnc *string) {
	const (
		size      = 24
		mccDigits = 3
		filler    = "f"
	)
	if c.reading {
		var packed uint64
		BitString(c, &packed, size)
		digits := fmt.Sprintf("%06x", swapHalfOctets(packed))
		*mcc = digits[:mccDigits]
		*mnc = strings.TrimPrefix(digits[mccDigits:], filler)
		return
	}

	digits := *mcc + *mnc
	if len(*mnc) == 2 {
		digits = *mcc + filler + *mnc
	}
	number, err := strconv.ParseUint(digits, 16, size)
	if err != nil || len(*mcc) != mccDigits || len(digits) != size/4 {
		c.Fail(fmt.Errorf("%s/%s is not an MCC and an MNC", *mcc, *mnc))
	}
	packed := swapHalfOctets(number)
	BitString(c, &packed, size)
}

func swapHalfOctets(v uint64) uint64 {
	const lowerHalves = 0x0f0f0f
	return (v&lowerHalves)<<4 | (v>>4)&lowerHalves
}
