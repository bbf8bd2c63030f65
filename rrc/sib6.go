package rrc

import (
	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// SIB6 is an ETWS primary notification (§6.3.1).
type SIB6 struct {
	MessageIdentifier uint16 `json:"messageIdentifier"`
	SerialNumber      uint16 `json:"serialNumber"`
	WarningType       uint16 `json:"warningType"`
	// Coordinates is warningAreaCoordinates-r19, nil when absent.
	Coordinates Octets `json:"warningAreaCoordinates,omitzero"`
}

// Type returns TypeSIB6.
func (*SIB6) Type() SIBType { return TypeSIB6 }

// write writes the same bits in every profile.
func (s *SIB6) write(w *uper.Writer, _ Profile) {
	const hasLateExtension = false
	extended := s.Coordinates != nil
	w.Flags(extended, hasLateExtension)
	w.Bits(uint64(s.MessageIdentifier), 16)
	w.Bits(uint64(s.SerialNumber), 16)
	w.Bits(uint64(s.WarningType), 16)
	rrcfield.WriteCoordinates(w, s.Coordinates)
}

func readSIB6(r *uper.Reader) *SIB6 {
	extended := r.Extended()
	hasLateExtension := r.Present("lateNonCriticalExtension")

	s := new(SIB6)
	s.MessageIdentifier = uint16(r.Bits("messageIdentifier", 16))
	s.SerialNumber = uint16(r.Bits("serialNumber", 16))
	s.WarningType = uint16(r.Bits("warningType", 16))
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	s.Coordinates = rrcfield.ReadCoordinates(r, extended, "warningAreaCoordinates")
	return s
}
