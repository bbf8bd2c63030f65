package rrc

import (
	"bytes"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A SIB1Template is an encoded SIB1 whose two scheduling lists can be replaced.
// Every other bit stays, whether or not this package knows its meaning.
type SIB1Template struct {
	message []byte
	offsets sib1Offsets
}

// NewSIB1Template reads a BCCH-DL-SCH message that holds a SIB1.
func NewSIB1Template(message []byte) (*SIB1Template, SIB1, error) {
	sib1, offsets, err := parseSIB1(message)
	if err != nil {
		return nil, SIB1{}, err
	}
	return &SIB1Template{message: bytes.Clone(message), offsets: offsets}, sib1, nil
}

// WithScheduling returns the message with the given lists; nil leaves one out.
// The result is never shorter than the template, so padding octets stay too.
func (t *SIB1Template) WithScheduling(scheduling *SISchedulingInfo, v1700 *SISchedulingInfoV1700) ([]byte, error) {
	const usualSchedulingOctets = 24
	at := t.offsets
	w := uper.NewWriter(make([]byte, 0, len(t.message)+usualSchedulingOctets))
	hasV1700 := v1700 != nil

	w.Copy(t.message, 0, at.scheduling.presenceBit)
	w.Flags(scheduling != nil)
	t.copyBits(&w, at.scheduling.presenceBit+1, at.scheduling.start, hasV1700)
	if scheduling != nil {
		scheduling.write(&w)
	}
	t.copyBits(&w, at.scheduling.end, at.v1700.start, hasV1700)
	if hasV1700 {
		writeExtensionsToV1700(&w, at.lastExtension, v1700)
	}
	w.Copy(t.message, at.v1700.end, at.end)

	message, err := w.Bytes()
	if err != nil {
		return nil, err
	}
	padding := max(0, len(t.message)-len(message))
	return append(message, make([]byte, padding)...), nil
}

// copyBits copies the template's bits from start up to end, and sets the presence
// bit of the second list if it is among them. That bit comes before the first list
// in a SIB1 without extensions, and after it in any other.
func (t *SIB1Template) copyBits(w *uper.Writer, start, end int, hasV1700 bool) {
	presenceBit := t.offsets.v1700.presenceBit
	if presenceBit < start || presenceBit >= end {
		w.Copy(t.message, start, end)
		return
	}
	w.Copy(t.message, start, presenceBit)
	w.Flags(hasV1700)
	w.Copy(t.message, presenceBit+1, end)
}
