package pws

import (
	"bytes"
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// SIBs is a warning as structs. An ETWS warning has SIB6, SIB7 or both, and any
// other has SIB8.
type SIBs struct {
	// SIB6 is the ETWS primary notification, or nil.
	SIB6 *rrc.SIB6
	// SIB7 has the segments of an ETWS secondary notification, in order.
	SIB7 []rrc.SIB7
	// SIB8 has the segments of a CMAS notification, in order.
	SIB8 []rrc.SIB8
	// LeftOut is an [ErrAreaLeftOut] if the coordinates are too large for SIB6, so
	// that every phone in the cell shows it. SIB7 has them all the same.
	LeftOut error
}

// Encoded is a warning as bytes: an SI message or a bare SIB for each of the
// structs in [SIBs].
type Encoded struct {
	// SIB6 is the ETWS primary notification, or nil.
	SIB6 []byte
	// SIB7 has the segments of an ETWS secondary notification, in order.
	SIB7 [][]byte
	// SIB8 has the segments of a CMAS notification, in order.
	SIB8 [][]byte
	// LeftOut is an [ErrAreaLeftOut] if a notification lacks the coordinates, so
	// that every phone in the cell shows it. In NR that is SIB6 alone, when they
	// are too large for it. In LTE neither ETWS notification has a place for them.
	LeftOut error
}

// A Buffer is memory to encode warnings into, one after another. The zero value
// is ready to use. It grows as it needs to, and from then on encoding for NR
// allocates nothing. Each use overwrites the result of the one before.
type Buffer struct {
	primary  []byte   // the primary notification
	text     []byte   // all the segments, end to end
	segments [][]byte // each segment, as a slice of text
	search   search
}

// SIMessages returns the warning as BCCH-DL-SCH messages of one SIB each, as few
// as can carry it. They are written into the buffer, or into new memory if that
// is nil, and share none with the request.
//
// A text that needs more than [rrc.MaxSegments] segments is an [ErrTooLarge].
func (f Format) SIMessages(request *WriteReplace, buffer *Buffer) (Encoded, error) {
	e, err := newEncoder(f, request)
	if err != nil {
		return Encoded{}, err
	}
	return e.encode(buffer)
}

// BareSIBs is [Format.SIMessages] without the BCCH-DL-SCH message around each SIB,
// which is how a CU hands a warning to a DU (TS 38.473 §8.5.1). Each SIB leaves
// room for the DU to add it. [rrc.ParseBareSIB] reads one back.
//
// It is for NR, and returns [rrc.ErrUnsupported] for LTE.
func (f Format) BareSIBs(request *WriteReplace, buffer *Buffer) (Encoded, error) {
	e, err := newNREncoder(f, request)
	if err != nil {
		return Encoded{}, err
	}
	e.bare = true
	return e.encode(buffer)
}

// SIBs returns the structs that [Format.SIMessages] encodes. They share no memory
// with the request.
//
// It is for NR, and returns [rrc.ErrUnsupported] for LTE.
func (f Format) SIBs(request *WriteReplace) (SIBs, error) {
	e, err := newNREncoder(f, request)
	if err != nil {
		return SIBs{}, err
	}

	var sibs SIBs
	if request.WarningType.Present {
		sib6, err := e.sib6()
		if err != nil {
			return SIBs{}, err
		}
		sib6.Coordinates = bytes.Clone(sib6.Coordinates)
		sibs.SIB6 = &sib6
		sibs.LeftOut = e.leftOut(rrc.TypeSIB6)
	}
	if !request.needsText() {
		return sibs, nil
	}

	if err := request.checkText(); err != nil {
		return SIBs{}, err
	}
	packer := e.packer()
	payloads, err := packer.pack(nil, new(search))
	if err != nil {
		return SIBs{}, err
	}
	for next := range e.segments(payloads) {
		segment := *next
		segment.Contents = bytes.Clone(segment.Contents)
		segment.Coordinates = bytes.Clone(segment.Coordinates)
		if request.textSIB() == rrc.TypeSIB7 {
			sibs.SIB7 = append(sibs.SIB7, rrc.SIB7{Segment: segment})
		} else {
			sibs.SIB8 = append(sibs.SIB8, rrc.SIB8{Segment: segment})
		}
	}
	return sibs, nil
}

// Segments returns the SI messages of the text alone: the SIB7 or SIB8 of
// [Format.SIMessages]. They share one array, and no memory with the request.
//
// Deprecated: Use [Format.SIMessages], which has the primary notification too.
func (f Format) Segments(request *WriteReplace) ([][]byte, error) {
	e, err := newEncoder(f, request)
	if err != nil {
		return nil, err
	}
	return e.encodeText(new(Buffer))
}

func newEncoder(format Format, request *WriteReplace) (encoder, error) {
	if request == nil {
		return encoder{}, errNilRequest
	}
	format, err := format.resolve()
	return encoder{format: format, request: request}, err
}

// newNREncoder is newEncoder for the forms of a warning that only NR has.
func newNREncoder(format Format, request *WriteReplace) (encoder, error) {
	if format.RAT == rrc.EUTRA {
		return encoder{}, fmt.Errorf("%w: an LTE warning comes only as SI messages", rrc.ErrUnsupported)
	}
	return newEncoder(format, request)
}
