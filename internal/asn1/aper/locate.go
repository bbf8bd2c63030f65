package aper

// Locate returns the index in a PDU of each octet of an IE's value, so that a relay can
// change it in place. They need not be adjacent, as a long PDU is cut into fragments.
// It decodes no value, and returns nil if the message lacks the IE or cannot be taken apart.
func (e Envelope) Locate(pdu []byte, id ID) []int {
	var bits []int
	_, err := Decode(e.Name, pdu, func(c *Codec) {
		c.octets(nil, headerOctets)
		message := c.readOpenType(nil)
		c.readInside(message, func(c *Codec) { bits = c.locateInContainer(id) })
		for i, bit := range bits {
			bits[i] = c.outerBit(message, bit)
		}
	})
	if err != nil {
		return nil
	}

	var octets []int
	for _, bit := range bits {
		octets = append(octets, bit/8)
	}
	return octets
}

// locateInContainer returns the first bit of each octet of an IE's value in the message being read.
func (c *Codec) locateInContainer(id ID) []int {
	c.flag(false) // the extension bit
	count := c.size(0, 0, maxIEs, "IEs")
	for range count {
		field := c.readIE(nil)
		if c.err != nil {
			return nil
		}
		if field.id != id.Number {
			continue
		}

		bits := make([]int, len(field.value.content))
		for i := range bits {
			bits[i] = c.outerBit(field.value, 8*i)
		}
		return bits
	}
	return nil
}
