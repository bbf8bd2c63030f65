package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// An EncodedSIB is a SIB whose content this package carries without reading it.
type EncodedSIB struct {
	SIBType SIBType `json:"-"`
	// Bytes is the SIB's own UPER encoding, padded to whole octets.
	Bytes Octets `json:"hex"`
}

// Type returns the SIB's type.
func (s *EncodedSIB) Type() SIBType { return s.SIBType }

func (s *EncodedSIB) write(w *uper.Writer, _ Profile) {
	if s.SIBType.IsWarning() {
		w.Fail(fmt.Errorf("%w: %s cannot be given as bytes", ErrUnsupported, s.SIBType))
		return
	}

	if layout, isRoot := rootSIBLayouts[s.SIBType]; isRoot {
		w.Encoded(s.SIBType.String(), s.Bytes, layout) // the next SIB follows at once, without padding
		return
	}
	w.Raw(s.Bytes) // as the content of an open type, which is padded anyway
}

// MinimalSIB2 returns a SIB2 with only its mandatory fields, each at its lowest
// value. It is for a cell that needs an entry in schedulingInfoList and has no SIB for it.
func MinimalSIB2() []byte {
	const octets = 6 // all zero, as is the lowest value of every field
	return make([]byte, octets)
}
