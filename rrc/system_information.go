package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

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
		if writeSIBType(&w, sib.Type()) {
			sib.write(&w, profile)
		} else {
			w.Octets(w.Open(func(w *uper.Writer) { sib.write(w, profile) }))
		}
	}
	return w.Bytes()
}

func writeSIHeader(w *uper.Writer, sibs int) {
	w.Bits(bcchSystemInformation, bcchHeaderBits)
	w.Flags(false)        // criticalExtensions: systemInformation
	w.Flags(false, false) // lateNonCriticalExtension, nonCriticalExtension
	w.Int("length of sib-TypeAndInfo", sibs, 1, maxSIB)
}

// writeSIBType reports whether the type is in the root of the choice. The
// others travel as open types.
func writeSIBType(w *uper.Writer, t SIBType) (root bool) {
	index := messageTypes.index(t)
	w.Index("index of the SIB type", index, messageRootTypes)
	return index < messageRootTypes
}

// ParseSystemInformation reads a BCCH-DL-SCH message that holds an SI message.
func ParseSystemInformation(message []byte, profile Profile) (SystemInformation, error) {
	r := uper.NewReader(message)
	readBCCHHeader(r, bcchSystemInformation)
	if r.Flag() {
		r.Fail(fmt.Errorf("%w: a later critical extension, such as positioning SIBs", ErrUnsupported))
	}
	late, _ := r.Flag(), r.Flag()
	sibs := readList(r, maxSIB, func(sib *SIB, r *uper.Reader) { *sib = readSIB(r, profile) })
	r.SkipIf(late, uper.OctetString)
	if err := r.Err(); err != nil {
		return SystemInformation{}, fmt.Errorf("SystemInformation: %w", err)
	}
	return SystemInformation{SIBs: sibs}, nil
}

func readSIB(r *uper.Reader, profile Profile) SIB {
	index := r.Index(messageRootTypes)
	switch t := messageTypes.at(index); {
	case t == TypeSIB6:
		return readSIB6(r)
	case t == TypeSIB7:
		return &SIB7{readExtendedSegment(r)}
	case t == TypeSIB8:
		return readSIB8(r, profile)
	case index < messageRootTypes:
		return &EncodedSIB{SIBType: t, Bytes: r.Capture(rootSIBLayouts[t])}
	default:
		content := r.Octets()
		if len(content) == 0 {
			r.Fail(fmt.Errorf("%w: %s is empty, and an open type has at least one octet", ErrRange, t))
		}
		return &EncodedSIB{SIBType: t, Bytes: content}
	}
}
