package lte

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

// An EncodedSIB is one of SIB3 to SIB9, or SIB13 or later, whose content this
// package carries without reading it.
type EncodedSIB rrc.EncodedSIB

// Type returns the SIB's type.
func (s *EncodedSIB) Type() rrc.SIBType { return s.SIBType }

func (s *EncodedSIB) write(w *uper.Writer, _ rrc.Profile) {
	layout, isRoot := rootSIBLayouts[s.SIBType]
	switch {
	case isRoot:
		w.Encoded(s.SIBType.String(), s.Bytes, layout) // the next SIB follows at once, without padding
	case s.SIBType >= TypeSIB2 && s.SIBType <= TypeSIB12:
		w.Fail(fmt.Errorf("%w: %s cannot be given as bytes", rrc.ErrUnsupported, s.SIBType))
	default:
		w.Raw(s.Bytes) // as the content of an open type, which is padded anyway
	}
}

func readEncodedSIB(r *uper.Reader, t rrc.SIBType) *EncodedSIB {
	name := strings.ToLower(t.String())
	if layout, isRoot := rootSIBLayouts[t]; isRoot {
		return &EncodedSIB{SIBType: t, Bytes: r.Capture(name, layout)}
	}
	return &EncodedSIB{SIBType: t, Bytes: rrcfield.ReadOpenSIB(r, name)}
}
