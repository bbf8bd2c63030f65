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
	// SecurityInformation is of the 2008 draft. The published text calls the
	// field dummy, so other profiles neither write nor return it.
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
	secured := profile == rrc.Draft && s.SecurityInformation != nil
	w.Flags(false, secured)
	w.Bits(uint64(s.MessageIdentifier)<<32|uint64(s.SerialNumber)<<16|uint64(s.WarningType), 48)
	if secured {
		w.Int("length of warningSecurityInformation", len(s.SecurityInformation), SecurityInformationOctets, SecurityInformationOctets)
		w.Raw(s.SecurityInformation)
	}
}

func readSIB10(r *uper.Reader, profile rrc.Profile) *SIB10 {
	extended, secured := r.Flag(), r.Flag()
	s := &SIB10{MessageIdentifier: uint16(r.Bits(16)), SerialNumber: uint16(r.Bits(16)), WarningType: uint16(r.Bits(16))}
	if secured {
		if information := r.Raw(SecurityInformationOctets); profile == rrc.Draft {
			s.SecurityInformation = information
		}
	}
	r.Additions(extended)
	return s
}

func (s *SIB11) write(w *uper.Writer, profile rrc.Profile) {
	if s.Coordinates != nil || profile == rrc.Draft && !s.DataCodingScheme.Present {
		w.Fail(fmt.Errorf("%w: SIB11 has no coordinates, and in the draft always a dataCodingScheme", rrc.ErrRange))
	}
	if w.Flags(false); profile != rrc.Draft {
		w.Flags(s.DataCodingScheme.Present)
	}
	writeSegment(w, &s.Segment)
}

func readSIB11(r *uper.Reader, profile rrc.Profile) *SIB11 {
	extended := r.Flag()
	s := &SIB11{readSegment(r, profile == rrc.Draft || r.Flag())}
	r.Additions(extended)
	return s
}

func (s *SIB12) write(w *uper.Writer, _ rrc.Profile) {
	w.Flags(s.Coordinates != nil, s.DataCodingScheme.Present, false)
	writeSegment(w, &s.Segment)
	rrcfield.WriteCoordinates(w, s.Coordinates)
}

func readSIB12(r *uper.Reader) *SIB12 {
	extended, hasScheme, late := r.Flag(), r.Flag(), r.Flag()
	s := &SIB12{readSegment(r, hasScheme)}
	r.SkipIf(late, uper.OctetString)
	s.Coordinates = rrcfield.ReadCoordinates(r, extended)
	return s
}

// SegmentSize returns the octets of an SI message that has only a SIB11 or a
// SIB12, with the given octets of contents and of coordinates.
func SegmentSize(t rrc.SIBType, profile rrc.Profile, first bool, contents, coordinates int) int {
	size := uper.OctetsSize(contents)
	if first || t == TypeSIB11 && profile == rrc.Draft {
		size++
	}
	if t == TypeSIB11 {
		return 7 + size // 54 or 55 bits of header and fixed fields
	}
	return 3 + uper.OctetsSize(6+size+rrcfield.CoordinatesSize(coordinates)) // 17 bits, and 42 in the open type
}

func writeSegment(w *uper.Writer, s *rrc.Segment) {
	w.Bits(uint64(s.MessageIdentifier)<<16|uint64(s.SerialNumber), 32)
	w.Flags(s.Last)
	w.Int("warningMessageSegmentNumber", s.Number, 0, rrc.MaxSegments-1)
	if w.Octets(s.Contents); s.DataCodingScheme.Present {
		w.Bits(uint64(s.DataCodingScheme.Value), 8)
	}
}

func readSegment(r *uper.Reader, hasScheme bool) (s rrc.Segment) {
	s.MessageIdentifier, s.SerialNumber = uint16(r.Bits(16)), uint16(r.Bits(16))
	s.Last, s.Number, s.Contents = r.Flag(), r.Int(0, rrc.MaxSegments-1), r.Octets()
	if hasScheme {
		s.DataCodingScheme = rrc.Some(uint8(r.Bits(8)))
	}
	return s
}
