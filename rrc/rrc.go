// Package rrc holds the NR broadcast messages of TS 38.331 as plain structs,
// and turns them into bytes and back. A clause number on its own is one of
// TS 38.331.
//
// A host of package plugin needs only the identities [PLMN], [TAI], [CGI] and [TMGI],
// the [Profile], a [Slot] for the time, and the [Channel] of a transmission. To read
// what a cell sends, call [ParseSIB1], [ParseSystemInformation] or [ParseMCCH]; each
// of their results has an Append that writes it. [SIB1Template] changes the scheduling
// in a SIB1 of your own. Most other names are the fields of these, and of [SIB19],
// [SIB20] and [SIB27].
//
// Parsing skips extensions that it does not know, never panics, and returns
// values that share no memory with the input. JSON names are the ASN.1 names.
//
// A parsing error gives the path to the field, and the bit at which reading failed:
//
//	SIB20: value out of range: mcch-Config.mcch-WindowStartSlot at bit 8 is 127, not in 0..79
//
// Bits count from 0 at the start of the input, as list items do from the start of
// their list. Names have no release suffix such as -r17.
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
func (o *Octets) UnmarshalText(text []byte) error {
	decoded, err := hex.AppendDecode(Octets{}, text)
	*o = decoded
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
