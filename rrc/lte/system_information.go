package lte

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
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

// messageTypes is the CHOICE in sib-TypeAndInfo. SIB22 and SIB23 belong to NB-IoT.
var messageTypes = rrcfield.SIBTypes[rrc.SIBType]{
	2, 3, 4, 5, 6, 7, 8, 9, 10, 11,
	12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 24, 25, 26, rrc.TypeSIB26a, 27, 28, 29, 30, 31, 32, 33,
}

// SystemInformation is an SI message (§6.2.2).
type SystemInformation struct {
	SIBs []SIB
}

// A SIB is a *[SIB2], *[SIB10], *[SIB11], *[SIB12] or *[EncodedSIB].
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
	index := messageTypes.Index(sib.Type())
	w.Index("index of the SIB type", index, rootTypes)
	if index < rootTypes {
		sib.write(w, profile)
		return
	}
	content := w.Open(func(w *uper.Writer) { sib.write(w, profile) })
	w.Octets(content)
}

// ParseSystemInformation reads a BCCH-DL-SCH message that holds an SI message.
// With an error, it returns the SIBs before the one that it could not read.
func ParseSystemInformation(message []byte, profile rrc.Profile) (SystemInformation, error) {
	r := uper.NewReader(message)
	expectChoice(r, "BCCH-DL-SCH-MessageType", bcchHeaderBits, bcchSystemInformation, "systemInformation")
	expectChoice(r, "criticalExtensions", 1, 0, "systemInformation-r8")
	r.Present("nonCriticalExtension")

	var m SystemInformation
	for i := range r.Length("sib-TypeAndInfo", 1, maxSIB) {
		r.Item("sib-TypeAndInfo", i, func(r *uper.Reader) {
			sib := readSIB(r, profile)
			if r.Err() == nil {
				m.SIBs = append(m.SIBs, sib)
			}
		})
	}

	if err := r.Err(); err != nil {
		return m, fmt.Errorf("LTE SystemInformation: %w", err)
	}
	return m, nil
}

// readSIB reads one item of sib-TypeAndInfo.
func readSIB(r *uper.Reader, profile rrc.Profile) SIB {
	t := messageTypes.At(r.Index(uper.Self, rootTypes))

	var sib SIB
	switch t {
	case TypeSIB2:
		sib = uper.Read(r, "sib2", readSIB2)
	case TypeSIB10:
		r.Field("sib10", func(r *uper.Reader) { sib = readSIB10(r, profile) })
	case TypeSIB11:
		r.Field("sib11", func(r *uper.Reader) { sib = readSIB11(r, profile) })
	case TypeSIB12:
		r.Open("sib12", func(r *uper.Reader) { sib = readSIB12(r) })
	default:
		sib = readEncodedSIB(r, t)
	}
	return sib
}
