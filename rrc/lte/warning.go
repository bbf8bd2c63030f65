package lte

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

// SecurityInformationOctets is the size of warningSecurityInformation.
const SecurityInformationOctets = 50

// SIB10 is an ETWS primary notification (§6.3.1).
type SIB10 struct {
	MessageIdentifier uint16 `json:"messageIdentifier"`
	SerialNumber      uint16 `json:"serialNumber"`
	WarningType       uint16 `json:"warningType"`
	// SecurityInformation exists only in the draft profile, which follows the text of
	// 2008. The published text calls the field dummy, so other profiles neither write
	// nor return it.
	SecurityInformation rrc.Octets `json:"warningSecurityInformation,omitzero"`
}

// SIB11 is a segment of an ETWS secondary notification. It has no place for
// coordinates. In the draft, every segment has the data coding scheme.
type SIB11 struct{ rrc.Segment }

// SIB12 is a segment of a CMAS notification.
type SIB12 struct{ rrc.Segment }

// Type returns TypeSIB10.
func (*SIB10) Type() rrc.SIBType { return TypeSIB10 }

// Type returns TypeSIB11.
func (*SIB11) Type() rrc.SIBType { return TypeSIB11 }

// Type returns TypeSIB12.
func (*SIB12) Type() rrc.SIBType { return TypeSIB12 }

func (s *SIB10) write(w *uper.Writer, profile rrc.Profile) {
	hasSecurity := profile == rrc.Draft && s.SecurityInformation != nil
	w.Flags(false) // extension bit
	w.Flags(hasSecurity)

	w.Bits(uint64(s.MessageIdentifier), 16)
	w.Bits(uint64(s.SerialNumber), 16)
	w.Bits(uint64(s.WarningType), 16)
	if hasSecurity {
		// A fixed length takes no bits, so this only checks it.
		const octets = SecurityInformationOctets
		w.Int("length of warningSecurityInformation", len(s.SecurityInformation), octets, octets)
		w.Raw(s.SecurityInformation)
	}
}

func readSIB10(r *uper.Reader, profile rrc.Profile) *SIB10 {
	securityField := "dummy"
	if profile == rrc.Draft {
		securityField = "warningSecurityInformation"
	}
	extended := r.Extended()
	hasSecurity := r.Present(securityField)

	s := new(SIB10)
	s.MessageIdentifier = uint16(r.Bits("messageIdentifier", 16))
	s.SerialNumber = uint16(r.Bits("serialNumber", 16))
	s.WarningType = uint16(r.Bits("warningType", 16))
	if hasSecurity {
		information := r.Raw(securityField, SecurityInformationOctets)
		if profile == rrc.Draft {
			s.SecurityInformation = information
		}
	}
	r.SkipAdditions(extended)
	return s
}

func (s *SIB11) write(w *uper.Writer, profile rrc.Profile) {
	schemeIsOptional := profile != rrc.Draft
	lacksScheme := !schemeIsOptional && !s.DataCodingScheme.Present
	if s.Coordinates != nil || lacksScheme {
		w.Fail(fmt.Errorf("%w: SIB11 has no coordinates, and in the draft always a dataCodingScheme", rrc.ErrRange))
	}

	w.Flags(false) // extension bit
	if schemeIsOptional {
		w.Flags(s.DataCodingScheme.Present)
	}
	writeSegment(w, &s.Segment)
}

func readSIB11(r *uper.Reader, profile rrc.Profile) *SIB11 {
	extended := r.Extended()
	hasScheme := true
	if profile != rrc.Draft {
		hasScheme = r.Present("dataCodingScheme")
	}

	s := &SIB11{Segment: readSegment(r, hasScheme)}
	r.SkipAdditions(extended)
	return s
}

func (s *SIB12) write(w *uper.Writer, _ rrc.Profile) {
	w.Flags(
		s.Coordinates != nil, // extension bit
		s.DataCodingScheme.Present,
		false, // lateNonCriticalExtension
	)
	writeSegment(w, &s.Segment)
	rrcfield.WriteCoordinates(w, s.Coordinates)
}

func readSIB12(r *uper.Reader) *SIB12 {
	extended := r.Extended()
	hasScheme := r.Present("dataCodingScheme")
	hasLateExtension := r.Present("lateNonCriticalExtension")

	s := &SIB12{Segment: readSegment(r, hasScheme)}
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	s.Coordinates = rrcfield.ReadCoordinates(r, extended, "warningAreaCoordinatesSegment")
	return s
}

// SegmentSize returns the octets of an SI message that has only a SIB11 or a
// SIB12, with the given octets of contents and of coordinates.
//
// Deprecated: Only package pws needs it, to cut a warning into segments.
func SegmentSize(t rrc.SIBType, profile rrc.Profile, first bool, contents, coordinates int) int {
	const (
		sib11FixedOctets  = 7 // 54 or 55 bits: the message's header and the SIB's fields of fixed size
		sib12HeaderOctets = 3 // 17 bits: the message's header, up to the open type
		sib12FixedOctets  = 6 // 42 bits: the fields of fixed size in the open type
	)

	variable := uper.OctetsSize(contents)
	hasScheme := first || (t == TypeSIB11 && profile == rrc.Draft)
	if hasScheme {
		variable++
	}
	if t == TypeSIB11 {
		return sib11FixedOctets + variable
	}
	openType := sib12FixedOctets + variable + rrcfield.CoordinatesSize(coordinates)
	return sib12HeaderOctets + uper.OctetsSize(openType)
}

// writeSegment writes the fields that SIB11 and SIB12 both start with.
func writeSegment(w *uper.Writer, s *rrc.Segment) {
	w.Bits(uint64(s.MessageIdentifier), 16)
	w.Bits(uint64(s.SerialNumber), 16)
	w.Flags(s.Last)
	w.Int("warningMessageSegmentNumber", s.Number, 0, rrc.MaxSegments-1)
	w.Octets(s.Contents)
	if s.DataCodingScheme.Present {
		w.Bits(uint64(s.DataCodingScheme.Value), 8)
	}
}

// readSegment reads the fields that SIB11 and SIB12 both start with.
func readSegment(r *uper.Reader, hasScheme bool) rrc.Segment {
	var s rrc.Segment
	s.MessageIdentifier = uint16(r.Bits("messageIdentifier", 16))
	s.SerialNumber = uint16(r.Bits("serialNumber", 16))
	s.Last = r.Flag("warningMessageSegmentType")
	s.Number = r.Int("warningMessageSegmentNumber", 0, rrc.MaxSegments-1)
	s.Contents = r.Octets("warningMessageSegment")
	if hasScheme {
		s.DataCodingScheme = rrc.Some(uint8(r.Bits("dataCodingScheme", 8)))
	}
	return s
}
