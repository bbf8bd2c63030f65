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

// SIB7 is a segment of an ETWS secondary notification (§6.3.1).
type SIB7 struct{ Segment }

// SIB8 is a segment of a CMAS notification (§6.3.1).
type SIB8 struct{ Segment }

// Type returns TypeSIB7.
func (*SIB7) Type() SIBType { return TypeSIB7 }

// Type returns TypeSIB8.
func (*SIB8) Type() SIBType { return TypeSIB8 }

func (s *SIB7) write(w *uper.Writer, profile Profile) { s.writeAs(w, TypeSIB7, profile) }
func (s *SIB8) write(w *uper.Writer, profile Profile) { s.writeAs(w, TypeSIB8, profile) }

// coordinatesInRoot is true of the published SIB8 alone. SIB7 and the draft
// SIB8 have the coordinates in an extension group.
func coordinatesInRoot(t SIBType, profile Profile) bool { return t == TypeSIB8 && profile != Draft }

// AppendSI appends a BCCH-DL-SCH message that holds only s, as SIB7 or SIB8.
func (s *Segment) AppendSI(dst []byte, t SIBType, profile Profile) ([]byte, error) {
	if t != TypeSIB7 && t != TypeSIB8 {
		return nil, fmt.Errorf("%w: %s has no segments", ErrRange, t)
	}
	const headerBits = 14 // an SI message of one SIB, all zero but for that SIB's index
	w := uper.NewWriter(dst)
	w.Bits(uint64(t-2), headerBits)
	s.writeAs(&w, t, profile)
	return w.Bytes()
}

// SegmentSize returns the octets that AppendSI writes for a segment with the
// given octets of contents and of coordinates. The first segment has the
// data coding scheme as well.
func SegmentSize(t SIBType, profile Profile, first bool, contents, coordinates int) int {
	inRoot := coordinatesInRoot(t, profile)
	size := 7 + uper.OctetsSize(contents) // 56 bits of header and fixed fields
	if inRoot {
		size++ // a 57th bit, and its padding
	}
	if first {
		size++
	}
	switch {
	case coordinates == 0:
		return size
	case inRoot:
		return size + uper.OctetsSize(coordinates)
	}
	return size + rrcfield.CoordinatesSize(coordinates)
}

func (s *Segment) writeAs(w *uper.Writer, t SIBType, profile Profile) {
	hasCoordinates := s.Coordinates != nil
	if !coordinatesInRoot(t, profile) {
		w.Flags(hasCoordinates, s.DataCodingScheme.Present, false) // extension, presence
		s.writeFields(w)
		rrcfield.WriteCoordinates(w, s.Coordinates)
		return
	}
	w.Flags(false, s.DataCodingScheme.Present, hasCoordinates, false)
	s.writeFields(w)
	if hasCoordinates {
		w.Octets(s.Coordinates)
	}
}

func (s *Segment) writeFields(w *uper.Writer) {
	fixed := uint64(s.MessageIdentifier)<<23 | uint64(s.SerialNumber)<<7 | uint64(s.Number) // in one write, for speed
	if s.Last {
		fixed |= 1 << 6
	}
	if w.Bits(fixed, 39); uint(s.Number) >= MaxSegments {
		w.Int("warningMessageSegmentNumber", s.Number, 0, MaxSegments-1) // which fails
	}
	w.Octets(s.Contents)
	if s.DataCodingScheme.Present {
		w.Bits(uint64(s.DataCodingScheme.Value), 8)
	}
}
