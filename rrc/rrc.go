// Package rrc holds the NR broadcast messages of TS 38.331 as plain structs,
// and turns them into bytes and back.
//
// Parsing skips extensions that it does not know, never panics, and returns
// values that share no memory with the input. JSON names are the ASN.1 names.
package rrc

import (
	"encoding/hex"
	"encoding/json"
	"errors"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

var (
	// ErrTruncated reports a message that ends too early.
	ErrTruncated = uper.ErrTruncated
	// ErrRange reports a value that its ASN.1 type does not allow.
	ErrRange = uper.ErrRange
	// ErrUnsupported reports a well-formed message that this package cannot read.
	ErrUnsupported = errors.New("unsupported message")
)

// MaxSIBits is the largest size of SIB1 and of an SI message (§5.2.1).
const MaxSIBits = 2976

// Octets is an OCTET STRING. In JSON it is hexadecimal.
type Octets []byte

// MarshalText returns the octets in hexadecimal.
func (o Octets) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, o), nil }

// UnmarshalText reads hexadecimal.
func (o *Octets) UnmarshalText(text []byte) (err error) {
	*o, err = hex.AppendDecode(Octets{}, text)
	return err
}

// Optional is a field that may be absent. The zero value is absent.
type Optional[T comparable] struct {
	Value   T
	Present bool
}

// Some returns a field that is present.
func Some[T comparable](v T) Optional[T] { return Optional[T]{Value: v, Present: true} }

// MarshalJSON returns the value, or null.
func (o Optional[T]) MarshalJSON() ([]byte, error) {
	if !o.Present {
		return []byte("null"), nil
	}
	return json.Marshal(o.Value)
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (o *Optional[T]) UnmarshalJSON(data []byte) error {
	*o = Optional[T]{Present: string(data) != "null"}
	return json.Unmarshal(data, &o.Value)
}

// Extensions holds the extension additions of a SEQUENCE undecoded, nil where
// one is absent, so that a value is written back with all it was read with.
type Extensions = [][]byte

func writeOptionalInt(w *uper.Writer, field string, v Optional[int], most int) {
	if v.Present {
		w.Int(field, v.Value, 0, most)
	}
}

func readOptionalInt(r *uper.Reader, present bool, lo, hi int) Optional[int] {
	if !present {
		return Optional[int]{}
	}
	return Some(r.Int(lo, hi))
}

// writeList writes SEQUENCE (SIZE (1..most)) OF T.
func writeList[T any](w *uper.Writer, field string, list []T, most int, write func(*T, *uper.Writer)) {
	w.Int("length of "+field, len(list), 1, most)
	for i := range list {
		write(&list[i], w)
	}
}

// readList reads SEQUENCE (SIZE (1..most)) OF T.
func readList[T any](r *uper.Reader, most int, read func(*T, *uper.Reader)) []T {
	list := make([]T, r.Int(1, most))
	for i := range list {
		read(&list[i], r)
	}
	return list
}
