package cbs

import "fmt"

// A WarningType is the content of an ETWS primary notification (TS 23.041
// §9.3.24): one of the kinds below, with any of the flags.
type WarningType uint16

// The kinds of warning.
const (
	WarningEarthquake WarningType = iota << 9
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
func (w WarningType) Kind() WarningType { return w & 0xfe00 }

func (w WarningType) String() string {
	name := fmt.Sprintf("reserved type %d", uint16(w>>9))
	if w.Kind() <= WarningOther {
		name = (Earthquake + MessageIdentifier(w>>9)).Name()
	}
	if w&UserAlert != 0 {
		name += ", alarm"
	}
	if w&Popup != 0 {
		name += ", popup"
	}
	return name
}
