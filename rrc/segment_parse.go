package rrc

import (
	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// readSegmentFields reads the fields that SIB7 and SIB8 both start with.
func readSegmentFields(r *uper.Reader, hasScheme bool) Segment {
	var s Segment
	s.MessageIdentifier = uint16(r.Bits("messageIdentifier", 16))
	s.SerialNumber = uint16(r.Bits("serialNumber", 16))
	s.Last = r.Flag("warningMessageSegmentType")
	s.Number = r.Int("warningMessageSegmentNumber", 0, MaxSegments-1)
	s.Contents = r.Octets("warningMessageSegment")
	if hasScheme {
		s.DataCodingScheme = Some(uint8(r.Bits("dataCodingScheme", 8)))
	}
	return s
}

// readExtendedSegment reads a segment that has its coordinates in an extension
// group: a SIB7, or a SIB8 of the draft.
func readExtendedSegment(r *uper.Reader) Segment {
	extended := r.Extended()
	hasScheme := r.Present("dataCodingScheme")
	hasLateExtension := r.Present("lateNonCriticalExtension")

	s := readSegmentFields(r, hasScheme)
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	s.Coordinates = rrcfield.ReadCoordinates(r, extended, "warningAreaCoordinatesSegment")
	return s
}

func readSIB8(r *uper.Reader, profile Profile) *SIB8 {
	if !coordinatesInRoot(TypeSIB8, profile) {
		return &SIB8{Segment: readExtendedSegment(r)}
	}

	extended := r.Extended()
	hasScheme := r.Present("dataCodingScheme")
	hasCoordinates := r.Present("warningAreaCoordinatesSegment")
	hasLateExtension := r.Present("lateNonCriticalExtension")

	s := readSegmentFields(r, hasScheme)
	if hasCoordinates {
		s.Coordinates = r.Octets("warningAreaCoordinatesSegment")
	}
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	r.SkipAdditions(extended)
	return &SIB8{Segment: s}
}
