package uper

import "fmt"

// Extended reads the extension bit that starts an extensible SEQUENCE (§19.1).
func (r *Reader) Extended() bool { return r.bit(extensionBitPart, Self) }

// Present reads the bit that says whether an OPTIONAL field is there (§19.2).
func (r *Reader) Present(field string) bool { return r.bit(presenceBitPart, field) }

// Length reads the size of a SEQUENCE (SIZE (lo..hi)) OF (§20.6).
func (r *Reader) Length(field string, lo, hi int) int { return r.number(lengthPart, field, lo, hi) }

// Field calls read for a field that has fields of its own. If one of those
// fails, the error's path goes through this field.
func (r *Reader) Field(field string, read func(*Reader)) {
	earlier := r.failure
	read(r)
	if r.failure != earlier {
		r.failure.prepend(field)
	}
}

// Read is [Reader.Field] for a function that returns what it has read.
func Read[T any](r *Reader, field string, read func(*Reader) T) T {
	earlier := r.failure
	v := read(r)
	if r.failure != earlier {
		r.failure.prepend(field)
	}
	return v
}

// Item is [Reader.Field] for item i of a list, counted from 0.
func (r *Reader) Item(list string, i int, read func(*Reader)) {
	earlier := r.failure
	read(r)
	if r.failure != earlier {
		r.failure.prepend(fmt.Sprintf("%s[%d]", list, i))
	}
}

// ReadList reads a SEQUENCE (SIZE (lo..hi)) OF T.
func ReadList[T any](r *Reader, field string, lo, hi int, read func(*T, *Reader)) []T {
	list := make([]T, r.Length(field, lo, hi))
	for i := range list {
		r.Item(field, i, func(r *Reader) { read(&list[i], r) })
	}
	return list
}

// Open calls read on the content of an open type (§11.2).
func (r *Reader) Open(field string, read func(*Reader)) {
	octets := r.lengthDeterminant(field)
	r.Within(field, octets, read)
}

// Within calls read on a field that takes the given number of octets. It stops
// read at the end of those, and steps over what read leaves of them.
func (r *Reader) Within(field string, octets int, read func(*Reader)) {
	r.lookAhead(field, octets, read)
	r.skipBits(field, 8*octets)
}

// lookAhead calls read on the next octets, and then returns to their start. Octets
// that are cut short are read all the same, to find the field at the cut.
func (r *Reader) lookAhead(field string, octets int, read func(*Reader)) {
	start := r.pos
	outerEnd := r.end

	r.end = min(start+8*octets, outerEnd)
	r.Field(field, read)

	r.pos = start
	r.end = outerEnd
}

// extensionAddition is the name of an addition that we have no name for.
const extensionAddition = "(extension addition)"

// Additions reads the extension additions that end a SEQUENCE whose extension
// bit is given (§19.7-9). Each is returned undecoded, or nil if it is absent.
func (r *Reader) Additions(extended bool) [][]byte {
	if !extended {
		return nil
	}
	bitmap := r.additionBitmap()
	additions := make([][]byte, bitmap.count)
	for i := range additions {
		if bitmap.has(i) {
			additions[i] = r.Octets(extensionAddition)
		}
	}
	return additions
}

// SkipAdditions steps over the extension additions of a SEQUENCE whose extension
// bit is given.
func (r *Reader) SkipAdditions(extended bool) { r.KnownAdditions(extended) }

// KnownAdditions is [Reader.SkipAdditions], but calls reads[i] on addition i if that
// is present, and reads[i] is not nil. The fields in it count as fields of the SEQUENCE.
func (r *Reader) KnownAdditions(extended bool, reads ...func(*Reader)) {
	if !extended {
		return
	}
	bitmap := r.additionBitmap()
	for i := range bitmap.count {
		if !bitmap.has(i) {
			continue
		}
		octets := r.lengthDeterminant(extensionAddition)
		if i < len(reads) && reads[i] != nil {
			r.lookAhead(Self, octets, reads[i])
		}
		r.skipBits(extensionAddition, 8*octets)
	}
}

func (r *Reader) skipOctets(field string) {
	octets := r.lengthDeterminant(field)
	r.skipBits(field, 8*octets)
}

// An additionBitmap says which extension additions are present (§19.8).
type additionBitmap struct {
	count int
	bits  uint64 // the highest of the count bits is for the first addition
}

func (r *Reader) additionBitmap() additionBitmap {
	count := 1 + r.small(bitmapPart, Self)
	return additionBitmap{count: count, bits: r.bits(bitmapPart, Self, count)}
}

func (b additionBitmap) has(i int) bool { return b.bits>>(b.count-1-i)&1 == 1 }
