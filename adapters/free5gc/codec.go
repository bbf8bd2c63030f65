package free5gc

import (
	"fmt"

	"github.com/free5gc/ngap/aper"

	"github.com/nrcast/nrcast/rrc"
)

// A codec runs the description of a value in either direction, on the aligned
// PER of free5gc/ngap, and keeps the first error.
//
// The library's own message types cannot serve here: they refuse lists of 16,384
// entries or more, drop IEs marked notify unseen, and check neither the order of
// IEs nor the ranges of lengths.
type codec struct {
	bits    *aper.PerBitData
	reading bool
	err     error

	// unknown has the extension IEs met while reading.
	unknown []IEError
	// incomprehensible marks the whole value as from a later release.
	incomprehensible bool
}

func encode(describe func(*codec)) ([]byte, error) {
	c := codec{bits: aper.NewPerBitData(nil)}
	describe(&c)
	return c.bits.Bytes(), c.err
}

func decoder(encoded []byte) *codec { return &codec{bits: aper.NewPerBitData(encoded), reading: true} }

func (c *codec) failf(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

// primitive reads or writes one value with the library.
func primitive[T any](c *codec, v *T, read func() (T, error), write func(T) error) {
	switch {
	case c.err != nil:
	case c.reading:
		var value T
		if value, c.err = read(); c.err == nil {
			*v = value
		}
	default:
		c.err = write(*v)
	}
}

type number interface {
	~int | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// integer is a constrained whole number, and so also an ENUMERATED, the index of
// a CHOICE, or the length of a list with an upper bound below 65,536.
func integer[T number](c *codec, v *T, lo, hi int64) {
	check := func(n int64) error {
		if n < lo || n > hi {
			return fmt.Errorf("%d is not in %d..%d", n, lo, hi)
		}
		return nil
	}
	primitive(c, v, func() (T, error) {
		n, err := c.bits.ReadWholeNum(false, &lo, &hi)
		if err == nil {
			err = check(n)
		}
		return T(n), err
	}, func(n T) error {
		if err := check(int64(n)); err != nil {
			return err
		}
		return c.bits.WriteWholeNum(false, int64(n), &lo, &hi)
	})
}

// extensibleInteger is INTEGER (0..hi, ...), of which no release has later values.
func extensibleInteger[T number](c *codec, v *T, hi int64) {
	var later bool
	if c.flag(&later); later {
		c.failf("a number is beyond %d", hi)
	}
	integer(c, v, 0, hi)
}

func (c *codec) flag(v *bool) { primitive(c, v, c.bits.ReadBool, c.bits.WriteBool) }

// enumerated is an extensible ENUMERATED with the given number of root values.
// Later values follow on from those.
func enumerated[T number](c *codec, v *T, root int64) {
	lo, hi := int64(0), root-1
	primitive(c, v, func() (T, error) {
		n, err := c.bits.ReadEnumerated(true, &lo, &hi)
		return T(n), err
	}, func(n T) error { return c.bits.WriteEnumerated(aper.Enumerated(n), true, &lo, &hi) })
}

// oneOf is an extensible ENUMERATED whose root values stand for the given ones.
func oneOf[T comparable](c *codec, v *T, values ...T) {
	index := 0
	for index < len(values) && values[index] != *v {
		index++
	}
	if !c.reading && index == len(values) {
		c.failf("%v is not one of %v", *v, values)
	}
	if enumerated(c, &index, int64(len(values))); index < len(values) {
		*v = values[index]
	} else {
		c.incomprehensible = true
	}
}

// bitString is a BIT STRING or OCTET STRING of n bits, held as a number.
func bitString[T number](c *codec, v *T, n int) { variableBitString(c, v, &n, n, n) }

func variableBitString[T number](c *codec, v *T, n *int, lo, hi int) {
	least, most := uint64(lo), uint64(hi)
	primitive(c, v, func() (T, error) {
		s, err := c.bits.ReadBitString(false, &least, &most)
		if err == nil && s.BitLength > most {
			err = fmt.Errorf("%d bits are more than %d", s.BitLength, most)
		}
		var value uint64
		for _, octet := range s.Bytes {
			value = value<<8 | uint64(octet)
		}
		*n = int(s.BitLength)
		return T(value >> (-s.BitLength % 8)), err
	}, func(value T) error {
		if *n < lo || *n > hi || uint64(value)>>*n != 0 {
			return fmt.Errorf("%#x does not fit %d bits, or that is not %d to %d", uint64(value), *n, lo, hi)
		}
		octets := make([]byte, (*n+7)/8)
		for i := range octets {
			octets[i] = byte(uint64(value) << (64 - *n) >> (56 - 8*i))
		}
		return c.bits.WriteBitString(aper.BitString{Bytes: octets, BitLength: uint64(*n)}, false, &least, &most)
	})
}

// octets is an OCTET STRING of lo to hi octets.
func (c *codec) octets(v *[]byte, lo, hi uint64) {
	check := func() {
		if n := uint64(len(*v)); n < lo || n > hi {
			c.failf("%d octets are not %d to %d", n, lo, hi)
		}
	}
	if !c.reading {
		check()
	}
	primitive(c, v,
		func() ([]byte, error) { return c.bits.ReadOctetString(false, &lo, &hi) },
		func(b []byte) error { return c.bits.WriteOctetString(b, false, &lo, &hi) })
	check()
}

func (c *codec) openType(v *[]byte) { primitive(c, v, c.bits.ReadOpenType, c.bits.WriteOpenType) }

// codeOctets is an unconstrained OCTET STRING.
func codeOctets(c *codec, v *rrc.Octets) { c.openType((*[]byte)(v)) }

// name is the PrintableString that names a node.
func (c *codec) name(v *string) {
	lo, hi := uint64(1), uint64(150)
	primitive(c, v, func() (string, error) {
		s, err := c.bits.ReadPrintableString(true, &lo, &hi)
		return string(s), err
	}, func(s string) error { return c.bits.WritePrintableString(aper.PrintableString(s), true, &lo, &hi) })
}

// list is SEQUENCE (SIZE (1..most)) OF T.
func list[S ~[]T, T any](c *codec, v *S, most int64, item func(*codec, *T)) {
	length := len(*v)
	integer(c, &length, 1, most)
	for i := 0; i < length && c.err == nil; i++ {
		if c.reading {
			*v = append(*v, *new(T))
		}
		item(c, &(*v)[i])
	}
}

// longList is SEQUENCE (SIZE (1..65536)) OF T, at the start of an octet. It has
// the general length of X.691 §11.9.3.5, and so comes in fragments from 16,384 on.
func longList[T any](c *codec, v *[]T, item func(*codec, *T)) {
	const fragment, most = 16384, 65536
	for done, more := 0, true; more && c.err == nil; {
		count := len(*v) - done
		long, fragmented := count >= 128, count >= fragment
		if c.flag(&long); long {
			c.flag(&fragmented)
		}
		switch more = long && fragmented; {
		case more:
			count = min(count/fragment, 4)
			bitString(c, &count, 6)
			count *= fragment
		case long:
			bitString(c, &count, 14)
		default:
			bitString(c, &count, 7)
		}
		if done+count > most || done+count == 0 || more && count == 0 {
			c.failf("%d entries are not 1 to %d", done+count, most)
		}
		for ; count > 0 && c.err == nil; count, done = count-1, done+1 {
			if c.reading {
				*v = append(*v, *new(T))
			}
			item(c, &(*v)[done])
		}
	}
}

// sequence is the usual NGAP SEQUENCE: its fields, then iE-Extensions, then an
// extension marker. optional has the presence of the optional fields.
func (c *codec) sequence(fields func(), optional ...*bool) {
	c.extendedSequence(fields, nil, optional...)
}

// extendedSequence is sequence with the extension IEs that are known.
func (c *codec) extendedSequence(fields func(), known []field, optional ...*bool) {
	var extended bool
	extensions := c.encodeFields(known)
	hasExtensions := len(extensions) > 0
	c.flag(&extended)
	for _, present := range optional {
		c.flag(present)
	}
	c.flag(&hasExtensions)
	fields()
	if hasExtensions {
		list(c, &extensions, maxIEs, codeRawIE)
		c.decodeFields(extensions, known)
	}
	if extended {
		c.skipAdditions()
	}
}

func (c *codec) skipAdditions() {
	var count uint64
	primitive(c, &count, func() (uint64, error) { return c.bits.ReadLength(true, nil, nil) }, nil)
	present := 0
	for i := uint64(0); i < count && c.err == nil; i++ {
		var bit bool
		if c.flag(&bit); bit {
			present++
		}
	}
	for range present {
		c.openType(new([]byte))
	}
}

// choice is the index of a CHOICE with n alternatives and choice-Extensions. It
// reports false for that last one, which it reads as an unknown IE.
func choice[T number](c *codec, index *T, n int64) (known bool) {
	if integer(c, index, 0, n); int64(*index) < n {
		return c.err == nil
	}
	var extension rawIE
	codeRawIE(c, &extension)
	c.decodeFields([]rawIE{extension}, nil)
	return false
}
