package rrcfield

import (
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// SIBTypes lists the SIB types of an ASN.1 CHOICE or ENUMERATED, in order. An index
// past the list is a spare or belongs to a later release. It is read as the type
// -1-index, so that it is written back unchanged.
type SIBTypes[T ~int] []T

// At returns the type that has the index.
func (types SIBTypes[T]) At(index int) T {
	if index < len(types) {
		return types[index]
	}
	return T(-1 - index)
}

// Index is the inverse of At. It returns -1 for a type that is not in the list.
func (types SIBTypes[T]) Index(t T) int {
	if t < 0 {
		return int(-1 - t)
	}
	return slices.Index(types, t)
}

// ReadOpenSIB returns the octets of a SIB that travels as an open type.
func ReadOpenSIB(r *uper.Reader, name string) []byte {
	start := r.Pos()
	content := r.Octets(name)
	if len(content) == 0 {
		r.Fail(uper.ErrRange, name, start, "is empty, and an open type has at least one octet")
	}
	return content
}
