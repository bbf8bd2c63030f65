package rrc

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A ValidityTime is a pwsValidityTime in minutes: 1, 5, 10, 15, 30 or 60.
// Zero is absent.
type ValidityTime int

var validityTimes = []ValidityTime{1, 5, 10, 15, 30, 60}

// Duration returns how long a UE may rely on the value tag of a warning SIB.
func (v ValidityTime) Duration() time.Duration {
	if v == 0 {
		return DefaultValidity
	}
	return time.Duration(v) * time.Minute
}

func (v ValidityTime) String() string { return fmt.Sprintf("min%d", int(v)) }

// MarshalText returns the ASN.1 name of the value.
func (v ValidityTime) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// writeGroup writes the extension group [[ pwsValidityTime ENUMERATED {min1, …, ...} OPTIONAL ]].
func (v ValidityTime) writeGroup(w *uper.Writer) {
	w.Flags(true)  // pwsValidityTime is present
	w.Flags(false) // the enumeration's extension bit
	uper.WriteEnum(w, "pwsValidityTime", v, validityTimes)
}

// parseValidityTimeGroup returns the value in an extension group, or zero if the
// group is not exactly what writeGroup writes. That is no error, since a later
// release may put something else there.
func parseValidityTimeGroup(group []byte) ValidityTime {
	if len(group) != 1 {
		return 0
	}

	r := uper.NewReader(group)
	present := r.Present("pwsValidityTime")
	extended := r.Extended()
	v := uper.ReadEnum(r, "pwsValidityTime", validityTimes)
	padding := r.Bits("padding", 3)
	if r.Err() != nil || !present || extended || padding != 0 {
		return 0
	}
	return v
}
