package rrc

import (
	"bytes"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A SIB1Template is an encoded SIB1 whose two scheduling lists, tracking areas and
// cellBarredNTN can be replaced. Every other bit stays, whether or not this package
// knows its meaning. Each method starts from the same message, so to make two
// changes, make a template of the first one's result.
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
		writeExtensionsToV1700(&w, at.lastExtension, v1700, "")
	}
	return t.finish(&w, at.v1700.end)
}

// WithCellBarredNTN returns the message with the given cellBarredNTN; "" leaves it
// out. The result is never shorter than the template.
func (t *SIB1Template) WithCellBarredNTN(barred Barring) ([]byte, error) {
	at := t.offsets.barredNTN
	last := t.offsets.lastExtension
	if last < extensionV1700 {
		at = t.offsets.v1700 // the first missing extension
	}

	var w uper.Writer
	w.Copy(t.message, 0, at.presenceBit)
	w.Flags(barred != "")
	w.Copy(t.message, at.presenceBit+1, at.start)
	if barred != "" {
		writeExtensionsToV1700(&w, last, nil, barred)
	}
	return t.finish(&w, at.end)
}

// WithTrackingAreas returns the message with the given trackingAreaCode and
// trackingAreaList in the first entry of its PLMN list; a zero value leaves one out.
// The other entries stay as they are. The result is never shorter than the template.
func (t *SIB1Template) WithTrackingAreas(code Optional[TAC], list TrackingAreaList) ([]byte, error) {
	at := t.offsets
	var w uper.Writer
	additions := at.additions.with(&w, list)

	w.Copy(t.message, 0, at.plmnAdditions.presenceBit)
	w.Flags(additions != nil, code.Present)
	w.Copy(t.message, at.tac.presenceBit+1, at.tac.start)
	writeTrackingAreaCode(&w, code)
	w.Copy(t.message, at.tac.end, at.plmnAdditions.start)
	w.Additions(additions...)
	return t.finish(&w, at.plmnAdditions.end)
}

// finish copies the template's bits from the given one on, and pads the message to the template's size.
func (t *SIB1Template) finish(w *uper.Writer, from int) ([]byte, error) {
	w.Copy(t.message, from, t.offsets.end)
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
