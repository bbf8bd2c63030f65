package lte

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

// sib-TypeAndInfo has SIB2 to SIB11 in its root, and SIB12 first after that.
const (
	rootTypes = 10
	maxSIB    = 32
)

// SystemInformation is an SI message (§6.2.2).
type SystemInformation struct {
	SIBs []SIB
}

// A SIB is a *[SIB2], *[SIB10], *[SIB11] or *[SIB12].
type SIB interface {
	Type() rrc.SIBType
	write(w *uper.Writer, profile rrc.Profile)
}

// Append appends the whole BCCH-DL-SCH message to dst.
func (m SystemInformation) Append(dst []byte, profile rrc.Profile) ([]byte, error) {
	w := uper.NewWriter(dst)
	w.Bits(bcchSystemInformation, 2)
	w.Flags(false, false) // systemInformation-r8, nonCriticalExtension
	w.Int("length of sib-TypeAndInfo", len(m.SIBs), 1, maxSIB)
	for _, sib := range m.SIBs {
		if w.Index("index of the SIB type", int(sib.Type()-TypeSIB2), rootTypes); sib.Type() < TypeSIB12 {
			sib.write(&w, profile)
		} else {
			w.Octets(w.Open(func(w *uper.Writer) { sib.write(w, profile) }))
		}
	}
	return w.Bytes()
}

// ParseSystemInformation reads a BCCH-DL-SCH message that holds an SI message.
// It leaves out SIB13 and later. At one of SIB3 to SIB9, whose length it cannot
// tell, it returns the SIBs before that and [rrc.ErrUnsupported].
func ParseSystemInformation(message []byte, profile rrc.Profile) (SystemInformation, error) {
	var m SystemInformation
	r := uper.NewReader(message)
	expect(r, 3, bcchSystemInformation<<1)
	r.Flag() // nonCriticalExtension
	for range r.Int(1, maxSIB) {
		if sib := readSIB(r, profile); sib != nil && r.Err() == nil {
			m.SIBs = append(m.SIBs, sib)
		}
	}
	if err := r.Err(); err != nil {
		return m, fmt.Errorf("LTE SystemInformation: %w", err)
	}
	return m, nil
}

func readSIB(r *uper.Reader, profile rrc.Profile) (sib SIB) {
	switch t := TypeSIB2 + rrc.SIBType(r.Index(rootTypes)); {
	case t == TypeSIB2:
		return readSIB2(r)
	case t == TypeSIB10:
		return readSIB10(r, profile)
	case t == TypeSIB11:
		return readSIB11(r, profile)
	case t == TypeSIB12:
		r.Open(r.Octets(), func(r *uper.Reader) { sib = readSIB12(r) })
	case t > TypeSIB12:
		r.Octets()
	default:
		r.Fail(fmt.Errorf("%w: %s", rrc.ErrUnsupported, t))
	}
	return sib
}
