package cbs

import "fmt"

// A WarningType is the content of an ETWS primary notification (TS 23.041
// §9.3.24): one of the kinds below, with any of the flags.
type WarningType uint16

// kindShift is where the kind is: in the top seven bits, above the flags.
const kindShift = 9

// The kinds of warning.
const (
	WarningEarthquake WarningType = iota << kindShift
	WarningTsunami
	WarningEarthquakeAndTsunami
	WarningTest
	WarningOther
)

// The flags.
const (
	UserAlert WarningType = 0x0100 // sound and vibrate
	Popup     WarningType = 0x0080 // show at once
)

// Kind returns the warning type without its flags.
func (w WarningType) Kind() WarningType { return w >> kindShift << kindShift }

func (w WarningType) String() string {
	kind := uint16(w >> kindShift)
	name := fmt.Sprintf("reserved type %d", kind)
	if w.Kind() <= WarningOther {
		// The kinds are in the same order as the ETWS identifiers.
		name = (Earthquake + MessageIdentifier(kind)).Name()
	}
	if w&UserAlert != 0 {
		name += ", alarm"
	}
	if w&Popup != 0 {
		name += ", popup"
	}
	return name
}
