package rrc

import (
	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

func readSegmentFields(r *uper.Reader, hasScheme bool) Segment {
	s := Segment{
		MessageIdentifier: uint16(r.Bits(16)),
		SerialNumber:      uint16(r.Bits(16)),
		Last:              r.Flag(),
		Number:            r.Int(0, MaxSegments-1),
		Contents:          r.Octets(),
	}
	if hasScheme {
		s.DataCodingScheme = Some(uint8(r.Bits(8)))
	}
	return s
}

func readExtendedSegment(r *uper.Reader) Segment {
	extended, hasScheme, late := r.Flag(), r.Flag(), r.Flag()
	s := readSegmentFields(r, hasScheme)
	r.SkipIf(late, uper.OctetString)
	s.Coordinates = rrcfield.ReadCoordinates(r, extended)
	return s
}

func readSIB8(r *uper.Reader, profile Profile) *SIB8 {
	if !coordinatesInRoot(TypeSIB8, profile) {
		return &SIB8{readExtendedSegment(r)}
	}
	extended, hasScheme, hasCoordinates, late := r.Flag(), r.Flag(), r.Flag(), r.Flag()
	s := readSegmentFields(r, hasScheme)
	if hasCoordinates {
		s.Coordinates = r.Octets()
	}
	r.SkipIf(late, uper.OctetString)
	r.Additions(extended)
	return &SIB8{s}
}
