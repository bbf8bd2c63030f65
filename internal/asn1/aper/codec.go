package aper

// A Codec runs descriptions in one direction.
type Codec struct {
	reading bool
	err     *Error

	// buf is the output so far, or the content of the innermost open type being read.
	buf []byte
	// pos is the number of bits of buf that are written or read.
	pos int
	// fieldStart is the bit of buf at which the latest read began.
	fieldStart int

	// path leads from the outermost type to the field being coded.
	path []step

	diagnosis Diagnosis
	// laterValue is set when the IE being read has a value from a later release.
	laterValue bool
}

func newCodec(typeName string) *Codec {
	const usualDepth = 8
	c := &Codec{path: make([]step, 0, usualDepth)}
	c.enter(typeName)
	return c
}

// Encode returns the encoding of a value. Errors call the value typeName.
func Encode(typeName string, describe func(*Codec)) ([]byte, error) {
	const usualOctets = 128
	c := newCodec(typeName)
	c.buf = make([]byte, 0, usualOctets)

	c.writeComplete(describe)
	if c.err != nil {
		return nil, c.err
	}
	return c.buf, nil
}

// Decode reads a value, which shares no memory with encoded. Errors call the
// value typeName. Octets that follow the value are ignored.
func Decode(typeName string, encoded []byte, describe func(*Codec)) (Diagnosis, error) {
	c := newCodec(typeName)
	c.reading = true
	c.buf = encoded

	describe(c)
	if c.err != nil {
		return Diagnosis{}, c.err
	}
	return c.diagnosis, nil
}

// Reading reports whether the codec decodes.
func (c *Codec) Reading() bool { return c.reading }

// store gives the caller a value that has just been read. It does nothing when
// writing or after an error.
func store[T any](c *Codec, v *T, value T) {
	if c.reading && c.err == nil {
		*v = value
	}
}
