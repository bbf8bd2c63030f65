package lte

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// maxSIB is the most SIBs in one SI message.
	maxSIB = 32
	// rootTypes counts SIB2 to SIB11, the root of the CHOICE in sib-TypeAndInfo.
	// SIB12 and later are its extensions, and so open types with a length in front.
	rootTypes = 10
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
	w.Bits(bcchSystemInformation, bcchHeaderBits)
	w.Flags(false) // criticalExtensions: systemInformation-r8
	w.Flags(false) // nonCriticalExtension

	w.Int("length of sib-TypeAndInfo", len(m.SIBs), 1, maxSIB)
	for _, sib := range m.SIBs {
		writeSIB(&w, sib, profile)
	}
	return w.Bytes()
}

// writeSIB writes one item of sib-TypeAndInfo.
func writeSIB(w *uper.Writer, sib SIB, profile rrc.Profile) {
	index := int(sib.Type() - TypeSIB2)
	w.Index("index of the SIB type", index, rootTypes)
	if index < rootTypes {
		sib.write(w, profile)
		return
	}
	content := w.Open(func(w *uper.Writer) { sib.write(w, profile) })
	w.Octets(content)
}

// ParseSystemInformation reads a BCCH-DL-SCH message that holds an SI message.
// It leaves out SIB13 and later. At one of SIB3 to SIB9, whose length it cannot
// tell, it returns the SIBs before that and [rrc.ErrUnsupported].
func ParseSystemInformation(message []byte, profile rrc.Profile) (SystemInformation, error) {
	r := uper.NewReader(message)
	expectChoice(r, "BCCH-DL-SCH-MessageType", bcchHeaderBits, bcchSystemInformation, "systemInformation")
	expectChoice(r, "criticalExtensions", 1, 0, "systemInformation-r8")
	r.Present("nonCriticalExtension")

	var m SystemInformation
	for i := range r.Length("sib-TypeAndInfo", 1, maxSIB) {
		r.Item("sib-TypeAndInfo", i, func(r *uper.Reader) {
			sib := readSIB(r, profile)
			if sib != nil && r.Err() == nil {
				m.SIBs = append(m.SIBs, sib)
			}
		})
	}

	if err := r.Err(); err != nil {
		return m, fmt.Errorf("LTE SystemInformation: %w", err)
	}
	return m, nil
}

// readSIB reads one item of sib-TypeAndInfo. It returns nil for a SIB that this
// package has no struct for.
func readSIB(r *uper.Reader, profile rrc.Profile) SIB {
	start := r.Pos()
	t := TypeSIB2 + rrc.SIBType(r.Index(uper.Self, rootTypes))

	var sib SIB
	switch {
	case t == TypeSIB2:
		sib = uper.Read(r, "sib2", readSIB2)
	case t == TypeSIB10:
		r.Field("sib10", func(r *uper.Reader) { sib = readSIB10(r, profile) })
	case t == TypeSIB11:
		r.Field("sib11", func(r *uper.Reader) { sib = readSIB11(r, profile) })
	case t == TypeSIB12:
		r.Open("sib12", func(r *uper.Reader) { sib = readSIB12(r) })
	case t > TypeSIB12:
		r.Skip("(unknown SIB)", uper.OctetString)
	default:
		r.Fail(rrc.ErrUnsupported, uper.Self, start, fmt.Sprintf("is %s, whose length is unknown", t))
	}
	return sib
}
