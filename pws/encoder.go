package pws

import (
	"fmt"
	"iter"
	"slices"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// An encoder turns one request into the SIBs of one format. The methods of
// [Format] and [Cells] all go through it.
type encoder struct {
	format  Format // checked, and with its default filled in
	request *WriteReplace
	bare    bool // whether to write each SIB without its SI message
}

// encode returns every notification of the request, or an error if any one fails.
func (e *encoder) encode(buffer *Buffer) (Encoded, error) {
	if buffer == nil {
		buffer = new(Buffer)
	}

	var encoded Encoded
	if e.request.WarningType.Present {
		primary, err := e.encodePrimary(buffer)
		if err != nil {
			return Encoded{}, err
		}
		encoded.SIB6 = primary
		encoded.LeftOut = e.leftOut(rrc.TypeSIB6)
	}
	if !e.request.needsText() {
		return encoded, nil
	}

	if err := e.request.checkText(); err != nil {
		return Encoded{}, err
	}
	segments, err := e.encodeText(buffer)
	if err != nil {
		return Encoded{}, err
	}
	if e.request.textSIB() == rrc.TypeSIB8 {
		encoded.SIB8 = segments
		return encoded, nil
	}
	encoded.SIB7 = segments
	if encoded.LeftOut == nil {
		encoded.LeftOut = e.leftOut(rrc.TypeSIB7)
	}
	return encoded, nil
}

// coordinates returns those that sib carries, or nil.
func (e *encoder) coordinates(sib rrc.SIBType) []byte {
	coordinates, _ := e.format.coordinatesFor(sib, e.request)
	return coordinates
}

// leftOut returns why sib lacks the request's coordinates, or nil if it lacks none.
func (e *encoder) leftOut(sib rrc.SIBType) error {
	_, reason := e.format.coordinatesFor(sib, e.request)
	return reason
}

// checkSize returns an error if an SI message of so many octets cannot be sent.
func (e *encoder) checkSize(octets int) error {
	if octets > e.format.MaxOctets {
		return fmt.Errorf("%w: %d octets, and the limit is %d", ErrTooLarge, octets, e.format.MaxOctets)
	}
	return nil
}

// sib6 returns the primary notification of an NR cell.
func (e *encoder) sib6() (rrc.SIB6, error) {
	sib := rrc.SIB6{
		MessageIdentifier: uint16(e.request.ID),
		SerialNumber:      uint16(e.request.Serial),
		WarningType:       uint16(e.request.WarningType.Value),
		Coordinates:       e.coordinates(rrc.TypeSIB6),
	}
	return sib, e.checkSize(rrc.SIB6Size(len(sib.Coordinates)))
}

// encodePrimary writes the ETWS primary notification into the buffer.
func (e *encoder) encodePrimary(buffer *Buffer) ([]byte, error) {
	encoded, err := e.appendPrimary(buffer.primary[:0])
	if err != nil {
		return nil, err
	}
	buffer.primary = encoded
	return encoded, nil
}

func (e *encoder) appendPrimary(dst []byte) ([]byte, error) {
	if e.format.RAT == rrc.EUTRA {
		return e.appendSIB10(dst)
	}
	sib, err := e.sib6()
	if err != nil {
		return nil, err
	}
	if e.bare {
		return sib.AppendBare(dst)
	}
	return sib.AppendSI(dst)
}

// appendSIB10 appends the SI message with the primary notification of an LTE cell.
func (e *encoder) appendSIB10(dst []byte) ([]byte, error) {
	sib := &lte.SIB10{
		MessageIdentifier: uint16(e.request.ID),
		SerialNumber:      uint16(e.request.Serial),
		WarningType:       uint16(e.request.WarningType.Value),
	}
	if len(e.request.SecurityInformation) > 0 {
		sib.SecurityInformation = e.request.SecurityInformation
	}
	extended, err := lte.SystemInformation{SIBs: []lte.SIB{sib}}.Append(dst, e.format.Profile)
	if err != nil {
		return nil, err
	}
	return extended, e.checkSize(len(extended) - len(dst))
}

// packer returns what divides the request's text and coordinates among segments.
func (e *encoder) packer() packer {
	sib := e.request.textSIB()
	total := payload{text: len(e.request.Contents), coordinates: len(e.coordinates(sib))}
	return packer{format: &e.format, sib: sib, total: total}
}

// segments cuts the text and the coordinates into a segment for each payload. They
// point into the request. To spare the copying, it yields the same struct each time.
func (e *encoder) segments(payloads []payload) iter.Seq[*rrc.Segment] {
	return func(yield func(*rrc.Segment) bool) {
		text := e.request.Contents
		coordinates := e.request.Coordinates
		segment := rrc.Segment{
			MessageIdentifier: uint16(e.request.ID),
			SerialNumber:      uint16(e.request.Serial),
			DataCodingScheme:  rrc.Some(uint8(e.request.CodingScheme.Value)),
		}
		for number, size := range payloads {
			segment.Number = number
			segment.Last = number == len(payloads)-1
			segment.Contents = text[:size.text]
			text = text[size.text:]
			segment.Coordinates = nil
			if size.coordinates > 0 {
				segment.Coordinates = coordinates[:size.coordinates]
				coordinates = coordinates[size.coordinates:]
			}
			if !yield(&segment) {
				return
			}
			segment.DataCodingScheme = rrc.Optional[uint8]{} // only the first has it
		}
	}
}

// maxSegmentOverhead is the most octets that an SI message adds to the payload of
// a segment: its headers, lengths and extension group.
const maxSegmentOverhead = 18

// encodeText writes the segments of SIB7 or SIB8 into the buffer.
func (e *encoder) encodeText(buffer *Buffer) ([][]byte, error) {
	var onStack [rrc.MaxSegments]payload
	packer := e.packer()
	payloads, err := packer.pack(onStack[:0], &buffer.search)
	if err != nil {
		return nil, err
	}

	buffer.text = resize(buffer.text, packer.total.octets()+len(payloads)*maxSegmentOverhead)
	buffer.segments = resize(buffer.segments, len(payloads))
	unused := buffer.text[:0]
	for segment := range e.segments(payloads) {
		encoded, err := e.appendSegment(unused, packer.sib, segment)
		if err != nil {
			return nil, err
		}
		// Clipped, so that a caller who appends to a segment does not overwrite the next.
		buffer.segments[segment.Number] = slices.Clip(encoded)
		unused = encoded[len(encoded):]
	}
	return buffer.segments, nil
}

func (e *encoder) appendSegment(dst []byte, sib rrc.SIBType, segment *rrc.Segment) ([]byte, error) {
	switch {
	case e.format.RAT == rrc.EUTRA:
		return e.appendLTESegment(dst, sib, *segment)
	case e.bare:
		return segment.AppendBare(dst, sib, e.format.Profile)
	}
	return segment.AppendSI(dst, sib, e.format.Profile)
}

// appendLTESegment appends an SI message with SIB11 in place of SIB7, or SIB12 in
// place of SIB8.
func (e *encoder) appendLTESegment(dst []byte, sib rrc.SIBType, segment rrc.Segment) ([]byte, error) {
	var block lte.SIB
	if sib == rrc.TypeSIB8 {
		block = &lte.SIB12{Segment: segment}
	} else {
		if e.format.Profile == rrc.Draft { // where every segment of SIB11 has the coding scheme
			segment.DataCodingScheme = rrc.Some(uint8(e.request.CodingScheme.Value))
		}
		block = &lte.SIB11{Segment: segment}
	}
	return lte.SystemInformation{SIBs: []lte.SIB{block}}.Append(dst, e.format.Profile)
}

// resize returns a slice of the given length, in the memory of s if that is large
// enough. The caller overwrites its elements.
func resize[T byte | []byte | payload](s []T, length int) []T {
	if cap(s) < length {
		return make([]T, length)
	}
	return s[:length]
}
