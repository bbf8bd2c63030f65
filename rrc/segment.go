package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// MaxSegments is the most segments that a warning can have.
const MaxSegments = 64

// A Segment is one slice of a warning: the fields that SIB7 and SIB8 share.
type Segment struct {
	MessageIdentifier uint16 `json:"messageIdentifier"`
	SerialNumber      uint16 `json:"serialNumber"`
	Last              bool   `json:"lastSegment"`
	Number            int    `json:"warningMessageSegmentNumber"`
	Contents          Octets `json:"warningMessageSegment"`
	// DataCodingScheme is present in segment 0 only.
	DataCodingScheme Optional[uint8] `json:"dataCodingScheme,omitzero"`
	// Coordinates is nil when absent.
	Coordinates Octets `json:"warningAreaCoordinatesSegment,omitzero"`
}

// SIB7 is a segment of an ETWS secondary notification (TS 38.331 §6.3.1).
type SIB7 struct{ Segment }

// SIB8 is a segment of a CMAS notification (TS 38.331 §6.3.1).
type SIB8 struct{ Segment }

// Type returns TypeSIB7.
func (*SIB7) Type() SIBType { return TypeSIB7 }

// Type returns TypeSIB8.
func (*SIB8) Type() SIBType { return TypeSIB8 }

func (s *SIB7) write(w *uper.Writer, profile Profile) { s.writeAs(w, TypeSIB7, profile) }
func (s *SIB8) write(w *uper.Writer, profile Profile) { s.writeAs(w, TypeSIB8, profile) }

// coordinatesInRoot reports whether the coordinates are among the SIB's root fields,
// as in the published SIB8. SIB7 and the draft SIB8 have them in an extension group.
func coordinatesInRoot(t SIBType, profile Profile) bool { return t == TypeSIB8 && profile != Draft }

// AppendSI appends a BCCH-DL-SCH message that holds only s, as SIB7 or SIB8. It
// allocates nothing if dst has room.
func (s *Segment) AppendSI(dst []byte, t SIBType, profile Profile) ([]byte, error) {
	if err := checkSegmented(t); err != nil {
		return nil, err
	}
	w := uper.NewWriter(dst)
	writeLoneSIBHeader(&w, t)
	s.writeAs(&w, t, profile)
	return w.Bytes()
}

// checkSegmented returns an error unless t is SIB7 or SIB8.
func checkSegmented(t SIBType) error {
	if t != TypeSIB7 && t != TypeSIB8 {
		return fmt.Errorf("%w: %s has no segments", ErrRange, t)
	}
	return nil
}

// loneSIBHeaderBits is the size of all that comes before the SIB in a BCCH-DL-SCH
// message with one of SIB2 to SIB9.
const loneSIBHeaderBits = 14

// writeLoneSIBHeader writes what [SystemInformation.Append] puts before a single SIB,
// in one step. Every bit of it is zero, but for the index of the SIB's type at its end.
func writeLoneSIBHeader(w *uper.Writer, t SIBType) {
	const firstType = 2 // SIB2 has index 0
	w.Bits(uint64(t-firstType), loneSIBHeaderBits)
}

// The sizes of the fields with which SIB7 and SIB8 begin.
const (
	messageIdentifierSize = 16
	serialNumberSize      = 16
	segmentTypeSize       = 1
	segmentNumberSize     = 6

	segmentHeadBits = messageIdentifierSize + serialNumberSize + segmentTypeSize + segmentNumberSize
)

// SegmentSize returns the octets that AppendSI writes for a segment with the
// given octets of contents and of coordinates. The first segment has the
// data coding scheme as well.
//
// Deprecated: Only package pws needs it, to cut a warning into segments.
func SegmentSize(t SIBType, profile Profile, first bool, contents, coordinates int) int {
	const preambleBits = 3 // the extension bit and two presence bits
	fixedBits := loneSIBHeaderBits + preambleBits + segmentHeadBits
	octets := uper.OctetsSize(contents)
	if first {
		octets++
	}

	if coordinatesInRoot(t, profile) {
		fixedBits++ // their presence bit
		if coordinates > 0 {
			octets += uper.OctetsSize(coordinates)
		}
	} else {
		octets += rrcfield.CoordinatesSize(coordinates)
	}
	return (fixedBits+7)/8 + octets
}

// writeAs writes the segment as SIB7 or SIB8.
func (s *Segment) writeAs(w *uper.Writer, t SIBType, profile Profile) {
	const hasLateExtension = false
	hasScheme := s.DataCodingScheme.Present
	hasCoordinates := s.Coordinates != nil

	if coordinatesInRoot(t, profile) {
		const extended = false
		w.Flags(extended, hasScheme, hasCoordinates, hasLateExtension)
		s.writeFields(w)
		if hasCoordinates {
			w.Octets(s.Coordinates)
		}
		return
	}

	extended := hasCoordinates
	w.Flags(extended, hasScheme, hasLateExtension)
	s.writeFields(w)
	rrcfield.WriteCoordinates(w, s.Coordinates)
}

// writeFields writes the fields from messageIdentifier to dataCodingScheme.
func (s *Segment) writeFields(w *uper.Writer) {
	if s.Number < 0 || s.Number >= MaxSegments {
		w.Fail(fmt.Errorf("%w: warningMessageSegmentNumber is %d, not in 0..%d", ErrRange, s.Number, MaxSegments-1))
	}
	var segmentType uint64 // notLastSegment
	if s.Last {
		segmentType = 1
	}

	// The first four fields have fixed sizes, and one write is faster than four.
	head := uint64(s.MessageIdentifier)
	head = head<<serialNumberSize | uint64(s.SerialNumber)
	head = head<<segmentTypeSize | segmentType
	head = head<<segmentNumberSize | uint64(s.Number)
	w.Bits(head, segmentHeadBits)

	w.Octets(s.Contents)
	if s.DataCodingScheme.Present {
		w.Bits(uint64(s.DataCodingScheme.Value), 8)
	}
}
