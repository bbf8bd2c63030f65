package rrc

import (
	"bytes"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A SIB1Template is an encoded SIB1 whose two scheduling lists can be replaced.
// Every other bit stays, whether or not this package knows its meaning.
type SIB1Template struct {
	message []byte
	places  sib1Places
}

// NewSIB1Template reads a BCCH-DL-SCH message that holds a SIB1.
func NewSIB1Template(message []byte) (*SIB1Template, SIB1, error) {
	sib1, places, err := parseSIB1(message)
	if err != nil {
		return nil, SIB1{}, err
	}
	return &SIB1Template{message: bytes.Clone(message), places: places}, sib1, nil
}

// WithScheduling returns the message with the given lists; nil leaves one out.
// The result is never shorter than the template, so padding octets stay too.
func (t *SIB1Template) WithScheduling(scheduling *SISchedulingInfo, v1700 *SISchedulingInfoV1700) ([]byte, error) {
	const usualScheduling = 24
	w := uper.NewWriter(make([]byte, 0, len(t.message)+usualScheduling))
	at := t.places

	// The presence bit of the second list comes before the first list when the
	// SIB1 has no extensions at all, and after it otherwise.
	copied := 0
	copyTo := func(end int) {
		if flag := at.v1700.flag; copied <= flag && flag < end {
			w.Copy(t.message, copied, flag)
			w.Flags(v1700 != nil)
			copied = flag + 1
		}
		w.Copy(t.message, copied, end)
	}

	copyTo(at.scheduling.flag)
	w.Flags(scheduling != nil)
	copied = at.scheduling.flag + 1

	copyTo(at.scheduling.from)
	if scheduling != nil {
		scheduling.write(&w)
	}
	copied = at.scheduling.to

	copyTo(at.v1700.from)
	if v1700 != nil && at.links == 3 {
		v1700.write(&w)
	} else if v1700 != nil {
		writeExtensionsToV1700(&w, at.links, v1700)
	}
	w.Copy(t.message, at.v1700.to, at.end)

	message, err := w.Bytes()
	if err != nil {
		return nil, err
	}
	return append(message, make([]byte, max(0, len(t.message)-len(message)))...), nil
}
