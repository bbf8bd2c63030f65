package rrc

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
)

// A SIBType is the number of a system information block: 6 for SIB6.
type SIBType int

// The types that this package gives a meaning to.
const (
	TypeSIB6  SIBType = 6  // ETWS primary notification
	TypeSIB7  SIBType = 7  // ETWS secondary notification
	TypeSIB8  SIBType = 8  // CMAS notification
	TypeSIB19 SIBType = 19 // where a cell's satellite is
	TypeSIB20 SIBType = 20 // where the MCCH is
	TypeSIB27 SIBType = 27 // intended service areas

	// TypeSIB17bis stands for SIB17bis, which has no number of its own.
	TypeSIB17bis SIBType = 170
	// TypeSIB26a stands for LTE's SIB26a, which has none either.
	TypeSIB26a SIBType = 260
)

// WarningSIBs lists the types that carry public warnings.
func WarningSIBs() [3]SIBType { return [...]SIBType{TypeSIB6, TypeSIB7, TypeSIB8} }

// IsWarning reports whether t is SIB6, SIB7 or SIB8.
func (t SIBType) IsWarning() bool { return t >= TypeSIB6 && t <= TypeSIB8 }

func (t SIBType) String() string {
	switch {
	case t == TypeSIB17bis:
		return "SIB17bis"
	case t == TypeSIB26a:
		return "SIB26a"
	case t < 0:
		return fmt.Sprintf("unknown SIB (index %d)", -1-t)
	}
	return fmt.Sprintf("SIB%d", int(t))
}

// MarshalText returns the type's name.
func (t SIBType) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

type sibTypes = rrcfield.SIBTypes[SIBType]

var (
	// messageTypes is sib-TypeAndInfo in SystemInformation.
	messageTypes = sibTypes{
		2, 3, 4, 5, 6, 7, 8, 9,
		10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, TypeSIB17bis, 26, 27, 28,
	}
	// listTypes is type in SIB-TypeInfo, for schedulingInfoList.
	listTypes = sibTypes{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14}
	// list2Types is type1 in SIB-TypeInfo-v1700, for schedulingInfoList2.
	list2Types = sibTypes{15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, TypeSIB17bis, 26, 27, 28}
)

// How many types, spares included, come before the extension marker.
const (
	messageRootTypes = 8
	listRootTypes    = 16 // in both lists
)

// alternativeNames has the ASN.1 name of each of messageTypes, such as sib6.
var alternativeNames = func() map[SIBType]string {
	names := make(map[SIBType]string)
	for _, t := range messageTypes {
		names[t] = strings.ToLower(t.String())
	}
	return names
}()

// alternativeName returns what an error calls a SIB of this type in an SI message.
func (t SIBType) alternativeName() string {
	if name, known := alternativeNames[t]; known {
		return name
	}
	return "(unknown SIB)"
}
