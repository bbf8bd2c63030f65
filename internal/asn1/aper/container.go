package aper

import (
	"fmt"
	"slices"
)

// maxIEs is maxProtocolIEs and maxProtocolExtensions.
const maxIEs = 65535

// Container codes a SEQUENCE that holds only a ProtocolIE-Container, as every
// message does. The IEs have to be in the order of the specification.
func (c *Codec) Container(ies []IE) {
	c.flag(false) // the extension bit: additions would follow the IEs, where they can stay unread
	c.container("protocolIEs", 0, ies)
}

// ListOfIEs codes SEQUENCE (SIZE (lo..hi)) OF ProtocolIE-SingleContainer, the form of
// most lists in F1AP, where each entry is an IE of its own. An entry that is not
// understood goes into the [Diagnosis] and is left out of the list.
func ListOfIEs[S ~[]T, T any](c *Codec, list *S, lo, hi int, id ID, criticality Criticality, entry func(*Codec, *T)) {
	var understood S
	List(c, list, lo, hi, func(c *Codec, value *T) {
		ie := Optional(id, criticality, true, func(c *Codec) { entry(c, value) })
		ok := c.singleContainer("", []IE{ie})
		if ok && c.reading {
			understood = append(understood, *value)
		}
	})
	store(c, list, understood)
}

// singleContainer codes a ProtocolIE-SingleContainer, and reports whether its IE
// is understood. When writing, ies has exactly that IE.
func (c *Codec) singleContainer(name string, ies []IE) (understood bool) {
	c.enter(name)
	defer c.leave()

	if !c.reading {
		c.writeIE(ies[0])
		return true
	}
	return c.decodeIE(c.readIE(ies), ies)
}

// container codes a ProtocolIE-Container or a ProtocolExtensionContainer. They
// differ only in the least number of IEs.
func (c *Codec) container(name string, least int, ies []IE) {
	c.enter(name)
	defer c.leave()

	if !c.reading {
		c.writeIEs(least, ies)
		return
	}
	// The whole container is taken apart first, so that a transfer syntax error
	// in it comes before any judgement of its IEs.
	received := c.readIEs(name, least, ies)
	c.decodeIEs(received, ies)
}

func (c *Codec) writeIEs(least int, ies []IE) {
	count := 0
	for _, ie := range ies {
		if ie.present {
			count++
		}
	}
	c.size(count, least, maxIEs, "IEs")

	for _, ie := range ies {
		if ie.present {
			c.writeIE(ie)
		}
	}
}

func (c *Codec) writeIE(ie IE) {
	c.Component(ie.ID.Name)
	Integer(c, &ie.ID.Number, 0, maxID)
	ie.Criticality.Code(c)
	c.writeOpenType(ie.describe)
}

// A receivedIE is a ProtocolIE-Field whose value is still encoded.
type receivedIE struct {
	id          int64
	criticality Criticality
	value       openValue

	row   int  // its index in the table of IEs, or -1 if it is not there
	start int  // the bit of its id
	step  step // what errors call it
}

func (c *Codec) readIEs(name string, least int, ies []IE) []receivedIE {
	count := c.size(0, least, maxIEs, "IEs")
	received := make([]receivedIE, 0, min(count, len(ies)))
	for i := 0; i < count && c.err == nil; i++ {
		c.atEntry(name, i)
		received = append(received, c.readIE(ies))
	}
	return received
}

// readIE reads a ProtocolIE-Field. If its id is in the table, the IE's name
// replaces the innermost level of the path.
func (c *Codec) readIE(ies []IE) receivedIE {
	var field receivedIE
	c.enter("id")
	Integer(c, &field.id, 0, maxID)
	c.leave()
	field.start = c.fieldStart

	var describe func(*Codec)
	field.row = slices.IndexFunc(ies, func(ie IE) bool { return ie.ID.Number == field.id })
	if field.row >= 0 {
		c.Component(ies[field.row].ID.Name)
		describe = ies[field.row].describe
	}
	field.step = c.path[len(c.path)-1]

	c.enter("criticality")
	field.criticality.Code(c)
	c.leave()

	field.value = c.readOpenType(describe)
	return field
}

// decodeIEs decodes the received IEs, checks their order (§10.3.6) and notes the
// mandatory ones that are missing (§10.3.5).
func (c *Codec) decodeIEs(received []receivedIE, ies []IE) {
	next := 0 // the first row of ies that may still come
	for _, field := range received {
		c.path[len(c.path)-1] = field.step
		if field.row >= 0 && field.row < next {
			c.fieldStart = field.start
			c.Fail(fmt.Errorf("%w: IE %d is repeated or out of order", ErrFalselyConstructed, field.id))
			return
		}

		c.decodeIE(field, ies)
		if field.row >= 0 {
			c.noteMissing(ies[next:field.row], field.start)
			next = field.row + 1
		}
	}
	c.noteMissing(ies[next:], c.pos)
}

// decodeIE decodes the value of an IE, or notes that it is not understood (§10.3.4.2).
func (c *Codec) decodeIE(field receivedIE, ies []IE) (understood bool) {
	understood = field.row >= 0
	if understood && ies[field.row].describe != nil {
		outerHasLaterValue := c.laterValue
		c.laterValue = false
		c.readInside(field.value, ies[field.row].describe)
		understood = !c.laterValue
		c.laterValue = outerHasLaterValue
	}

	if !understood {
		c.note(IEError{ID: field.id, Criticality: field.criticality}, field.start)
	}
	return understood
}

// noteMissing notes the mandatory ones among IEs that should have come before bit.
func (c *Codec) noteMissing(absent []IE, bit int) {
	for _, ie := range absent {
		if ie.mandatory {
			c.Component(ie.ID.Name)
			c.note(IEError{ID: ie.ID.Number, Criticality: ie.Criticality, Missing: true}, bit)
		}
	}
}
