package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// This file has the kinds of field that many messages have. The presence bit of an
// optional field is at the start of its SEQUENCE, so it is the caller's to handle.

// writeOptionalInt writes an INTEGER (0..most) if it is present.
func writeOptionalInt(w *uper.Writer, name string, v Optional[int], most int) {
	if v.Present {
		w.Int(name, v.Value, 0, most)
	}
}

// readOptionalInt reads an INTEGER (0..most) if it is present.
func readOptionalInt(r *uper.Reader, present bool, name string, most int) Optional[int] {
	if !present {
		return Optional[int]{}
	}
	return Some(r.Int(name, 0, most))
}

// readOptional reads a SEQUENCE if it is present, and returns nil otherwise.
func readOptional[T any](r *uper.Reader, present bool, name string, read func(*T, *uper.Reader)) *T {
	if !present {
		return nil
	}
	v := new(T)
	r.Field(name, func(r *uper.Reader) { read(v, r) })
	return v
}

// writeList writes SEQUENCE (SIZE (1..most)) OF T.
func writeList[T any](w *uper.Writer, name string, items []T, most int, write func(*T, *uper.Writer)) {
	w.Int("length of "+name, len(items), 1, most)
	for i := range items {
		write(&items[i], w)
	}
}

// readList reads SEQUENCE (SIZE (1..most)) OF T.
func readList[T any](r *uper.Reader, name string, most int, read func(*T, *uper.Reader)) []T {
	return uper.ReadList(r, name, 1, most, read)
}

// writeEncoded writes a value that the caller has encoded on its own, or nothing for nil.
func writeEncoded(w *uper.Writer, name string, encoded []byte, layout uper.Layout) {
	if encoded != nil {
		w.Encoded(name, encoded, layout)
	}
}

// readEncoded returns a value undecoded and padded to whole octets, or nil if it is absent.
func readEncoded(r *uper.Reader, present bool, name string, layout uper.Layout) Octets {
	if !present {
		return nil
	}
	return r.Capture(name, layout)
}

// writeWideInt writes an INTEGER (0..2ⁿ−1) that may not fit an int.
func writeWideInt(w *uper.Writer, name string, v int64, n int) {
	most := int64(1)<<n - 1
	if v < 0 || v > most {
		w.Fail(fmt.Errorf("%w: %s is %d, not in 0..%d", ErrRange, name, v, most))
	}
	w.Bits(uint64(v), n)
}
