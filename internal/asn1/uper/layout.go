package uper

// A Layout describes an ASN.1 type just well enough to step over a value of it.
// PER has no tags or lengths, so reaching a field means walking all before it.
type Layout struct {
	skip     func(*Reader)
	optional bool
}

// Skip steps over one value of each layout.
func (r *Reader) Skip(layouts ...Layout) {
	for _, layout := range layouts {
		layout.skip(r)
	}
}

// SkipIf steps over an optional field whose presence bit is given.
func (r *Reader) SkipIf(present bool, layout Layout) {
	if present {
		layout.skip(r)
	}
}

// Capture steps over a value, and returns its own encoding.
func (r *Reader) Capture(layout Layout) []byte {
	from := r.pos
	layout.skip(r)
	var w Writer
	w.Copy(r.buf, from, r.pos)
	return w.buf
}

// Layouts without parameters.
var (
	// Null is NULL, an empty SEQUENCE, or an ENUMERATED with one value.
	Null = Layout{skip: func(*Reader) {}}
	// Present is ENUMERATED {true} OPTIONAL.
	Present = Optional(Null)
	// OctetString is an unconstrained OCTET STRING.
	OctetString = Layout{skip: func(r *Reader) { r.Octets() }}
)

// Optional marks a field of a Sequence as OPTIONAL or DEFAULT.
func Optional(field Layout) Layout { return Layout{skip: field.skip, optional: true} }

// Integer is INTEGER (lo..hi).
func Integer(lo, hi int) Layout { return Layout{skip: func(r *Reader) { r.Int(lo, hi) }} }

// Enumerated is an ENUMERATED with n values.
func Enumerated(n int) Layout { return Integer(0, n-1) }

// ExtensibleEnumerated is an ENUMERATED with n values and an extension marker.
func ExtensibleEnumerated(n int) Layout { return Layout{skip: func(r *Reader) { r.Index(n) }} }

// BitString is BIT STRING (SIZE (n)), for n up to 64.
func BitString(n int) Layout { return Layout{skip: func(r *Reader) { r.Bits(n) }} }

// List is SEQUENCE (SIZE (lo..hi)) OF item.
func List(lo, hi int, item Layout) Layout {
	return Layout{skip: func(r *Reader) {
		for range r.Int(lo, hi) {
			item.skip(r)
		}
	}}
}

// Choice is a CHOICE without an extension marker.
func Choice(alternatives ...Layout) Layout {
	return Layout{skip: func(r *Reader) { alternatives[r.Int(0, len(alternatives)-1)].skip(r) }}
}

// Sequence is a SEQUENCE without an extension marker.
func Sequence(fields ...Layout) Layout {
	optionals := 0
	for _, field := range fields {
		if field.optional {
			optionals++
		}
	}
	return Layout{skip: func(r *Reader) {
		present, left := r.Bits(optionals), optionals
		for _, field := range fields {
			if field.optional {
				left--
			}
			r.SkipIf(!field.optional || present>>left&1 == 1, field)
		}
	}}
}

// Extensible is a SEQUENCE of the root fields and an extension marker. Its
// additions carry their own lengths and need no description.
func Extensible(fields ...Layout) Layout {
	root := Sequence(fields...)
	return Layout{skip: func(r *Reader) {
		extended := r.Flag()
		root.skip(r)
		r.Additions(extended)
	}}
}

// VariableBitString is BIT STRING (SIZE (lo..hi)).
func VariableBitString(lo, hi int) Layout { return List(lo, hi, BitString(1)) }

// WriteLowest writes the value of each layout that has no optional field, and
// the first alternative and lowest value everywhere. That is all zero bits.
func (w *Writer) WriteLowest(layouts ...Layout) {
	zeros := make([]byte, 64)
	r := NewReader(zeros)
	r.Skip(layouts...)
	w.Fail(r.err)
	w.Copy(zeros, 0, r.pos)
}
