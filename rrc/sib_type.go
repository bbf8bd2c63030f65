package rrc

import (
	"fmt"
	"slices"
)

// A SIBType is the number of a system information block: 6 for SIB6.
type SIBType int

// The types that this package gives a meaning to.
const (
	TypeSIB6  SIBType = 6  // ETWS primary notification
	TypeSIB7  SIBType = 7  // ETWS secondary notification
	TypeSIB8  SIBType = 8  // CMAS notification
	TypeSIB20 SIBType = 20 // where the MCCH is
	TypeSIB27 SIBType = 27 // intended service areas

	// TypeSIB17bis has no number of its own.
	TypeSIB17bis SIBType = 170
)

// WarningSIBs lists the types that carry public warnings.
func WarningSIBs() [3]SIBType { return [...]SIBType{TypeSIB6, TypeSIB7, TypeSIB8} }

// IsWarning reports whether t is SIB6, SIB7 or SIB8.
func (t SIBType) IsWarning() bool { return t >= TypeSIB6 && t <= TypeSIB8 }

func (t SIBType) String() string {
	switch {
	case t == TypeSIB17bis:
		return "SIB17bis"
	case t < 0:
		return fmt.Sprintf("unknown SIB (index %d)", -1-t)
	}
	return fmt.Sprintf("SIB%d", int(t))
}

// MarshalText returns the type's name.
func (t SIBType) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// sibTypes is the order of types in one of the places that enumerate them.
// Spares and later extensions become negative types, which keep their index.
type sibTypes []SIBType

var (
	// sib-TypeAndInfo in SystemInformation; the first eight are its root.
	messageTypes = sibTypes{
		2, 3, 4, 5, 6, 7, 8, 9,
		10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, TypeSIB17bis, 26, 27, 28,
	}
	// type in SIB-TypeInfo, and type1-r17 in SIB-TypeInfo-v1700.
	listTypes  = sibTypes{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14}
	list2Types = sibTypes{15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, TypeSIB17bis, 26, 27, 28}
)

const (
	messageRootTypes = 8
	listRootTypes    = 16
)

func (types sibTypes) at(index int) SIBType {
	if index < len(types) {
		return types[index]
	}
	return SIBType(-1 - index)
}

// index returns -1 for a type that does not belong here.
func (types sibTypes) index(t SIBType) int {
	if t < 0 {
		return int(-1 - t)
	}
	return slices.Index(types, t)
}
