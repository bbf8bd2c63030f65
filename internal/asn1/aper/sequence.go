package aper

import (
	"errors"
	"slices"
)

// Sequence codes the usual SEQUENCE of both protocols, which ends in an optional
// iE-Extensions and an extension marker. components codes what comes before those.
// optional points to the presence of each OPTIONAL one among them, in order; when
// reading, these are set before components runs.
func (c *Codec) Sequence(components func(), optional ...*bool) {
	c.SequenceWith(SequenceOptions{}, components, optional...)
}

// SequenceOptions say how a SEQUENCE differs from the usual one.
type SequenceOptions struct {
	// Extensions are the IEs that are understood in iE-Extensions.
	Extensions []IE
	// NoMarker is for a type that does not end in "...", as many of F1AP's do not.
	NoMarker bool
}

// SequenceWith is [Codec.Sequence] with options.
func (c *Codec) SequenceWith(options SequenceOptions, components func(), optional ...*bool) {
	hasAdditions := false
	if !options.NoMarker {
		hasAdditions = c.flag(false)
	}
	for _, present := range optional {
		store(c, present, c.flag(*present))
	}
	hasExtensions := c.flag(slices.ContainsFunc(options.Extensions, IE.isPresent))

	c.enter("")
	components()
	c.leave()

	if hasExtensions {
		c.container("iE-Extensions", 1, options.Extensions)
	}
	if hasAdditions {
		c.skipAdditions()
	}
}

// skipAdditions reads past the components after the extension marker (X.691 §19.7 to 9).
func (c *Codec) skipAdditions() {
	present := 0
	for range c.bitmapLength() {
		if c.flag(false) {
			present++
		}
	}
	for range present {
		c.readFragments()
	}
}

// bitmapLength reads a normally small length (X.691 §11.9.3.4).
func (c *Codec) bitmapLength() int {
	large := c.flag(false)
	if !large {
		return 1 + int(c.bits(0, smallBits))
	}
	count, more := c.length(0)
	if more || count == 0 {
		c.Fail(sizeError(count, 1, fragmentBlock-1, "additions"))
	}
	return count
}

// Choice codes the usual CHOICE of both protocols: the named alternatives, and a
// last one that holds an extension IE. It codes the index, and then runs chosen to
// code that alternative.
//
// Reading the last alternative sets the index to len(alternatives), puts the IE in
// the [Diagnosis] as not understood, and returns false.
func Choice[T Number](c *Codec, index *T, alternatives []string, chosen func()) (known bool) {
	extension := int64(len(alternatives))
	if !c.reading && int64(*index) == extension {
		c.Fail(errors.New("an unknown alternative cannot be written"))
	}
	Integer(c, index, 0, extension)
	if c.err != nil {
		return false
	}

	if int64(*index) == extension {
		c.singleContainer("choice-Extensions", nil)
		return false
	}
	c.enter(alternatives[*index])
	chosen()
	c.leave()
	return true
}
