package uper

import "fmt"

// A Layout describes an ASN.1 type just well enough to step over a value of it.
// PER has no tags or lengths, so reaching a field means walking all before it.
type Layout struct {
	skip func(*Reader)
}

// A Component is a field of a [Sequence] or an alternative of a [Choice].
type Component struct {
	name     string
	layout   Layout
	optional bool
}

// Field returns a mandatory field, or an alternative.
func Field(name string, layout Layout) Component { return Component{name: name, layout: layout} }

// Optional returns a field that is OPTIONAL or has a DEFAULT.
func Optional(name string, layout Layout) Component {
	return Component{name: name, layout: layout, optional: true}
}

// Skip steps over a field.
func (r *Reader) Skip(field string, layout Layout) { r.Field(field, layout.skip) }

// SkipIf steps over an optional field whose presence bit is given.
func (r *Reader) SkipIf(present bool, field string, layout Layout) {
	if present {
		r.Skip(field, layout)
	}
}

// Capture steps over a field, and returns its bits padded to whole octets.
func (r *Reader) Capture(field string, layout Layout) []byte {
	start := r.pos
	r.Skip(field, layout)

	var w Writer
	w.Copy(r.buf, start, r.pos)
	return w.buf
}

// Encoded is the inverse of [Reader.Capture]: it writes a value that is encoded on
// its own. The layout finds where the value ends, so that its padding is left out.
func (w *Writer) Encoded(field string, encoded []byte, layout Layout) {
	r := NewReader(encoded)
	r.Skip(field, layout)
	if err := r.Err(); err != nil {
		w.Fail(fmt.Errorf("%s: %w", field, err))
	}
	w.Copy(encoded, 0, r.pos)
}

// WriteLowest writes the value of each layout that has no optional field, and
// the first alternative and lowest value everywhere. That is all zero bits, so
// it is enough to measure them by reading zeros.
func (w *Writer) WriteLowest(layouts ...Layout) {
	const maxOctets = 64
	zeros := make([]byte, maxOctets)
	r := NewReader(zeros)
	for _, layout := range layouts {
		r.Skip(Self, layout)
	}
	w.Fail(r.Err())
	w.Copy(zeros, 0, r.pos)
}

// Layouts without parameters.
var (
	// Null is a type that takes no bits: NULL, an empty SEQUENCE, or an ENUMERATED with one value.
	Null = Layout{skip: func(*Reader) {}}
	// Boolean is BOOLEAN.
	Boolean = BitString(1)
	// OctetString is an unconstrained OCTET STRING.
	OctetString = Layout{skip: func(r *Reader) { r.skipOctets(Self) }}
)

// Integer is INTEGER (lo..hi).
func Integer(lo, hi int) Layout {
	return Layout{skip: func(r *Reader) { r.number(valuePart, Self, lo, hi) }}
}

// Enumerated is an ENUMERATED with n values.
func Enumerated(n int) Layout {
	return Layout{skip: func(r *Reader) { r.number(indexPart, Self, 0, n-1) }}
}

// ExtensibleEnumerated is an ENUMERATED with n values and an extension marker.
func ExtensibleEnumerated(n int) Layout {
	return Layout{skip: func(r *Reader) { r.Index(Self, n) }}
}

// BitString is BIT STRING (SIZE (n)).
func BitString(n int) Layout {
	return Layout{skip: func(r *Reader) { r.skipBits(Self, n) }}
}

// VariableBitString is BIT STRING (SIZE (lo..hi)).
func VariableBitString(lo, hi int) Layout {
	return Layout{skip: func(r *Reader) {
		n := r.Length(Self, lo, hi)
		r.skipBits(Self, n)
	}}
}

// List is SEQUENCE (SIZE (lo..hi)) OF item.
func List(lo, hi int, item Layout) Layout {
	return Layout{skip: func(r *Reader) {
		for i := range r.Length(Self, lo, hi) {
			r.Item(Self, i, item.skip)
		}
	}}
}

// Choice is a CHOICE without an extension marker.
func Choice(alternatives ...Component) Layout {
	return Layout{skip: func(r *Reader) {
		index := r.number(indexPart, Self, 0, len(alternatives)-1)
		chosen := &alternatives[index]
		r.Skip(chosen.name, chosen.layout)
	}}
}

// Sequence is a SEQUENCE of at most 64 fields, without an extension marker.
func Sequence(fields ...Component) Layout {
	return Layout{skip: func(r *Reader) {
		// All presence bits come before the first field.
		var absent uint64
		for i := range fields {
			if fields[i].optional && !r.Present(fields[i].name) {
				absent |= 1 << i
			}
		}

		for i := range fields {
			if absent&(1<<i) == 0 {
				r.Field(fields[i].name, fields[i].layout.skip)
			}
		}
	}}
}

// Extensible is a SEQUENCE of the root fields and an extension marker. Its
// additions carry their own lengths and need no description.
func Extensible(fields ...Component) Layout {
	root := Sequence(fields...)
	return Layout{skip: func(r *Reader) {
		extended := r.Extended()
		root.skip(r)
		r.SkipAdditions(extended)
	}}
}
