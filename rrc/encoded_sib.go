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
	layout, root := rootSIBLayouts[s.SIBType]
	switch {
	case s.SIBType.IsWarning():
		w.Fail(fmt.Errorf("%w: %s cannot be given as bytes", ErrUnsupported, s.SIBType))
	case !root:
		w.Raw(s.Bytes)
	default: // The next SIB follows at once, so the padding has to go.
		writeEncoded(w, s.SIBType.String(), append([]byte{}, s.Bytes...), layout)
	}
}

// MinimalSIB2 returns a SIB2 with only its mandatory fields, each at its lowest
// value. It is for a cell that needs an entry in schedulingInfoList and has no SIB for it.
func MinimalSIB2() []byte { return make([]byte, 6) }
