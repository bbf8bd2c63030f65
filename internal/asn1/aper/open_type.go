package aper

import (
	"bytes"
	"errors"
	"slices"
)

// An openValue is the content of an open type (X.691 §11.2): a value that is
// encoded on its own and sent as octets, so that a reader can skip it.
type openValue struct {
	// start is the bit of the enclosing value at which the open type starts.
	start   int
	content []byte
}

// openType codes a value inside an open type.
func (c *Codec) openType(describe func(*Codec)) {
	if !c.reading {
		c.writeOpenType(describe)
		return
	}
	value := c.readOpenType(describe)
	c.readInside(value, describe)
}

func (c *Codec) writeOpenType(describe func(*Codec)) {
	c.align()
	start := len(c.buf)
	c.writeComplete(describe)

	// The length goes first, but is known only afterwards.
	content := bytes.Clone(c.buf[start:])
	c.buf = c.buf[:start]
	c.pos = 8 * start
	c.writeFragments(content)
}

// writeComplete writes a value as whole octets, and at least one (X.691 §11.1).
func (c *Codec) writeComplete(describe func(*Codec)) {
	start := c.pos
	describe(c)
	if c.pos == start {
		c.bits(0, 8)
	}
	c.align()
}

// writeFragments writes octets with their length, in fragments if they need them.
func (c *Codec) writeFragments(content []byte) {
	for {
		count, more := c.length(len(content))
		c.octets(content, count)
		if !more {
			return
		}
		content = content[count:]
	}
}

// readFragments is the inverse of writeFragments. If the input ends early, it
// fails and returns as much as there is.
func (c *Codec) readFragments() []byte {
	count, more := c.length(0)
	content := slices.Clip(c.octets(nil, count)) // so that append leaves the input alone
	for more {
		count, more = c.length(0)
		content = append(content, c.octets(nil, count)...)
	}
	return content
}

// readOpenType takes an open type from the input without decoding it. Only if the
// input ends inside it does it run describe, which may be nil, to find the
// innermost field that is cut short.
func (c *Codec) readOpenType(describe func(*Codec)) openValue {
	value := openValue{start: c.pos}
	value.content = c.readFragments()
	if !c.isTruncated() || len(value.content) == 0 || describe == nil {
		return value
	}

	outerError := c.err
	c.err = nil
	c.readInside(value, describe)
	if !c.isTruncated() {
		c.err = outerError
	}
	return value
}

func (c *Codec) isTruncated() bool { return c.err != nil && errors.Is(c.err, ErrTruncated) }

// readInside decodes the content of an open type, and then makes the bits of
// what it found at fault count from the start of the enclosing value.
func (c *Codec) readInside(value openValue, describe func(*Codec)) {
	if c.err != nil {
		return
	}
	outerBuf := c.buf
	outerPos := c.pos
	earlierFindings := len(c.diagnosis.Findings)

	c.buf = value.content
	c.pos = 0
	c.fieldStart = 0
	describe(c)
	c.buf = outerBuf
	c.pos = outerPos

	if c.err != nil {
		c.err.Bit = c.outerBit(value, c.err.Bit)
	}
	findings := c.diagnosis.Findings[earlierFindings:]
	for i := range findings {
		findings[i].Place.Bit = c.outerBit(value, findings[i].Place.Bit)
	}
}

// outerBit returns where a bit of an open type's content lies in the enclosing
// value, which has a length determinant before each fragment of that content.
func (c *Codec) outerBit(value openValue, bit int) int {
	outer := Codec{reading: true, buf: c.buf, pos: value.start}
	for {
		count, more := outer.length(0)
		if !more || bit < 8*count {
			return outer.pos + bit
		}
		outer.pos += 8 * count
		bit -= 8 * count
	}
}
