package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// maxSIB is the most SIBs in one SI message (§6.4).
const maxSIB = 32

// SystemInformation is an SI message (§6.2.2).
type SystemInformation struct {
	SIBs []SIB
}

// A SIB is a *[SIB6], *[SIB7], *[SIB8] or *[EncodedSIB].
type SIB interface {
	Type() SIBType
	write(w *uper.Writer, profile Profile)
}

// Append appends the whole BCCH-DL-SCH message to dst.
func (m SystemInformation) Append(dst []byte, profile Profile) ([]byte, error) {
	w := uper.NewWriter(dst)
	writeSIHeader(&w, len(m.SIBs))
	for _, sib := range m.SIBs {
		writeSIB(&w, sib, profile)
	}
	return w.Bytes()
}

func writeSIHeader(w *uper.Writer, sibs int) {
	w.Bits(bcchSystemInformation, bcchHeaderBits)
	w.Flags(false)        // criticalExtensions: systemInformation
	w.Flags(false, false) // lateNonCriticalExtension, nonCriticalExtension
	w.Int("length of sib-TypeAndInfo", sibs, 1, maxSIB)
}

// writeSIB writes one item of sib-TypeAndInfo. SIB2 to SIB9 are in the root of
// that CHOICE. The later ones are open types, and so have a length in front.
func writeSIB(w *uper.Writer, sib SIB, profile Profile) {
	index := messageTypes.Index(sib.Type())
	w.Index("index of the SIB type", index, messageRootTypes)
	if index < messageRootTypes {
		sib.write(w, profile)
		return
	}
	content := w.Open(func(w *uper.Writer) { sib.write(w, profile) })
	w.Octets(content)
}

// ParseSystemInformation reads a BCCH-DL-SCH message that holds an SI message.
func ParseSystemInformation(message []byte, profile Profile) (SystemInformation, error) {
	r := uper.NewReader(message)
	expectBCCHHeader(r, ChannelSI)
	start := r.Pos()
	if r.Flag("criticalExtensions") {
		r.Fail(ErrUnsupported, "criticalExtensions", start, "is criticalExtensionsFuture, as for positioning SIBs")
	}

	hasLateExtension := r.Present("lateNonCriticalExtension")
	r.Present("nonCriticalExtension")

	sibs := readList(r, "sib-TypeAndInfo", maxSIB, func(sib *SIB, r *uper.Reader) {
		*sib = readSIB(r, profile)
	})
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)

	if err := r.Err(); err != nil {
		return SystemInformation{}, fmt.Errorf("SystemInformation: %w", err)
	}
	return SystemInformation{SIBs: sibs}, nil
}

// readSIB reads one item of sib-TypeAndInfo.
func readSIB(r *uper.Reader, profile Profile) SIB {
	index := r.Index(uper.Self, messageRootTypes)
	t := messageTypes.At(index)
	switch {
	case t == TypeSIB6:
		return uper.Read(r, "sib6", readSIB6)
	case t == TypeSIB7:
		return &SIB7{Segment: uper.Read(r, "sib7", readExtendedSegment)}
	case t == TypeSIB8:
		return uper.Read(r, "sib8", func(r *uper.Reader) *SIB8 { return readSIB8(r, profile) })
	case index < messageRootTypes:
		return &EncodedSIB{SIBType: t, Bytes: r.Capture(t.alternativeName(), rootSIBLayouts[t])}
	default:
		return &EncodedSIB{SIBType: t, Bytes: rrcfield.ReadOpenSIB(r, t.alternativeName())}
	}
}
