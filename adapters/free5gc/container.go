package free5gc

import (
	"fmt"
	"slices"

	"github.com/free5gc/ngap/aper"

	"github.com/nrcast/nrcast/rrc"
)

const maxIEs = 65535

// A rawIE is a ProtocolIE-Field with its value still encoded.
type rawIE struct {
	id          int64
	criticality Criticality
	value       []byte
}

func codeRawIE(c *codec, raw *rawIE) {
	integer(c, &raw.id, 0, maxIEs)
	integer(c, &raw.criticality, 0, 2)
	c.openType(&raw.value)
}

// A field describes one IE of a message, bound to where its value is kept.
type field struct {
	id          int64
	criticality Criticality
	mandatory   bool
	present     bool         // when writing
	code        func(*codec) // nil for an IE that is understood and not needed
}

func mandatory(id int64, criticality Criticality, code func(*codec)) field {
	return field{id: id, criticality: criticality, mandatory: true, present: true, code: code}
}

func optional(id int64, criticality Criticality, present bool, code func(*codec)) field {
	return field{id: id, criticality: criticality, present: present, code: code}
}

func unused(id int64) field { return field{id: id} }

// optionalBits is an optional IE that is a string of n bits.
func optionalBits[T number](id int64, v *rrc.Optional[T], n int) field {
	return optional(id, Ignore, v.Present, func(c *codec) {
		bitString(c, &v.Value, n)
		v.Present = true
	})
}

// indicator is an optional IE whose only value is true.
func indicator(id int64, v *bool) field {
	return optional(id, Reject, *v, func(c *codec) { oneOf(c, v, true) })
}

// encodeFields returns the IEs that are present. When reading it returns none.
func (c *codec) encodeFields(fields []field) (encoded []rawIE) {
	if c.reading || len(fields) == 0 {
		return nil
	}
	encoded = make([]rawIE, 0, len(fields))
	for _, f := range fields {
		if f.present {
			encoded = append(encoded, rawIE{f.id, f.criticality, c.inside(f, nil)})
		}
	}
	return encoded
}

// inside codes the value of an IE, which has octets of its own.
func (c *codec) inside(f field, value []byte) []byte {
	if c.err != nil {
		return nil
	}
	outer := *c.bits
	*c.bits = *aper.NewPerBitData(value)
	if f.code(c); c.err != nil {
		c.err = fmt.Errorf("IE %d: %w", f.id, c.err)
	}
	value, *c.bits = c.bits.Bytes(), outer
	return value
}

// decodeFields reads IEs into their fields, and notes those that are not
// comprehended or are missing (§10.3.4.2, §10.3.5). When writing it does nothing.
func (c *codec) decodeFields(received []rawIE, fields []field) {
	if !c.reading || c.err != nil {
		return
	}
	next := 0 // the first field that may still come
	passTo := func(end int) {
		for _, f := range fields[next:end] {
			if f.mandatory {
				c.unknown = append(c.unknown, IEError{f.id, f.criticality, true})
			}
		}
	}
	for _, raw := range received {
		i := slices.IndexFunc(fields, func(f field) bool { return f.id == raw.id })
		if i >= 0 && i < next {
			c.failf("%w: IE %d is repeated or out of order", errFalselyConstructed, raw.id)
			return
		}
		if i < 0 || !c.decodeField(raw, fields[i]) {
			c.unknown = append(c.unknown, IEError{ID: raw.id, Criticality: raw.criticality})
		}
		if i >= 0 {
			passTo(i)
			next = i + 1
		}
	}
	passTo(len(fields))
}

func (c *codec) decodeField(raw rawIE, f field) (comprehended bool) {
	if f.code == nil {
		return true
	}
	outer := c.incomprehensible
	c.incomprehensible = false
	c.inside(f, raw.value)
	comprehended, c.incomprehensible = !c.incomprehensible, outer
	return comprehended
}

// container is a SEQUENCE that holds a ProtocolIE-Container and nothing else.
func (c *codec) container(fields []field) {
	ies := c.encodeFields(fields)
	count := len(ies)
	c.flag(new(bool)) // additions would follow the IEs, where they do no harm
	if integer(c, &count, 0, maxIEs); c.reading {
		ies = make([]rawIE, 0, min(count, len(fields)))
	}
	for i := 0; i < count && c.err == nil; i++ {
		if c.reading {
			ies = append(ies, rawIE{})
		}
		codeRawIE(c, &ies[i])
	}
	c.decodeFields(ies, fields)
}
